using MathNet.Numerics.Integration;

namespace ThinFilm.Hpc.Mechanics.Assembly;

/// <summary>Bernstein shape functions on (0, 1) at the Gauss points, point by point; there are as many points as nodes.</summary>
internal sealed class LineShapes
{
    public LineShapes(int nodes)
    {
        var rule = new GaussLegendreRule(0, 1, nodes);
        Weights = rule.Weights;
        Values = [.. rule.Abscissas.SelectMany(t => nodes == 2 ? new[] { 1 - t, t } : [(1 - t) * (1 - t), 2 * t * (1 - t), t * t])];
        Slopes = [.. rule.Abscissas.SelectMany(t => nodes == 2 ? new[] { -1.0, 1 } : [2 * (t - 1), 2 - (4 * t), 2 * t])];
    }

    public double[] Weights { get; }

    public double[] Values { get; }

    public double[] Slopes { get; }

    public int Nodes => Weights.Length;

    /// <summary>∫ N_a N_b over the unit element.</summary>
    public double Mass(int a, int b) =>
        Enumerable.Range(0, Nodes).Sum(q => Weights[q] * Values[(q * Nodes) + a] * Values[(q * Nodes) + b]);
}
