using ThinFilm.Hpc.Mechanics.Meshes;

namespace ThinFilm.Hpc.Mechanics.Assembly;

/// <summary>
/// The energy of one cell and its derivatives. A cell's coefficients come field by field (film displacement, damage,
/// substrate displacement), and node by node within a field. Displacements are measured from the uniform stretch.
/// </summary>
internal interface IElementKernel
{
    /// <summary>How many numbers describe a cell, its material first.</summary>
    int GeometrySize { get; }

    /// <summary>Writes what the kernel needs to know of a cell's shape.</summary>
    void Describe(FilmMesh mesh, int cell, Span<double> geometry);

    /// <summary>Adds to the gradient, and returns the cell's integrals.</summary>
    Integrals<T> Evaluate<T>(double load, ReadOnlySpan<T> geometry, ReadOnlySpan<T> coefficients, Span<T> gradient)
        where T : unmanaged, ILanes<T>;

    /// <summary>Writes the upper triangle of the Hessian, as rows of a square matrix.</summary>
    void Hessian<T>(double load, ReadOnlySpan<T> geometry, ReadOnlySpan<T> coefficients, Span<T> hessian)
        where T : unmanaged, ILanes<T>;
}

/// <summary>Where a cell's geometry holds its factors on thickness, toughness and the foundation.</summary>
internal static class CellMaterial
{
    public const int Thickness = 0;
    public const int Toughness = 1;
    public const int Bond = 2;
    public const int Size = 3;
}

/// <summary>Integrals over a cell or over the film.</summary>
internal struct Integrals<T>
{
    /// <summary>Elastic energy in film, bonding layer and substrate.</summary>
    public T Stored;

    public T Dissipated;

    /// <summary>Of the film's stress along x.</summary>
    public T Stress;

    public T DamageGradientSquared;
}
