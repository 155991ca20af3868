using System.Numerics;
using System.Runtime.CompilerServices;

namespace ThinFilm.Hpc.Algebra;

/// <summary>
/// Sums of cosines by a fast Fourier transform of radix two. Math.NET's works out a sine for each butterfly and starts
/// threads, which took a tenth of a long film's run.
/// </summary>
internal static class CosineTransform
{
    /// <summary>Σᵢ values[i] cos(π n i / N) for each n below N, where there are N + 1 values and N is a power of two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Of(double[] values)
    {
        // The even and odd values are the two parts of one complex sequence, of half the period.
        int size = values.Length - 1;
        var terms = new Complex[size];
        for (int i = 0; 2 * i <= size; i++)
        {
            terms[i] = new Complex(values[2 * i], 2 * i < size ? values[(2 * i) + 1] : 0);
        }

        var turns = HalfCircle(size);
        terms = Transform(terms, turns);
        double[] sums = new double[size];
        for (int n = 0; n < size; n++)
        {
            (var own, var mirrored) = (terms[n], Complex.Conjugate(terms[(size - n) % size]));
            sums[n] = ((own + mirrored).Real + (turns[n] * (own - mirrored)).Imaginary) / 2;
        }

        return sums;
    }

    /// <summary>exp(−iπk/N) for each k below N.</summary>
    private static Complex[] HalfCircle(int size)
    {
        var turns = new Complex[size];
        turns[0] = 1;
        for (int known = 1; known < size; known *= 2)
        {
            var turn = Complex.FromPolarCoordinates(1, -Math.PI * known / size);
            for (int k = 0; k < known; k++)
            {
                turns[known + k] = turns[k] * turn;
            }
        }

        return turns;
    }

    /// <summary>Stockham's form, which needs no reordering. It overwrites its input.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex[] Transform(Complex[] from, Complex[] turns)
    {
        var to = new Complex[from.Length];
        int half = from.Length / 2;
        for (int stride = 1; stride <= half; stride *= 2, (from, to) = (to, from))
        {
            for (int first = 0; first < half; first += stride)
            {
                var turn = turns[2 * first];
                for (int k = first; k < first + stride; k++)
                {
                    to[first + k] = from[k] + from[k + half];
                    to[first + k + stride] = (from[k] - from[k + half]) * turn;
                }
            }
        }

        return from;
    }
}
