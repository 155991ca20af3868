using System.Numerics;
using System.Runtime.CompilerServices;
using ThinFilm.Interop.Mpi;
using ThinFilm.Interop.Petsc;

namespace ThinFilm.Hpc.Algebra;

/// <summary>
/// How a vector is spread over ranks. A rank's array holds the entries it owns; an extended array appends the ghosts,
/// entries of other ranks that its rows touch.
/// </summary>
internal sealed class Layout : IDisposable
{
    private readonly int[] globalGhosts;
    private readonly PetscHalo? halo;
    private readonly double[] extended;

    public Layout(Ranks ranks, int owned, int[] globalGhosts)
    {
        Ranks = ranks;
        Owned = owned;
        First = ranks.SumBefore(owned);
        Total = (int)ranks.Sum(owned);
        this.globalGhosts = globalGhosts;
        halo = ranks.Count > 1 ? new PetscHalo(ranks, owned, globalGhosts) : null;
        extended = new double[halo is null ? 0 : Extended];
    }

    public Ranks Ranks { get; }

    public int Owned { get; }

    public int Extended => Owned + globalGhosts.Length;

    /// <summary>The global index of this rank's first entry.</summary>
    public int First { get; }

    public int Total { get; }

    public int GlobalIndex(int local) => local < Owned ? First + local : globalGhosts[local - Owned];

    public double[] NewVector() => new double[Owned];

    /// <summary>The values followed by their ghosts, valid until the next call.</summary>
    public ReadOnlySpan<double> Extend(ReadOnlySpan<double> values)
    {
        if (halo is null)
        {
            return values;
        }

        halo.Extend(values, extended);
        return extended;
    }

    public double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Ranks.Sum(Vectors.Dot(a, b));

    public double Norm(ReadOnlySpan<double> a) => Math.Sqrt(Dot(a, a));

    public int Count(ReadOnlySpan<bool> flags) => (int)Ranks.Sum(flags.Count(true));

    /// <summary>The largest |a − b| over the chosen entries; NaN if any is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double MaxDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<bool> chosen)
    {
        var byLane = Vector<double>.Zero;
        var wideA = Vectors.Wide(a[..Owned]);
        var wideB = Vectors.Wide(b);
        for (int k = 0; k < wideA.Length; k++)
        {
            byLane = Vector.Max(
                byLane,
                Vector.Abs(wideA[k] - wideB[k]) & Vector.AsVectorDouble(Vectors.Mask(chosen, k))
            );
        }

        double largest = Vectors.Max(byLane);
        for (int i = wideA.Length * Vector<double>.Count; i < Owned; i++)
        {
            largest = chosen[i] ? Math.Max(largest, Math.Abs(a[i] - b[i])) : largest;
        }

        return Ranks.Any(double.IsNaN(largest)) ? double.NaN : Ranks.Max(largest);
    }

    public void Dispose() => halo?.Dispose();
}
