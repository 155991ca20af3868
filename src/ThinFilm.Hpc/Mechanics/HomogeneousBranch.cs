using MathNet.Numerics.RootFinding;
using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Mechanics;

/// <summary>Closed forms for the uniformly stretched, uniformly damaged film. Bifurcations are those of a line.</summary>
internal sealed class HomogeneousBranch(FilmModel model, StandardLaw law)
{
    private const double Accuracy = 1e-13;
    private const int Samples = 2000;

    /// <summary>The strain at which damage starts.</summary>
    private double ElasticLimit => Math.Sqrt(law.Linear);

    /// <summary>At the strain of a line that stores the same energy.</summary>
    public double Damage(double strain) =>
        strain * strain <= law.Linear
            ? 0
            : ((strain * strain) - law.Linear) / ((strain * strain) + (2 * law.Quadratic));

    /// <summary>Per unit length or area.</summary>
    public double Energy(double load)
    {
        double film = StrainSquared(load, model.ResidualStrain);
        double damage = Damage(Math.Sqrt(film));
        return (0.5 * (law.Stiffness(damage).Value + model.ResidualStiffness) * film)
            + law.Dissipation(damage).Value
            + (0.5 * model.Rho * StrainSquared(load, 0));
    }

    /// <summary>
    /// The loads, in ascending order, at which the mode cos(nπx) turns unstable and stable again; n need not be whole.
    /// A mode that is unstable as soon as damage starts has the elastic limit as its first.
    /// </summary>
    public double[] BifurcationLoads(double mode)
    {
        // With a foundation the margin is positive once κ (ε² + w″ + ℓ²k²) > 4s²ε²k², and s ε ≤ 3/ε.
        double k = mode * Math.PI;
        double highest =
            model.FoundationStiffness > 0 ? 2 + Math.Sqrt(6 * k / Math.Sqrt(Foundation(k))) : 10 + (10 * model.Ell * k);
        double LoadAt(int sample) => ElasticLimit + (highest * Math.Pow((double)sample / Samples, 2));
        double Margin(double load) => StabilityMargin(k, load);

        // The least margin is among the samples, so that a loop narrower than their spacing is not missed.
        int least = Enumerable.Range(0, Samples + 1).MinBy(sample => Margin(LoadAt(sample)));
        double deepest = LineMinimum.Find(Margin, LoadAt(Math.Max(least - 1, 0)), LoadAt(least + 1));
        double[] loads = [.. Enumerable.Range(0, Samples + 1).Select(LoadAt).Append(deepest).Order()];
        var roots = loads
            .Zip(loads.Skip(1))
            .Where(pair => Margin(pair.First) < 0 != Margin(pair.Second) < 0)
            .Select(pair => Brent.FindRoot(Margin, pair.First, pair.Second, Accuracy, 200));
        return
        [
            .. (Margin(ElasticLimit) < 0 ? roots.Prepend(ElasticLimit) : roots).Select(strain =>
                strain - model.ResidualStrain
            ),
        ];
    }

    /// <summary>No higher mode bifurcates below the given load: instability needs ℓ²k² &lt; 3ε², and κℓ² &lt; 4s²ε².</summary>
    public int HighestMode(double highestLoad)
    {
        double lastUnstableLoad =
            model.FoundationStiffness > 0 ? 1 + (4 / (model.Ell * Math.Sqrt(Foundation(Math.PI)))) : highestLoad;
        return (int)
                Math.Min(
                    Math.Sqrt(3) * Math.Min(highestLoad, lastUnstableLoad) / (model.Ell * Math.PI),
                    int.MaxValue - 1
                ) + 1;
    }

    private double StrainSquared(double load, double residual)
    {
        (double x, double y) = (
            (model.Stretch * load) + residual,
            model.Dimension == 1 ? 0 : (model.Biaxiality * load) + residual
        );
        double shear = model.Shear * load;
        return (((x * x) + (2 * model.Poisson * x * y) + (y * y)) / (1 - (model.Poisson * model.Poisson)))
            + (shear * shear / (2 * (1 + model.Poisson)));
    }

    private double Foundation(double k) =>
        model.IsCompliant ? 1 / ((model.Lambda * model.Lambda) + (1 / (model.Rho * k * k))) : model.FoundationStiffness;

    // The determinant of the Hessian on the mode, over the product of its diagonal.
    private double StabilityMargin(double k, double load)
    {
        var a = law.Stiffness(Damage(load));
        double displacement = ((a.Value + model.ResidualStiffness) * k * k) + Foundation(k);
        double damage = (load * load) + (2 * law.Quadratic) + (model.Ell * model.Ell * k * k);
        return 1 - (Math.Pow(a.Slope * load * k, 2) / (displacement * damage));
    }
}
