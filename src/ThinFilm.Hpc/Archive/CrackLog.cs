using ThinFilm.Hpc.Mechanics;

namespace ThinFilm.Hpc.Archive;

/// <summary>Follows the cracks of one evolution from state to state, and writes what a history holds of them.</summary>
internal sealed class CrackLog(Film film)
{
    private readonly CrackWatch watch = new(film);
    private double[] positions = [];

    /// <summary>The highest damage in any crack so far.</summary>
    public double Sharpest => watch.Sharpest;

    /// <summary>Sees every state along the path, in order, whether it is saved or not.</summary>
    public void Pass(double load, double[] damage) => _ = (load, damage, positions);

    public bool ShowsNewCrack(double[] damage) => film.Mesh.Dimension == 1 ? DamageProfile.Cracks(damage, 1).Count > 0 : PlanePattern.Cracks(film.Mesh, damage).Count > 0;

    /// <summary>Adds a saved step's cracks to its frame, and returns its measures with the cracks as they are counted.</summary>
    public FilmMeasures Record(Frame frame, int step, FilmMeasures measures)
    {
        foreach (double position in measures.CrackPositions.SequenceEqual(positions) ? [] : measures.CrackPositions)
        {
            frame.Add("cracks/step", step).Add("cracks/position", position);
        }

        positions = measures.CrackPositions;
        watch.Observe(frame, measures);
        return measures;
    }

    /// <summary>Goes on from the last saved step.</summary>
    /// <param name="read">A stored dataset's numbers, or none.</param>
    public void Restore(Func<string, double[]> read, double load, double[] state)
    {
        watch.Sharpest = read("restart/scalars")[4];
        positions = film.Measure(load, state, film.Fields(load, state)).CrackPositions;
    }
}
