namespace ThinFilm.Hpc.Algebra;

/// <summary>Matrix − Shift × Mass + Diagonal, on one pattern.</summary>
internal readonly record struct MatrixSum(
    SparseMatrix Matrix,
    double Shift = 0,
    SparseMatrix? Mass = null,
    double[]? Diagonal = null
)
{
    /// <summary>The size of a diagonal entry's terms, which is the scale of its row even where they cancel.</summary>
    public double DiagonalSize(int row)
    {
        int k = Matrix.Pattern.Diagonal[row];
        return Math.Abs(Matrix.Values[k])
            + Math.Abs(Shift * (Mass ?? Matrix).Values[k])
            + Math.Abs(Diagonal?[row] ?? 0);
    }
}
