using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Stability;

/// <summary>
/// Confirms eigenpairs without trusting the solver that found them. With T = (H − σM)⁻¹M, z must be an eigenvector of T,
/// and its eigenvalue θ must agree with zᵀHz = σ + 1/θ. Unlike Hz − λMz, whose rounding grows as 1/h², the residual
/// Tz − θz means the same on any mesh and at any scale.
/// </summary>
/// <param name="tolerance">The solver's, on that residual relative to θ.</param>
internal sealed class EigenpairCheck(Pencil pencil, double tolerance)
{
    /// <summary>SLEPc only estimates its residual, and applies T once more afterwards.</summary>
    private const double Slack = 4;

    /// <summary>What rounding in a solve may leave. The eigenvalue's error is of the order of its square.</summary>
    private const double LeastResidual = 1e-7;

    /// <summary>Rounding in zᵀHz and in the factors, relative to Σ Hᵢᵢ zᵢ²: a few units for each entry of a row.</summary>
    private const double QuotientRounding = 64 * Rounding.Epsilon;

    /// <summary>Modes are orthogonal, so one that keeps less than this of its norm repeats those before it.</summary>
    private const double LeastNewShare = 0.9;

    private readonly List<(double[] Vector, double[] Weighted)> basis = [];
    private readonly double[] image = pencil.Layout.NewVector();
    private readonly double[] scratch = pencil.Layout.NewVector();

    /// <summary>How many pairs hold, counted from the first. The pencil must be factorised at the shift.</summary>
    /// <param name="pairs">Unit vectors with their Rayleigh quotients, the nearest to the shift first.</param>
    public int CountConfirmed(Eigenpair[] pairs, double shift)
    {
        int count = 0;
        while (count < pairs.Length && Holds(pairs[count], count, shift))
        {
            count++;
        }

        return count;
    }

    private bool Holds(Eigenpair pair, int index, double shift)
    {
        if (index == basis.Count)
        {
            basis.Add((pencil.Layout.NewVector(), pencil.Layout.NewVector()));
        }

        (double[] z, double[] weighted) = basis[index];
        pair.Vector.CopyTo(z, 0);
        Deflate(z, index);
        double newShare = Norm(z, weighted);
        Vectors.Scale(z, 1 / newShare);
        Vectors.Scale(weighted, 1 / newShare);

        pencil.Factorization.Solve(weighted, image);
        Deflate(image, index);
        double theta = pencil.Layout.Dot(image, weighted);
        Vectors.AddScaled(image, -theta, z, image);
        double residual = Norm(image, scratch) / Math.Abs(theta);

        double allowed = (Slack * tolerance) + LeastResidual;
        double mismatch = Math.Abs(pair.Value - shift - (1 / theta));
        double allowedMismatch = (allowed / Math.Abs(theta)) + (QuotientRounding * DiagonalForm(z, shift));
        return newShare >= LeastNewShare && residual <= allowed && mismatch <= allowedMismatch;
    }

    // Next to a bifurcation, T magnifies a trace of a nearer mode until it would swamp the residual.
    private void Deflate(double[] vector, int earlier)
    {
        for (int k = 0; k < earlier; k++)
        {
            Vectors.AddScaled(vector, -pencil.Layout.Dot(vector, basis[k].Weighted), basis[k].Vector, vector);
        }
    }

    private double Norm(double[] vector, double[] weighted)
    {
        pencil.Mass.Multiply(vector, weighted);
        return Math.Sqrt(pencil.Layout.Dot(vector, weighted));
    }

    private double DiagonalForm(double[] z, double shift)
    {
        var shifted = pencil.Shifted(shift);
        double sum = 0;
        for (int i = 0; i < z.Length; i++)
        {
            sum += shifted.DiagonalSize(i) * z[i] * z[i];
        }

        return pencil.Layout.Ranks.Sum(sum);
    }
}
