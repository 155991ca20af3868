using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Stability;

/// <summary>
/// Finds the local minimum of the Rayleigh quotient over the cone that lies downhill from a start. Negative damage is
/// penalised, more stiffly stage by stage; with its signs held, each step is inverse iteration. Under a soft penalty the
/// edge of the support moves many nodes a step, so the number of factorisations hardly depends on the mesh.
/// </summary>
internal sealed class PenaltyDescent(Pencil pencil)
{
    private const double Stiffening = 30;
    private const double FinalStiffening = 1e7;
    private const double ScreeningAccuracy = 1e-4;
    private const double PolishingAccuracy = 1e-3;
    private const double FinalAccuracy = 1e-13;
    private const double LineAccuracy = 1e-7;

    /// <summary>A shift that fails goes this many times farther down, but at first only to just under the least eigenvalue.</summary>
    private const double Retreat = 6;
    private const double Clearance = 0.05;
    private const double LeastClearance = 1e-6;
    private const int MostStepsPerStage = 40;
    private const int StepsPerShift = 5;

    /// <summary>A start is given up if this many more steps like its last would not bring it below the best.</summary>
    private const int HopefulSteps = 8;

    private readonly Layout layout = pencil.Layout;
    private readonly double[] penalty = pencil.Layout.NewVector();
    private readonly double[] hz = pencil.Layout.NewVector();
    private readonly double[] mz = pencil.Layout.NewVector();
    private readonly double[] w = pencil.Layout.NewVector();
    private readonly double[] hw = pencil.Layout.NewVector();
    private readonly double[] mw = pencil.Layout.NewVector();
    private readonly List<int> changingSign = [];

    /// <summary>The least eigenvalue without the cone.</summary>
    private double least;
    private int[] critical = [];

    /// <summary>Returns null as soon as the start proves no better than the quotient to beat.</summary>
    /// <param name="start">In the cone, of unit norm; it is overwritten.</param>
    /// <param name="least">The least eigenvalue without the cone.</param>
    /// <param name="isKnown">Whether a vector has come so near a known minimum that there is no point in going on.</param>
    /// <param name="roughly">Whether about four digits will do.</param>
    public Eigenpair? Minimize(Eigenpair start, double least, double toBeat, Func<double[], bool> isKnown, bool roughly)
    {
        Begin(start, least);
        double[] z = start.Vector;
        double scale = Math.Max(Math.Min(start.Value, toBeat) - least, 1e-3 * Math.Abs(start.Value));
        double meshStiffness = MeshStiffness();
        double lastStage = roughly ? Math.Min(meshStiffness, Stiffening * Stiffening * scale) : meshStiffness;
        double value = Math.Min(start.Value, toBeat);
        for (double stiffness = Stiffening * scale; ; stiffness *= Stiffening)
        {
            // A penalty is softer than the constraint, so the quotient can only rise in later stages.
            value = Relax(z, stiffness, value, scale, roughly ? PolishingAccuracy : ScreeningAccuracy, toBeat);
            if (value >= toBeat || isKnown(z))
            {
                return null;
            }

            if (stiffness >= (1 - 1e-9) * lastStage)
            {
                break;
            }
        }

        Relax(
            z,
            FinalStiffening * (roughly ? scale : meshStiffness),
            value,
            scale,
            roughly ? PolishingAccuracy : FinalAccuracy,
            double.PositiveInfinity
        );
        pencil.Clip(z);
        return pencil.Normalize(z);
    }

    /// <summary>From a start next to a minimum, with fewer stages and to about four digits. The result is in the cone.</summary>
    public Eigenpair Polish(Eigenpair start, double least)
    {
        Begin(start, least);
        double[] z = start.Vector;
        double scale = Math.Max(start.Value - least, 1e-3 * Math.Abs(start.Value));
        double value = Relax(
            z,
            Stiffening * Stiffening * scale,
            start.Value,
            scale,
            PolishingAccuracy,
            double.PositiveInfinity
        );
        Relax(z, FinalStiffening * scale, value, scale, PolishingAccuracy, double.PositiveInfinity);
        pencil.Clip(z);
        return pencil.Normalize(z);
    }

    private void Begin(Eigenpair start, double leastWithoutCone)
    {
        least = leastWithoutCone;
        critical = Array.FindAll(pencil.Workspace.Traits.Bounded, i => pencil.Critical[i]);
        Array.Clear(penalty);
        pencil.Hessian.Multiply(start.Vector, hz);
        pencil.Mass.Multiply(start.Vector, mz);
    }

    // A penalty this stiff holds a single node.
    private double MeshStiffness()
    {
        double largest = 0;
        foreach (int i in critical)
        {
            largest = Math.Max(
                largest,
                Math.Abs(pencil.Hessian.Values[pencil.Hessian.Pattern.Diagonal[i]]) / pencil.LumpedMass[i]
            );
        }

        return layout.Ranks.Max(largest);
    }

    private double Relax(double[] z, double stiffness, double expected, double scale, double accuracy, double toBeat)
    {
        double margin = 0.02 * scale;
        double value = expected;
        bool signsChanged = true;
        double shift = 0;
        for (int step = 0; step < MostStepsPerStage; step++)
        {
            // Where another eigenvalue lies near, inverse iteration crawls unless the shift comes closer.
            bool crawling = !signsChanged && step % StepsPerShift == 0;
            if (signsChanged || crawling)
            {
                margin /= crawling ? Stiffening : 1;
                shift = FactorBelow(z, stiffness, Math.Min(value, expected + scale), ref margin);
            }

            InverseIterate(shift);
            (double before, value) = MoveTowardsIterate(z, stiffness);
            signsChanged = SignsDifferFromPenalty(z);
            bool settled = !(before - value > accuracy * scale) && !(signsChanged && accuracy == FinalAccuracy);
            if (settled || (step > 0 && value - (HopefulSteps * (before - value)) > toBeat))
            {
                break;
            }
        }

        return value;
    }

    private double FactorBelow(double[] z, double stiffness, double value, ref double margin)
    {
        foreach (int i in critical)
        {
            penalty[i] = z[i] <= 0 ? stiffness * pencil.LumpedMass[i] : 0;
        }

        // A penalty raises every eigenvalue, so a shift under the least of them is safe.
        double safe = value - least + (Clearance * Math.Abs(value - least)) + (LeastClearance * Math.Abs(least));
        while (!pencil.Factorization.TryCholesky(pencil.Shifted(value - margin, penalty), pencil.Free))
        {
            margin =
                margin < safe ? Math.Min(safe, Retreat * margin)
                : margin < 1e30 ? Retreat * margin
                : throw new SolverException("the cone search met a Hessian that is not finite");
        }

        return value - margin;
    }

    private bool SignsDifferFromPenalty(double[] z)
    {
        bool differ = false;
        foreach (int i in critical)
        {
            differ |= z[i] <= 0 != penalty[i] > 0;
        }

        return layout.Ranks.Any(differ);
    }

    /// <summary>Two steps from z. Leaves the result, of unit norm, in w, with H w and M w.</summary>
    private void InverseIterate(double shift)
    {
        pencil.Factorization.Solve(mz, w);
        pencil.Mass.Multiply(w, hw);
        pencil.Factorization.Solve(hw, w);
        pencil.Mass.Multiply(w, mw);
        double unit = 1 / Math.Sqrt(layout.Dot(w, mw));

        // The equation just solved gives H w without a product.
        Vectors.AddScaled(hw, shift, mw, hw);
        foreach (int i in critical)
        {
            hw[i] -= penalty[i] * w[i];
        }

        Vectors.Scale(hw, unit);
        Vectors.Scale(mw, unit);
        Vectors.Scale(w, unit);
    }

    /// <summary>Moves z along the segment to w as far as lowers the penalised quotient, and returns that quotient before and after.</summary>
    private (double Before, double After) MoveTowardsIterate(double[] z, double stiffness)
    {
        var hessian = new QuadraticOnSegment(layout.Dot(z, hz), layout.Dot(z, hw), layout.Dot(w, hw));
        var mass = new QuadraticOnSegment(layout.Dot(z, mz), layout.Dot(z, mw), layout.Dot(w, mw));
        var penalised = SplitPenalty(z);
        double Quotient(double t)
        {
            double sum = penalised.At(t);
            foreach (int i in changingSign)
            {
                double negative = Math.Min(0, z[i] + (t * (w[i] - z[i])));
                sum += pencil.LumpedMass[i] * negative * negative;
            }

            return (hessian.At(t) + (stiffness * layout.Ranks.Sum(sum))) / mass.At(t);
        }

        double before = Quotient(0);
        bool wholeStep = Quotient(1) < before || !layout.Ranks.Any(changingSign.Count > 0);

        // A stiff penalty puts the minimum a hair past a change of sign. Stopping short of it would repeat this step for ever.
        double length = wholeStep
            ? 1
            : Math.Min(1, LineMinimum.Find(Quotient, 0, 1, LineAccuracy) + (20 * LineAccuracy));
        double after = Quotient(length);
        double unit = 1 / Math.Sqrt(mass.At(length));
        foreach (var (own, iterate) in (ReadOnlySpan<(double[], double[])>)[(z, w), (hz, hw), (mz, mw)])
        {
            Vectors.Scale(own, unit * (1 - length));
            Vectors.AddScaled(own, unit * length, iterate, own);
        }

        return (before, after);
    }

    /// <summary>Returns the penalty on the unknowns that are negative all along the segment, and lists those that change sign.</summary>
    private QuadraticOnSegment SplitPenalty(double[] z)
    {
        changingSign.Clear();
        (double zz, double zw, double ww) = (0, 0, 0);
        (double[] iterate, double[] weights) = (w, pencil.LumpedMass);
        foreach (int i in critical)
        {
            (double from, double to) = (z[i], iterate[i]);
            if (from <= 0 && to <= 0)
            {
                double weight = weights[i];
                (zz, zw, ww) = (zz + (weight * from * from), zw + (weight * from * to), ww + (weight * to * to));
            }
            else if (from <= 0 || to <= 0)
            {
                changingSign.Add(i);
            }
        }

        return new QuadraticOnSegment(zz, zw, ww);
    }

    private readonly record struct QuadraticOnSegment(double Start, double Cross, double End)
    {
        public double At(double t) => ((1 - t) * (1 - t) * Start) + (2 * t * (1 - t) * Cross) + (t * t * End);
    }
}
