using ThinFilm.Hpc.Mechanics;

namespace ThinFilm.Hpc.Archive;

/// <summary>Keeps the resolution warning true of the sharpest crack and coarsest cracked cell so far.</summary>
internal sealed class CrackWatch(Film film)
{
    public const string Attribute = "resolution_warning";

    private const string StoredCellSize = "restart/crack_cell_size";

    /// <summary>On a plane, the largest cell that a crack has run through.</summary>
    private double cellSize;

    /// <summary>The highest damage in any crack: 0 before the first, and −1 before any state is seen.</summary>
    public double Sharpest { get; private set; } = -1;

    /// <summary>An older history lacks the size of its cracked cells, which the next state then gives.</summary>
    /// <param name="read">A stored dataset's numbers, or none.</param>
    public void Restore(double sharpest, Func<string, double[]> read)
    {
        Sharpest = sharpest;
        cellSize = read(StoredCellSize).FirstOrDefault();
    }

    public void Observe(Frame frame, FilmMeasures measures, double[] damage)
    {
        bool isCracked = measures.Cracks > 0;
        double peak = isCracked ? measures.DamageMax : 0;
        double size = isCracked && film.Mesh.Dimension == 2 ? PlanePattern.CrackCellSize(film.Mesh, damage) : 0;
        if (peak <= Sharpest && size <= cellSize)
        {
            return;
        }

        if (size > cellSize)
        {
            cellSize = size;
            frame.Replace(StoredCellSize, cellSize);
        }

        Sharpest = Math.Max(Sharpest, peak);
        frame.Set(Attribute, film.ResolutionWarning(Sharpest, cellSize) ?? "");
    }
}
