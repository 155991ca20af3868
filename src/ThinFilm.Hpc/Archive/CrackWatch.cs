using ThinFilm.Hpc.Mechanics;

namespace ThinFilm.Hpc.Archive;

/// <summary>Keeps a history's resolution warning true of the sharpest crack seen so far.</summary>
internal sealed class CrackWatch(Film film)
{
    public const string Attribute = "resolution_warning";

    /// <summary>The highest damage in any crack: 0 before the first, and −1 before any state is seen.</summary>
    public double Sharpest { get; set; } = -1;

    public void Observe(Frame frame, FilmMeasures measures)
    {
        double peak = measures.Cracks > 0 ? measures.DamageMax : 0;
        if (peak > Sharpest)
        {
            Sharpest = peak;
            frame.Set(Attribute, film.ResolutionWarning(Sharpest) ?? "");
        }
    }
}
