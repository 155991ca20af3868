using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Equilibrium;

/// <summary>What a descent adds to the Hessian's diagonal: a viscosity that makes it positive definite, and a drag at kinks.</summary>
internal sealed class Damping(Workspace workspace)
{
    /// <summary>Enough to hold a piece that has broken loose, and too little to slow any other displacement.</summary>
    private const double DisplacementViscosity = 1e-6;

    /// <summary>Drag fades by this factor with each full step.</summary>
    private const double DragFactor = 8;

    private readonly double[] diagonal = workspace.Layout.NewVector();
    private readonly double[] localStiffness = workspace.Layout.NewVector();
    private readonly double[] unitChange = Array.ConvertAll(workspace.Traits.IsBounded, bounded => bounded ? 1.0 : 0);
    private long measuredVersion = -1;

    /// <summary>
    /// A viscosity on the displacements alone. Past a kink the energy is stiffer than the Hessian says, most of all for a piece
    /// that slides freely until it sticks; this holds such pieces back, so that they do not shorten the step of all the rest.
    /// </summary>
    private double drag;

    /// <summary>What the viscosity is a multiple of, at each unknown.</summary>
    public double[] LocalStiffness
    {
        get
        {
            if (measuredVersion != workspace.Hessian.Version)
            {
                MeasureLocalStiffness();
            }

            return localStiffness;
        }
    }

    public void DropDrag() => drag = 0;

    /// <param name="softness">What StiffnessOfStep gave before the step.</param>
    /// <param name="cut">The share of the allowed step that was taken.</param>
    public void AdaptDrag(double softness, double cut, bool speculated) =>
        drag = cut == 1 ? drag / DragFactor : drag + (cut > 0 && !speculated ? softness * ((1 / cut) - 1) : 0);

    public bool TryFactor(double viscosity, bool[] free)
    {
        if (viscosity == 0 && drag == 0)
        {
            return workspace.Factorization.TryCholesky(new(workspace.Hessian), free);
        }

        LocalStiffness.CopyTo(diagonal, 0);
        Vectors.Scale(diagonal, viscosity);
        for (int i = 0; drag > 0 && i < diagonal.Length; i++)
        {
            diagonal[i] += drag * (1 - unitChange[i]) * workspace.Volume[i];
        }

        return workspace.Factorization.TryCholesky(new(workspace.Hessian, Diagonal: diagonal), free);
    }

    /// <summary>The stiffness per unit volume that the step expects of the displacements; 0 if there are no kinks to belie it.</summary>
    public double StiffnessOfStep(double[] gradient, double[] step)
    {
        if (workspace.Energy.Kinks is not { HasMemory: true })
        {
            return 0;
        }

        double[] sums = new double[2];
        for (int i = 0; i < step.Length; i++)
        {
            sums[0] += gradient[i] * step[i];
            sums[1] += (1 - unitChange[i]) * workspace.Volume[i] * step[i] * step[i];
        }

        workspace.Layout.Ranks.Sum(sums);
        return sums is [> 0, > 0] ? sums[0] / sums[1] : 0;
    }

    // Viscosity is measured against the stiffness of uniform damage at each point, which is thousands of times higher in a
    // crack than beside it. One viscosity for all points would freeze the rest of the film.
    private void MeasureLocalStiffness()
    {
        double onDisplacement = DisplacementViscosity / Math.Pow(workspace.Gauge.BodySize, 2);
        onDisplacement += workspace.Energy.Kinks?.Softening?.Stiffness ?? 0;
        workspace.Hessian.Multiply(unitChange, localStiffness);
        measuredVersion = workspace.Hessian.Version;
        for (int i = 0; i < localStiffness.Length; i++)
        {
            localStiffness[i] =
                unitChange[i] > 0
                    ? Math.Abs(localStiffness[i]) + (0.01 * workspace.Volume[i])
                    : onDisplacement * workspace.Volume[i];
        }
    }
}
