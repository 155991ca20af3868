using MathNet.Numerics.Interpolation;
using ThinFilm.Hpc.Archive;

namespace ThinFilm.Hpc.Findings;

/// <summary>How far a run's crack density on first loading is from the measured one.</summary>
internal sealed class Misfit
{
    /// <summary>Loads are strains over a unit, so a point measured at an end of the path may miss it by rounding.</summary>
    private const double Rounding = 1e-12;

    private readonly StoredRun run;

    /// <param name="validSteps">How many steps, from the first, have cracks that can be counted.</param>
    public Misfit(StoredRun run, int validSteps)
    {
        this.run = run;
        MeasuredLoad = run.History.Numbers("measurements/load");
        MeasuredDensity = run.History.Numbers("measurements/crack_density");
        MeasuredError = run.History.Numbers("measurements/crack_density_error");

        var matched = MatchedWithin(validSteps);
        int withinRun = MatchedWithin(run.Steps).Length;
        Points = matched.Length;
        PointsBeyondWidening = withinRun - matched.Length;
        PointsBeyondRun = MeasuredLoad.Length - withinRun;

        double error = matched.Sum(point => Math.Pow(point.Predicted - point.Measured, 2));
        double scale = matched.Sum(point => point.Measured * point.Measured);
        Value = scale > 0 ? Math.Sqrt(error / scale) : null;
    }

    public double[] MeasuredLoad { get; }

    public double[] MeasuredDensity { get; }

    /// <summary>Empty if the measurements have no error bars.</summary>
    public double[] MeasuredError { get; }

    /// <summary>The root mean square of predicted less measured density, over that of the measured.</summary>
    public double? Value { get; }

    /// <summary>How many measured points it covers.</summary>
    public int Points { get; }

    /// <summary>How many it leaves out, since the density means nothing there.</summary>
    public int PointsBeyondWidening { get; }

    /// <summary>How many it leaves out, since the run does not reach them.</summary>
    public int PointsBeyondRun { get; }

    /// <summary>The measured points within the loads of the first steps, each with its predicted density.</summary>
    private (double Measured, double Predicted)[] MatchedWithin(int steps)
    {
        var (loads, densities) = FirstLoading(steps);
        if (loads.Count < 2)
        {
            return [];
        }

        var curve = LinearSpline.InterpolateSorted([.. loads], [.. densities]);
        double lowest = run.Load[0] * (1 - Rounding);
        double highest = loads[^1] * (1 + Rounding);
        var points = MeasuredLoad.Zip(MeasuredDensity, (load, density) => (Load: load, Density: density));
        var within = points.Where(point => point.Load >= lowest && point.Load <= highest);
        return [.. within.Select(point => (point.Density, curve.Interpolate(point.Load)))];
    }

    /// <summary>The steps in tension that reach a higher load than any before them.</summary>
    private (List<double> Loads, List<double> Densities) FirstLoading(int steps)
    {
        var loads = new List<double>();
        var densities = new List<double>();
        for (int step = 0; step < steps; step++)
        {
            bool isHighest = loads.Count == 0 || run.Load[step] > loads[^1];
            if (run.Load[step] >= 0 && isHighest)
            {
                loads.Add(run.Load[step]);
                densities.Add(run[Column.CrackDensity][step]);
            }
        }

        return (loads, densities);
    }
}
