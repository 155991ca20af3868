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

/// <summary>Sums a large mesh in two halves that may run at once, and then the cells between them.</summary>
internal sealed class Assembler<TElement, T> : IAssembler
    where TElement : struct, IElement
    where T : unmanaged, ILanes<T>
{
    /// <summary>Half of this many batches takes about as long as handing it to another core.</summary>
    private const int FewestBatchesToShare = 256;

    private readonly BatchKernel<TElement, T>[] kernels;
    private readonly HessianScatter scatter;
    private readonly int[][] halves;
    private readonly int[] rest;
    private readonly double[] energies = new double[2];

    // The halves of each task, made once so that nothing is allocated, and what they work on.
    private readonly Action<int> evaluate;
    private readonly Action<int> clear;
    private readonly Action<int> addHessian;
    private readonly Action<int> mirror;
    private (double Load, double[] Slots, double[] Result) task = (0, [], []);

    /// <param name="probes">Terms that are integrated on request, and are no part of the energy.</param>
    public Assembler(
        MeshPart mesh,
        Numbering numbering,
        SparsityPattern pattern,
        IReadOnlyList<Term> terms,
        IReadOnlyList<Term> probes
    )
    {
        var cells = new CellBatches<TElement, T>(mesh, numbering);
        (Term, T[])[] all =
        [
            .. terms.Concat(probes).Select(term => (term, cells.ByBatch(cell => term.Factor(mesh.CellNumbers[cell])))),
        ];
        BatchKernel<TElement, T> Kernel() => new(cells, numbering, all, terms.Count);
        bool isLarge = cells.Count >= FewestBatchesToShare;
        kernels = isLarge ? [Kernel(), Kernel()] : [Kernel()];
        (halves, rest) = isLarge ? cells.Split() : ([], [.. Enumerable.Range(0, cells.Count)]);
        scatter = new HessianScatter(mesh, numbering, pattern, kernels[0].Blocks, T.Count);

        evaluate = half => energies[half] = kernels[half].Evaluate(halves[half], task.Load, task.Slots, task.Result);
        clear = half => task.Result.AsSpan(SecondCore.Half(task.Result.Length, half)).Clear();
        addHessian = half => kernels[half].AddHessian(halves[half], task.Load, task.Slots, scatter, task.Result);
        mirror = half => scatter.Mirror(task.Result, half);
    }

    private bool IsLarge => halves.Length > 0;

    public double Evaluate(double load, double[] slots, double[] slotGradient)
    {
        task = (load, slots, slotGradient);
        Array.Clear(slotGradient);
        if (IsLarge)
        {
            SecondCore.Share(evaluate);
        }

        return energies[0] + energies[1] + kernels[0].Evaluate(rest, load, slots, slotGradient);
    }

    public void Hessian(double load, double[] slots, SparseMatrix hessian)
    {
        task = (load, slots, hessian.Edit());
        SecondCore.Share(clear, IsLarge);
        if (IsLarge)
        {
            SecondCore.Share(addHessian);
        }

        kernels[0].AddHessian(rest, load, slots, scatter, task.Result);
        SecondCore.Share(mirror, IsLarge);
    }

    public TermIntegral[] Integrate(double load, double[] slots) => kernels[0].Integrate(load, slots);
}
