using System.Runtime.CompilerServices;
using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Equilibrium;
using ThinFilm.Hpc.Fem;

namespace ThinFilm.Hpc.Stability;

/// <summary>The pair (H, M) at one state, on the perturbations that its critical set allows.</summary>
internal sealed class Pencil
{
    private const double OrientationDecay = 5;

    private readonly SparseMatrix mass;
    private readonly double[] scratch;

    public Pencil(Workspace workspace, ModeNorm norm)
    {
        Workspace = workspace;
        mass = norm == ModeNorm.L2 ? workspace.Mass : workspace.Energy.Mass(norm);
        LumpedMass = mass.RowSums();
        Free = new bool[Layout.Owned];
        Critical = new bool[Layout.Owned];
        scratch = Layout.NewVector();
    }

    public Workspace Workspace { get; }

    public Layout Layout => Workspace.Layout;

    public Factorization Factorization => Workspace.Factorization;

    public SparseMatrix Hessian => Workspace.Hessian;

    public SparseMatrix Mass => field ??= mass.WithoutZeros();

    public double[] LumpedMass { get; }

    /// <summary>The unbounded fields, and the bounded ones on the critical set.</summary>
    public bool[] Free { get; }

    /// <summary>The bounded fields on the critical set. The cone keeps them from falling.</summary>
    public bool[] Critical { get; }

    /// <summary>The range of the coordinates along each axis.</summary>
    public (double Low, double High)[] Box => Workspace.Gauge.Box;

    /// <summary>A vector with some of every mode in it, as Krylov methods need for a start. It is the same on any number of ranks.</summary>
    public double[] Irregular =>
        field ??= [.. Workspace.Traits.IsBounded.Select((isBounded, i) => Scramble.Signed(KeyOf(i, isBounded)))];

    private double[] OrientationWeights =>
        field ??= [
            .. Workspace.Volume.Select(
                (volume, i) => Workspace.Traits.IsBounded[i] ? volume * Math.Exp(-Remoteness(i)) : 0
            ),
        ];

    /// <summary>A bounded field is critical where no force presses it against a bound.</summary>
    /// <param name="bounds">Null frees every unknown.</param>
    /// <param name="irreversible">If so, a field that cannot heal stays on its upper bound whatever the force.</param>
    public void MoveTo(double load, double[] x, Bounds? bounds, bool irreversible = true)
    {
        Workspace.Energy.Evaluate(load, x, scratch);
        Workspace.UpdateHessian(load, x);
        Array.Fill(Free, true);
        Array.Clear(Critical);
        foreach (int i in Workspace.Traits.Bounded)
        {
            Free[i] = Critical[i] = bounds is null || !IsHeld(i, load, x[i], bounds, irreversible);
        }
    }

    /// <summary>The free unknowns that the cone does not constrain.</summary>
    public bool[] TwoSided()
    {
        bool[] twoSided = new bool[Free.Length];
        for (int i = 0; i < Free.Length; i++)
        {
            twoSided[i] = Free[i] && !Critical[i];
        }

        return twoSided;
    }

    /// <summary>H − shift M + diagonal.</summary>
    public MatrixSum Shifted(double shift, double[]? diagonal = null) =>
        new(Hessian, shift, shift == 0 ? null : mass, diagonal);

    /// <summary>Scales z to unit norm, and pairs it with its Rayleigh quotient.</summary>
    public Eigenpair Normalize(double[] z)
    {
        Mass.Multiply(z, scratch);
        Vectors.Scale(z, 1 / Math.Sqrt(Layout.Dot(z, scratch)));
        Hessian.Multiply(z, scratch);
        return new Eigenpair(Layout.Dot(z, scratch), z);
    }

    /// <summary>The projection on the cone: sets negative damage to zero.</summary>
    public void Clip(Span<double> z)
    {
        for (int i = 0; i < z.Length; i++)
        {
            z[i] = Critical[i] && z[i] < 0 ? 0 : z[i];
        }
    }

    /// <summary>
    /// Larger for damage nearer the low corner of the body. It picks one of two signs or mirror images in the same way
    /// on any mesh and any number of ranks.
    /// </summary>
    public double Orientation(ReadOnlySpan<double> z) => Layout.Dot(OrientationWeights, z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsHeld(int i, double load, double value, Bounds bounds, bool irreversible)
    {
        double force = Workspace.Gauge.Density(i, load, value, scratch[i]);
        return value >= bounds.Upper[i]
            ? (irreversible && Workspace.Traits.CannotHeal[i]) || force < -ForceGauge.VanishingForce
            : value <= bounds.Lower[i] && force > ForceGauge.VanishingForce;
    }

    private ulong KeyOf(int unknown, bool isBounded)
    {
        ulong key = isBounded ? 1UL : 0;
        foreach (double[] axis in Workspace.Energy.Coordinates)
        {
            key = Scramble.Mix(key + BitConverter.DoubleToUInt64Bits(axis[unknown]));
        }

        return key;
    }

    private double Remoteness(int unknown) =>
        Box.Select(
                (range, axis) =>
                    OrientationDecay
                    / (axis + 1)
                    * (Workspace.Energy.Coordinates[axis][unknown] - range.Low)
                    / (range.High - range.Low)
            )
            .Sum();
}
