using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Mechanics.Assembly;
using ThinFilm.Hpc.Mechanics.Meshes;

namespace ThinFilm.Hpc.Mechanics;

/// <summary>
/// The finite-element energy of a film. Its displacement unknowns are departures from the uniform stretch, so the load is
/// a plain parameter and every edge condition is homogeneous.
/// </summary>
internal sealed class FilmEnergy : IDiscreteEnergy, IMergesTwins, IDisposable
{
    private readonly IAssembler assembler;
    private readonly double[] slots;
    private readonly double[] slotGradient;

    /// <param name="mesh">Disposed with the energy.</param>
    /// <param name="vectorized">False selects the scalar kernel, the baseline of tests and benchmarks.</param>
    public FilmEnergy(FilmModel model, FilmMesh mesh, bool vectorized = true)
    {
        Model = model;
        Mesh = mesh;
        Map = new UnknownMap(mesh, model.IsCompliant);
        int cellSize = mesh.NodesPerCell * Map.Components;
        int[] cellUnknowns = new int[mesh.CellCount * cellSize];
        for (int k = 0; k < cellUnknowns.Length; k++)
        {
            cellUnknowns[k] = Map.Unknown[Map.Slot(k / cellSize, k % cellSize)];
        }

        Pattern = SparsityPattern.FromGroups(Map.Layout, cellUnknowns, cellSize);
        assembler = mesh.Dimension == 1
            ? CreateAssembler(new LineKernel(model, new LineShapes(mesh.NodesPerCell)), vectorized)
            : CreateAssembler(new TriangleKernel(model), vectorized);
        slots = new double[Map.Unknown.Length + 1];
        slotGradient = new double[slots.Length];
        IsDamage = new bool[Map.Layout.Owned];
        Coordinates = [.. Enumerable.Range(0, mesh.Dimension).Select(_ => Map.Layout.NewVector())];
        RestDirection = Map.Layout.NewVector();
        DescribeUnknowns();
    }

    public FilmModel Model { get; }

    public FilmMesh Mesh { get; }

    public UnknownMap Map { get; }

    public SparsityPattern Pattern { get; }

    public bool[] IsDamage { get; }

    public double[][] Coordinates { get; }

    public double[] RestDirection { get; }

    public bool HasPatches => Mesh.Dimension == 1 && PatchReach < 0.15;

    private double CrackReach => Math.Max(Model.Lambda, 4.0 / Mesh.CellCount) + (4 * Model.Ell);

    private double PatchReach => CrackReach + (4 * Model.Lambda);

    public double Evaluate(double load, ReadOnlySpan<double> x, Span<double> gradient)
    {
        var local = EvaluateLocally(load, x);
        if (!gradient.IsEmpty)
        {
            Map.Collect(slotGradient, gradient);
        }

        return Map.Layout.Ranks.Sum(local.Stored + local.Dissipated);
    }

    public Integrals<double> Integrate(double load, ReadOnlySpan<double> x)
    {
        var local = EvaluateLocally(load, x);
        var ranks = Map.Layout.Ranks;
        return new Integrals<double>
        {
            Stored = ranks.Sum(local.Stored),
            Dissipated = ranks.Sum(local.Dissipated),
            Stress = ranks.Sum(local.Stress),
            DamageGradientSquared = ranks.Sum(local.DamageGradientSquared),
        };
    }

    /// <summary>The energy's gradient with respect to every slot, held ones included. That of a ghost is incomplete.</summary>
    public double[] SlotForces(double load, ReadOnlySpan<double> x)
    {
        EvaluateLocally(load, x);
        return slotGradient[..^1];
    }

    public void Hessian(double load, ReadOnlySpan<double> x, SparseMatrix hessian)
    {
        Map.Spread(x, slots);
        assembler.Hessian(load, slots, hessian);
    }

    public SparseMatrix Mass(ModeNorm norm) => MassMatrix.Assemble(Mesh, Map, Pattern, norm);

    public EnergyPatch PatchAround(int unknown)
    {
        var whole = Mesh.Whole;
        double centre = Coordinates[0][unknown];
        int order = whole.NodesPerCell - 1;
        int NodeAt(double position) => order * (int)Math.Clamp(Math.Round(position * whole.CellCount), 0, whole.CellCount);
        (int first, int last) = (NodeAt(centre - PatchReach), NodeAt(centre + PatchReach));
        var part = new WholeMesh(1, whole.NodesPerCell, whole.Points[first..(last + 1)], whole.Cells[..((last - first) / order * whole.NodesPerCell)],
            [.. whole.Edges.Where(edge => edge.From == first || edge.From == last).Select(edge => edge with { From = edge.From - first, To = edge.To - first })]);
        var energy = new FilmEnergy(Model, new FilmMesh(part, Mesh.Nodes.Ranks));

        // Damage moves only near the centre, where the cut ends, which are held, hardly stiffen the film.
        bool IsCut(double position) => (first > 0 && position == whole.Points[first]) || (last < whole.NodeCount - 1 && position == whole.Points[last]);
        bool[] movable = [.. energy.Coordinates[0].Select((position, i) => !IsCut(position) && (!energy.IsDamage[i] || Math.Abs(position - centre) <= CrackReach))];
        return new EnergyPatch(energy, Map.Unknown.Skip(first * Map.Components).First(index => index >= 0), movable);
    }

    public IEnumerable<double[][]> Mergers(double[] before, double[] after)
    {
        if (Mesh.Dimension != 1)
        {
            return [];
        }

        // At a vertex the coefficient is the value itself; one between vertices may overshoot, and would pass for a peak.
        int order = Mesh.NodesPerCell - 1;
        int[] damage = [.. Enumerable.Range(0, after.Length).Where(unknown => IsDamage[unknown])];
        double[] AtVertices(double[] x) => [.. damage.Where((_, node) => node % order == 0).Select(unknown => x[unknown])];
        double[] WithDamage(double[] atVertices)
        {
            double[] state = [.. after];
            for (int node = 0; node < damage.Length; node++)
            {
                state[damage[node]] = (atVertices[node / order] + atVertices[(node + order - 1) / order]) / 2;
            }

            return state;
        }

        return TwinCracks.Mergers(AtVertices(before), AtVertices(after), Model.Ell * Mesh.CellCount)
            .Select(profiles => Array.ConvertAll(profiles, WithDamage));
    }

    /// <summary>The uniform stretch per unit load, along one axis at one point.</summary>
    public double Stretch(ReadOnlySpan<double> point, int axis) => Mesh.Dimension == 1 ? point[0] - 0.5
        : axis == 0 ? (Model.Stretch * point[0]) + (Model.Shear * point[1])
        : Model.Biaxiality * point[1];

    public void Dispose()
    {
        Map.Dispose();
        Mesh.Dispose();
    }

    private IAssembler CreateAssembler<TKernel>(TKernel kernel, bool vectorized)
        where TKernel : struct, IElementKernel =>
        !vectorized ? new Assembler<TKernel, OneLane>(kernel, Mesh, Map, Pattern, Model.Imperfections)
        : System.Runtime.Intrinsics.Vector512.IsHardwareAccelerated ? new Assembler<TKernel, WideLanes>(kernel, Mesh, Map, Pattern, Model.Imperfections)
        : new Assembler<TKernel, VectorLanes>(kernel, Mesh, Map, Pattern, Model.Imperfections);

    private Integrals<double> EvaluateLocally(double load, ReadOnlySpan<double> x)
    {
        Map.Spread(x, slots);
        return assembler.Evaluate(load, slots, slotGradient);
    }

    private void DescribeUnknowns()
    {
        for (int slot = 0; slot < Mesh.Nodes.Owned * Map.Components; slot++)
        {
            (int node, int component) = Math.DivRem(slot, Map.Components);
            if (Map.Unknown[slot] is >= 0 and int unknown)
            {
                IsDamage[unknown] = component == Map.DamageComponent;
                RestDirection[unknown] -= IsDamage[unknown] ? 0 : Map.Multiple[slot] * Stretch(Mesh.Point(node), component % (Mesh.Dimension + 1));
                for (int axis = 0; axis < Mesh.Dimension; axis++)
                {
                    Coordinates[axis][unknown] = Mesh.Point(node)[axis];
                }
            }
        }
    }
}
