using ThinFilm.Hpc.Mechanics;

namespace ThinFilm.Hpc.Archive;

/// <summary>Keeps a history's resolution warning true of the sharpest crack seen so far.</summary>
internal sealed class CrackWatch(Film film)
{
    public const string Attribute = "resolution_warning";

    /// <summary>The highest damage in any crack.</summary>
    public double Sharpest { get; set; }

    public void Observe(Frame frame, FilmMeasures measures)
    {
        if (measures.Cracks > 0 && measures.DamageMax > Sharpest)
        {
            Sharpest = measures.DamageMax;
            frame.Set(Attribute, film.ResolutionWarning(Sharpest) ?? "");
        }
    }
}
