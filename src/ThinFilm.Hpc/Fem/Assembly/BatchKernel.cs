using System.Runtime.CompilerServices;
using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Fem.Assembly;

/// <summary>
/// Works through batches of cells, on one thread. It interpolates the primitives at the quadrature points, lets each term add
/// its derivatives there, and applies the shape functions to the sums.
/// </summary>
internal sealed unsafe class BatchKernel<TElement, T>
    where TElement : struct, IElement
    where T : unmanaged, ILanes<T>
{
    private readonly CellBatches<TElement, T> cells;
    private readonly TermKernel<T>[] terms;
    private readonly TermKernel<T>[] termsAndProbes;
    private readonly int[] variableCounts;
    private readonly PointTable<T> table;
    private readonly ShapeLanes<TElement, T> shapes;

    /// <param name="all">The terms and then the probes, each with its factor in every cell.</param>
    public BatchKernel(
        CellBatches<TElement, T> cells,
        Numbering numbering,
        (Term Term, T[] Factors)[] all,
        int termCount
    )
    {
        this.cells = cells;
        table = new(numbering, TElement.Dimension, TElement.Points);
        termsAndProbes = Array.ConvertAll(all, one => one.Term.Compile<TElement, T>(table, one.Factors));
        terms = termsAndProbes[..termCount];
        variableCounts = Array.ConvertAll(all, one => one.Term.Density.Variables.Length);
        shapes = new(table, numbering.Components);
    }

    /// <summary>The pairs of components that some term couples.</summary>
    public IReadOnlyList<(int Row, int Column)> Blocks => shapes.Blocks;

    /// <summary>Returns the energy of some batches, and adds to its gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(int[] batches, double load, double[] slots, double[] slotGradient)
    {
        T total = 0.0;
        T lost = 0.0;
        foreach (int index in batches)
        {
            MoveTo(index, slots);
            table.ClearForces();
            T energy = 0.0;
            foreach (var term in terms)
            {
                energy += term.Evaluate(index, load);
            }

            AddCompensated(ref total, ref lost, cells.Shares[index] * energy);
            AddForces(index, slotGradient);
        }

        return total.Sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddHessian(int[] batches, double load, double[] slots, HessianScatter scatter, double[] entries)
    {
        foreach (int index in batches)
        {
            MoveTo(index, slots);
            table.ClearStiffness();
            foreach (var term in terms)
            {
                term.Hessian(index, load);
            }

            scatter.Add(index, shapes.FormBlocks(), entries);
        }
    }

    public TermIntegral[] Integrate(double load, double[] slots)
    {
        var values = new T[termsAndProbes.Length];
        var lost = new T[termsAndProbes.Length];
        var gradients = Array.ConvertAll(variableCounts, count => new T[count]);
        for (int index = 0; index < cells.Count; index++)
        {
            MoveTo(index, slots);
            for (int k = 0; k < values.Length; k++)
            {
                AddCompensated(
                    ref values[k],
                    ref lost[k],
                    cells.Shares[index] * termsAndProbes[k].Evaluate(index, load)
                );
                for (int variable = 0; variable < gradients[k].Length; variable++)
                {
                    gradients[k][variable] += cells.Shares[index] * termsAndProbes[k].GradientIntegral(index, variable);
                }
            }
        }

        return
        [
            .. values.Zip(gradients, (value, gradient) =>
                new TermIntegral(value.Sum, Array.ConvertAll(gradient, lanes => lanes.Sum))
            ),
        ];
    }

    // Kahan's sum: line searches compare energies that differ in their last digits.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddCompensated(ref T sum, ref T lost, T term)
    {
        T corrected = term - lost;
        T next = sum + corrected;
        lost = next - sum - corrected;
        sum = next;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MoveTo(int batch, double[] slots)
    {
        fixed (double* from = slots)
        fixed (int* slot = &cells.Slots[batch * cells.Coefficients * T.Count])
        {
            shapes.MoveTo(cells.Geometry.Start + (batch * ShapeLanes<TElement, T>.GeometrySize), from, slot);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddForces(int batch, double[] slotGradient)
    {
        fixed (double* to = slotGradient)
        fixed (int* first = &cells.Slots[batch * cells.Coefficients * T.Count])
        {
            int* slot = first;
            for (
                T* force = shapes.FormForces(), end = force + cells.Coefficients;
                force < end;
                force++, slot += T.Count
            )
            {
                Lanes.AddTo(to, slot, force);
            }
        }
    }
}
