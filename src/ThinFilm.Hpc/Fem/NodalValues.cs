using System.Runtime.CompilerServices;
using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Hpc.Fem;

/// <summary>A field's values at every node of the whole mesh, component by component within a node.</summary>
internal sealed record NodalValues(Field Field, double[] Values)
{
    /// <summary>With the motion that the load prescribes; at load zero, that is the field of a perturbation.</summary>
    /// <param name="coefficients">Of all fields, as Numbering.Coefficients gives them.</param>
    public static NodalValues Of(Field field, WholeMesh mesh, Numbering numbering, double load, double[] coefficients)
    {
        double[] values = Of(field, mesh, coefficients, numbering.Components, numbering.FirstComponent(field)).Values;
        return new NodalValues(field, AddMotion(field, mesh, load, values));
    }

    /// <param name="coefficients">So many for each node, among which the field's start at a first.</param>
    public static NodalValues Of(Field field, WholeMesh mesh, double[] coefficients, int perNode, int first) =>
        new(field, mesh.WithElement(new Interpolation(field, mesh, coefficients, perNode, first)));

    /// <summary>Of a field that has no unknowns, and only follows the load.</summary>
    public static NodalValues Prescribed(Field field, WholeMesh mesh, double load) =>
        new(field, AddMotion(field, mesh, load, new double[mesh.NodeCount * field.Components]));

    private static double[] AddMotion(Field field, WholeMesh mesh, double load, double[] values)
    {
        for (int k = 0; field.Motion is not null && k < values.Length; k++)
        {
            values[k] += load * field.Motion(mesh.Point(k / field.Components), k % field.Components);
        }

        return values;
    }

    private sealed class Interpolation(Field field, WholeMesh mesh, double[] coefficients, int perNode, int first)
        : IElementUser<double[]>
    {
        public double[] With<TElement>()
            where TElement : struct, IElement
        {
            double[] values = new double[mesh.NodeCount * field.Components];
            for (int at = 0; at < TElement.Nodes; at++)
            {
                double[] weights =
                [
                    .. Enumerable.Range(0, TElement.Nodes).Select(node => TElement.ShapeAtNode(at, node)),
                ];
                for (int component = 0; component < field.Components; component++)
                {
                    Fill<TElement>(values.AsSpan(component), at, weights, coefficients.AsSpan(first + component));
                }
            }

            return values;
        }

        /// <summary>One component, at one node of every cell.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Fill<TElement>(Span<double> values, int at, double[] weights, ReadOnlySpan<double> own)
            where TElement : struct, IElement
        {
            (int[] cells, int components, int stride) = (mesh.Cells, field.Components, perNode);
            for (int start = 0; start < cells.Length; start += TElement.Nodes)
            {
                double sum = 0;
                for (int node = 0; node < TElement.Nodes; node++)
                {
                    sum += weights[node] * own[cells[start + node] * stride];
                }

                values[cells[start + at] * components] = sum;
            }
        }
    }
}
