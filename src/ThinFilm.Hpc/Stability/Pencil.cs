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
    private readonly double[] orientation;

    public Pencil(Workspace workspace, ModeNorm norm)
    {
        Workspace = workspace;
        mass = norm == ModeNorm.L2 ? workspace.Mass : workspace.Energy.Mass(norm);
        Mass = mass.WithoutZeros();
        LumpedMass = Mass.RowSums();
        Free = new bool[Layout.Owned];
        Critical = new bool[Layout.Owned];
        scratch = Layout.NewVector();
        orientation =
        [
            .. workspace.Volume.Select(
                (volume, i) => workspace.Traits.IsBounded[i] ? volume * Math.Exp(-Remoteness(i)) : 0
            ),
        ];
    }

    public Workspace Workspace { get; }

    public Layout Layout => Workspace.Layout;

    public Factorization Factorization => Workspace.Factorization;

    public SparseMatrix Hessian => Workspace.Hessian;

    public SparseMatrix Mass { get; }

    public double[] LumpedMass { get; }

    /// <summary>The unbounded fields, and the bounded ones on the critical set.</summary>
    public bool[] Free { get; }

    /// <summary>The bounded fields on the critical set. The cone keeps them from falling.</summary>
    public bool[] Critical { get; }

    /// <summary>The range of the coordinates along each axis.</summary>
    public (double Low, double High)[] Box => Workspace.Gauge.Box;

    /// <summary>A bounded field is critical where no force presses it against a bound.</summary>
    /// <param name="bounds">Null frees every unknown.</param>
    /// <param name="irreversible">If so, a field that cannot heal stays on its upper bound whatever the force.</param>
    public void MoveTo(double load, double[] x, Bounds? bounds, bool irreversible = true)
    {
        Workspace.Energy.Evaluate(load, x, scratch);
        Workspace.UpdateHessian(load, x);
        bool[] isBounded = Workspace.Traits.IsBounded;
        for (int i = 0; i < x.Length; i++)
        {
            Critical[i] = isBounded[i] && (bounds is null || !IsHeld(i, bounds));
            Free[i] = Critical[i] || !isBounded[i];
        }

        bool IsHeld(int i, Bounds box)
        {
            if (x[i] >= box.Upper[i])
            {
                return (irreversible && Workspace.Traits.CannotHeal[i])
                    || Workspace.Gauge.Density(i, load, x[i], scratch[i]) < -ForceGauge.VanishingForce;
            }

            return x[i] <= box.Lower[i]
                && Workspace.Gauge.Density(i, load, x[i], scratch[i]) > ForceGauge.VanishingForce;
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
    public MatrixSum Shifted(double shift, double[]? diagonal = null) => new(Hessian, shift, mass, diagonal);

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
    public double Orientation(ReadOnlySpan<double> z) => Layout.Dot(orientation, z);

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
