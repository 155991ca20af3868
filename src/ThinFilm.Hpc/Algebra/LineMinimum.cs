using MathNet.Numerics.Optimization;

namespace ThinFilm.Hpc.Algebra;

/// <summary>The minimum of a function of one variable on an interval, ends included.</summary>
internal static class LineMinimum
{
    /// <param name="accuracy">As a fraction of the interval.</param>
    public static double Find(Func<double, double> function, double from, double to, double accuracy = 1e-8)
    {
        // MathNet wants a bracket, so the function is made to rise beyond the ends; t runs over [0, 1] between them.
        double At(double t) => from + (Math.Clamp(t, 0, 1) * (to - from));
        double wall = 1 + Math.Abs(function(from)) + Math.Abs(function(to)) + Math.Abs(function(At(0.5)));
        double Walled(double t) => function(At(t)) + (wall * Math.Max(0, Math.Abs(t - 0.5) - 0.5));
        if (!double.IsFinite(wall))
        {
            throw new SolverException("a line search met a value that is not finite");
        }

        return At(
            GoldenSectionMinimizer
                .Minimum(ObjectiveFunction.ScalarValue(Walled), -3, 4, accuracy, 200, 60)
                .MinimizingPoint
        );
    }
}
