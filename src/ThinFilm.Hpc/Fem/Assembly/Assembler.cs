using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Hpc.Fem.Assembly;

/// <summary>Sums terms over this rank's cells, from and to the slots of a numbering. Evaluate and Hessian allocate nothing.</summary>
internal interface IAssembler
{
    /// <summary>Returns this rank's share of the energy, and writes its gradient with respect to the slots.</summary>
    double Evaluate(double load, double[] slots, double[] slotGradient);

    void Hessian(double load, double[] slots, SparseMatrix hessian);

    /// <summary>This rank's share of the integrals of each term, and then of each probe.</summary>
    TermIntegral[] Integrate(double load, double[] slots);
}

/// <summary>
/// Takes cells in batches, one to a lane. It interpolates the primitives at the quadrature points, lets each term add its
/// derivatives there, and applies the shape functions to the sums. Every table has the lane varying fastest.
/// </summary>
internal sealed unsafe class Assembler<TElement, T> : IAssembler
    where TElement : struct, IElement
    where T : unmanaged, ILanes<T>
{
    private readonly int batches;

    /// <summary>The coefficients of a cell.</summary>
    private readonly int size;
    private readonly TermKernel<T>[] terms;
    private readonly TermKernel<T>[] termsAndProbes;
    private readonly int[] variableCounts;
    private readonly PointTable<T> table;
    private readonly ShapeLanes<TElement, T> shapes;
    private readonly HessianScatter scatter;

    // By batch.
    private readonly AlignedLanes<T> geometry;
    private readonly T[] share;
    private readonly int[] slotOf;

    /// <param name="probes">Terms that are integrated on request, and are no part of the energy.</param>
    public Assembler(
        MeshPart mesh,
        Numbering numbering,
        SparsityPattern pattern,
        IReadOnlyList<Term> terms,
        IReadOnlyList<Term> probes
    )
    {
        batches = (mesh.CellCount + T.Count - 1) / T.Count;
        size = TElement.Nodes * numbering.Components;
        table = new(numbering, TElement.Dimension, TElement.Points);
        TermKernel<T> Compile(Term term) =>
            term.Compile<TElement, T>(table, ByBatch(mesh, cell => term.Factor(mesh.CellNumbers[cell])));
        this.terms = [.. terms.Select(Compile)];
        termsAndProbes = [.. this.terms, .. probes.Select(Compile)];
        variableCounts = [.. terms.Concat(probes).Select(term => term.Density.Variables.Length)];
        shapes = new(table, numbering.Components);
        scatter = new HessianScatter(mesh, numbering, pattern, shapes.Blocks, T.Count);

        // A cell on several ranks counts on the one that owns its first node.
        share = ByBatch(mesh, cell => mesh.Cell(cell)[0] < mesh.Nodes.Owned ? 1 : 0);
        geometry = Describe(mesh);
        slotOf = ListSlots(mesh, numbering);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(double load, double[] slots, double[] slotGradient)
    {
        T total = 0.0;
        T lost = 0.0;
        Array.Clear(slotGradient);
        for (int index = 0; index < batches; index++)
        {
            MoveTo(index, slots);
            table.ClearForces();
            T energy = 0.0;
            foreach (var term in terms)
            {
                energy += term.Evaluate(index, load);
            }

            AddCompensated(ref total, ref lost, share[index] * energy);
            AddForces(index, slotGradient);
        }

        return total.Sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Hessian(double load, double[] slots, SparseMatrix hessian)
    {
        for (int index = 0; index < batches; index++)
        {
            MoveTo(index, slots);
            table.ClearStiffness();
            foreach (var term in terms)
            {
                term.Hessian(index, load);
            }

            scatter.Add(index, shapes.FormBlocks(), hessian);
        }
    }

    public TermIntegral[] Integrate(double load, double[] slots)
    {
        var values = new T[termsAndProbes.Length];
        var lost = new T[termsAndProbes.Length];
        var gradients = Array.ConvertAll(variableCounts, count => new T[count]);
        for (int index = 0; index < batches; index++)
        {
            MoveTo(index, slots);
            for (int k = 0; k < values.Length; k++)
            {
                AddCompensated(ref values[k], ref lost[k], share[index] * termsAndProbes[k].Evaluate(index, load));
                for (int variable = 0; variable < gradients[k].Length; variable++)
                {
                    gradients[k][variable] += share[index] * termsAndProbes[k].GradientIntegral(index, variable);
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

    /// <summary>A number for each cell; lanes past the last cell hold zero.</summary>
    private T[] ByBatch(MeshPart mesh, Func<int, double> ofCell)
    {
        var lanes = new T[batches];
        var flat = MemoryMarshal.Cast<T, double>(lanes.AsSpan());
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            flat[cell] = ofCell(cell);
        }

        return lanes;
    }

    // Lanes past the last cell have no size, so all that they add is zero.
    private AlignedLanes<T> Describe(MeshPart mesh)
    {
        Span<double> described = stackalloc double[ShapeLanes<TElement, T>.GeometrySize];
        var all = new AlignedLanes<T>(batches * described.Length);
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            (int batch, int lane) = Math.DivRem(cell, T.Count);
            ShapeLanes<TElement, T>.Describe(mesh.Whole, mesh.CellNumbers[cell], described);
            for (int k = 0; k < described.Length; k++)
            {
                ((double*)(all.Start + (batch * described.Length) + k))[lane] = described[k];
            }
        }

        return all;
    }

    // Lanes past the last cell use a spare slot, after all the others.
    private int[] ListSlots(MeshPart mesh, Numbering numbering)
    {
        int[] slots = new int[batches * size * T.Count];
        Array.Fill(slots, numbering.Unknown.Length);
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            (int batch, int lane) = Math.DivRem(cell, T.Count);
            for (int k = 0; k < size; k++)
            {
                slots[(((batch * size) + k) * T.Count) + lane] = numbering.Slot(cell, k);
            }
        }

        return slots;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MoveTo(int batch, double[] slots)
    {
        fixed (double* from = slots)
        fixed (int* slot = &slotOf[batch * size * T.Count])
        {
            shapes.MoveTo(geometry.Start + (batch * ShapeLanes<TElement, T>.GeometrySize), from, slot);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddForces(int batch, double[] slotGradient)
    {
        fixed (double* to = slotGradient)
        fixed (int* first = &slotOf[batch * size * T.Count])
        {
            int* slot = first;
            for (T* force = shapes.FormForces(), end = force + size; force < end; force++, slot += T.Count)
            {
                Lanes.AddTo(to, slot, force);
            }
        }
    }
}
