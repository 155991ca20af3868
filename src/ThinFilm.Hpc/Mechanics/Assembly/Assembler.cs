using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Mechanics.Meshes;

namespace ThinFilm.Hpc.Mechanics.Assembly;

/// <summary>Sums a kernel over this rank's cells. It works on the slots of an UnknownMap, and allocates nothing.</summary>
internal interface IAssembler
{
    /// <summary>Returns this rank's share of the integrals, and writes the gradient with respect to the slots.</summary>
    Integrals<double> Evaluate(double load, double[] slots, double[] slotGradient);

    void Hessian(double load, double[] slots, SparseMatrix hessian);
}

/// <summary>Takes cells in batches, one to a lane. Every table is laid out batch by batch with the lane varying fastest.</summary>
internal sealed unsafe class Assembler<TKernel, T> : IAssembler
    where TKernel : struct, IElementKernel
    where T : unmanaged, ILanes<T>
{
    private readonly TKernel kernel;
    private readonly int batches;
    private readonly int size;
    private readonly T[] geometry;
    private readonly T[] share;
    private readonly int[] slotOf;
    private readonly HessianScatter scatter;
    private readonly T[] coefficients;
    private readonly T[] derivatives;

    public Assembler(TKernel kernel, FilmMesh mesh, UnknownMap map, SparsityPattern pattern, Imperfections imperfections)
    {
        this.kernel = kernel;
        batches = (mesh.CellCount + T.Count - 1) / T.Count;
        size = mesh.NodesPerCell * map.Components;
        geometry = new T[batches * kernel.GeometrySize];
        share = new T[batches];
        slotOf = new int[batches * size * T.Count];
        coefficients = new T[size];
        derivatives = new T[size * size];
        scatter = new HessianScatter(mesh, map, pattern, T.Count);

        // Lanes past the last cell have no size, so all that they add is zero.
        Span<double> described = stackalloc double[kernel.GeometrySize];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            (int batch, int lane) = Math.DivRem(cell, T.Count);
            kernel.Describe(mesh, cell, described);
            var factors = imperfections.FactorsOf(mesh.Whole, mesh.CellNumbers[cell]);
            described[CellMaterial.Thickness] = factors.Thickness;
            described[CellMaterial.Toughness] = factors.Toughness;
            described[CellMaterial.Bond] = factors.Bond;
            for (int k = 0; k < described.Length; k++)
            {
                Flat(geometry)[(((batch * described.Length) + k) * T.Count) + lane] = described[k];
            }

            // A cell on several ranks counts on the one that owns its first node.
            Flat(share)[cell] = mesh.Cell(cell)[0] < mesh.Nodes.Owned ? 1 : 0;
            for (int k = 0; k < size; k++)
            {
                slotOf[(((batch * size) + k) * T.Count) + lane] = map.Slot(cell, k);
            }
        }

        // Their forces go to a spare slot.
        for (int lane = mesh.CellCount - ((batches - 1) * T.Count); batches > 0 && lane < T.Count; lane++)
        {
            for (int k = 0; k < size; k++)
            {
                slotOf[((((batches - 1) * size) + k) * T.Count) + lane] = map.Unknown.Length;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Integrals<double> Evaluate(double load, double[] slots, double[] slotGradient)
    {
        Integrals<T> total = default;
        T storedLoss = default;
        T dissipatedLoss = default;
        var gradient = derivatives.AsSpan(0, size);
        Array.Clear(slotGradient);
        fixed (double* from = slots, to = slotGradient, forces = Flat(derivatives))
        fixed (int* allSlots = slotOf)
        {
            for (int batch = 0; batch < batches; batch++)
            {
                int* slot = Gather(allSlots, batch, from);
                gradient.Clear();
                var cell = kernel.Evaluate<T>(load, GeometryOf(batch), coefficients, gradient);
                AddCompensated(ref total.Stored, ref storedLoss, share[batch] * cell.Stored);
                AddCompensated(ref total.Dissipated, ref dissipatedLoss, share[batch] * cell.Dissipated);
                total.Stress += share[batch] * cell.Stress;
                total.DamageGradientSquared += share[batch] * cell.DamageGradientSquared;
                for (nint k = 0, end = size * T.Count; k < end; k++)
                {
                    to[slot[k]] += forces[k];
                }
            }
        }

        return new Integrals<double>
        {
            Stored = total.Stored.Sum,
            Dissipated = total.Dissipated.Sum,
            Stress = total.Stress.Sum,
            DamageGradientSquared = total.DamageGradientSquared.Sum,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Hessian(double load, double[] slots, SparseMatrix hessian)
    {
        Array.Clear(hessian.Values);
        fixed (double* from = slots)
        fixed (int* allSlots = slotOf)
        {
            for (int batch = 0; batch < batches; batch++)
            {
                Gather(allSlots, batch, from);
                kernel.Hessian<T>(load, GeometryOf(batch), coefficients, derivatives);
                scatter.Add<T>(batch, derivatives, hessian);
            }
        }

        scatter.Mirror(hessian);
    }

    private static Span<double> Flat(T[] lanes) => MemoryMarshal.Cast<T, double>(lanes.AsSpan());

    // Kahan's sum: line searches compare energies that differ in their last digits.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddCompensated(ref T sum, ref T loss, T term)
    {
        T corrected = term - loss;
        T next = sum + corrected;
        loss = next - sum - corrected;
        sum = next;
    }

    private ReadOnlySpan<T> GeometryOf(int batch) => geometry.AsSpan(batch * kernel.GeometrySize, kernel.GeometrySize);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int* Gather(int* allSlots, int batch, double* slots)
    {
        var flat = Flat(coefficients);
        int* slot = allSlots + ((nint)batch * flat.Length);
        for (int k = 0; k < flat.Length; k++)
        {
            flat[k] = slots[slot[k]];
        }

        return slot;
    }
}
