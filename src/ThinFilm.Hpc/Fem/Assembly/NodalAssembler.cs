using System.Runtime.CompilerServices;
using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Hpc.Fem.Assembly;

/// <summary>Adds a nodal term, over the nodes that this rank owns, to what the cells have given.</summary>
internal interface INodalAssembler
{
    /// <summary>Returns this rank's share of the energy.</summary>
    double AddGradient(double[] slots, double[] memory, double[] slotGradient);

    void AddHessian(double[] slots, double[] memory, SparseMatrix hessian);

    double[] Remember(double[] slots, double[] memory);
}

internal sealed class NodalAssembler<TLaw> : INodalAssembler
    where TLaw : struct, INodalLaw
{
    private readonly TLaw law;
    private readonly int[] nodeNumbers;
    private readonly int slotsPerNode;
    private readonly int count;
    private readonly int memorySize;

    /// <summary>The summands of all variables, each with its place among the slots of a node.</summary>
    private readonly (int Variable, int Slot, double Factor)[] summands;

    /// <summary>Where the second derivatives go in the sparse matrix, node by node.</summary>
    private readonly (int Derivative, int Entry, double Factor)[] targets;
    private readonly int[] firstTarget;

    public NodalAssembler(TLaw law, MeshPart mesh, Numbering numbering, SparsityPattern pattern)
    {
        this.law = law;
        nodeNumbers = mesh.NodeNumbers[..mesh.Nodes.Owned];
        slotsPerNode = numbering.Components;
        count = law.Variables.Length;
        memorySize = law.MemorySize;
        summands =
        [
            .. law.Variables.SelectMany(
                (variable, own) =>
                    variable.Summands.Select(summand =>
                        (own, numbering.FirstComponent(summand.Field) + summand.Component, summand.Factor)
                    )
            ),
        ];
        var listed = new List<(int, int, double)>();
        firstTarget = new int[nodeNumbers.Length + 1];
        for (int node = 0; node < nodeNumbers.Length; node++)
        {
            ListTargets(node, numbering, pattern, listed);
            firstTarget[node + 1] = listed.Count;
        }

        targets = [.. listed];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double AddGradient(double[] slots, double[] memory, double[] slotGradient)
    {
        Span<double> variables = stackalloc double[count];
        Span<double> gradient = stackalloc double[count];
        (double total, double lost) = (0, 0);
        for (int node = 0; node < nodeNumbers.Length; node++)
        {
            Read(node, slots, variables);

            // Kahan's sum, as over the cells.
            double term = law.Value(nodeNumbers[node], variables, MemoryOf(node, memory), gradient) - lost;
            double next = total + term;
            (total, lost) = (next, next - total - term);
            foreach (var (variable, slot, factor) in summands)
            {
                slotGradient[(node * slotsPerNode) + slot] += factor * gradient[variable];
            }
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddHessian(double[] slots, double[] memory, SparseMatrix hessian)
    {
        Span<double> variables = stackalloc double[count];
        Span<double> derivatives = stackalloc double[count * count];
        double[] values = hessian.Edit();
        for (int node = 0; node < nodeNumbers.Length; node++)
        {
            Read(node, slots, variables);
            law.Hessian(nodeNumbers[node], variables, MemoryOf(node, memory), derivatives);
            for (int k = firstTarget[node]; k < firstTarget[node + 1]; k++)
            {
                values[targets[k].Entry] += targets[k].Factor * derivatives[targets[k].Derivative];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Remember(double[] slots, double[] memory)
    {
        Span<double> variables = stackalloc double[count];
        double[] next = [.. memory];
        for (int node = 0; node < nodeNumbers.Length; node++)
        {
            Read(node, slots, variables);
            law.Remember(variables, MemoryOf(node, next));
        }

        return next;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> MemoryOf(int node, double[] memory) => memory.AsSpan(node * memorySize, memorySize);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Read(int node, double[] slots, Span<double> variables)
    {
        for (int k = 0; k < variables.Length; k++)
        {
            variables[k] = 0;
        }

        foreach (var (variable, slot, factor) in summands)
        {
            variables[variable] += factor * slots[(node * slotsPerNode) + slot];
        }
    }

    private void ListTargets(int node, Numbering numbering, SparsityPattern pattern, List<(int, int, double)> listed)
    {
        foreach (var row in summands)
        {
            foreach (var column in summands)
            {
                (int i, int j) = ((node * slotsPerNode) + row.Slot, (node * slotsPerNode) + column.Slot);
                if (numbering.Unknown[i] != Numbering.NoUnknown && numbering.Unknown[j] != Numbering.NoUnknown)
                {
                    listed.Add(
                        (
                            (row.Variable * count) + column.Variable,
                            pattern.Find(numbering.Unknown[i], numbering.Unknown[j]),
                            row.Factor * column.Factor * numbering.Multiple[i] * numbering.Multiple[j]
                        )
                    );
                }
            }
        }
    }
}
