namespace ThinFilm.Hpc.Mechanics;

/// <summary>Nodal values over the whole film; displacements have a component for each axis at each node.</summary>
internal sealed record FilmFields(double[] U, double[] Alpha, double[] V)
{
    /// <summary>The fields of a state at a load, or of a perturbation if the load is zero, from every node's coefficients.</summary>
    public static FilmFields Of(FilmEnergy energy, double load, double[] coefficients)
    {
        var mesh = energy.Mesh.Whole;
        int components = energy.Map.Components;
        int nodes = coefficients.Length / components;
        int d = mesh.Dimension;
        var fields = new FilmFields(new double[nodes * d], new double[nodes], new double[nodes * d]);
        for (int node = 0; node < nodes; node++)
        {
            fields.Alpha[node] = ValueAt(node, d);
            for (int axis = 0; axis < d; axis++)
            {
                double stretch = load * energy.Stretch(mesh.Point(node), axis);
                fields.U[(node * d) + axis] = stretch + ValueAt(node, axis);
                fields.V[(node * d) + axis] = stretch + (energy.Model.IsCompliant ? ValueAt(node, d + 1 + axis) : 0);
            }
        }

        return fields;

        double ValueAt(int node, int component)
        {
            int slot = (node * components) + component;
            return mesh.IsQuadratic && node % 2 == 1
                ? (0.25 * (coefficients[slot - components] + coefficients[slot + components])) + (0.5 * coefficients[slot])
                : coefficients[slot];
        }
    }
}
