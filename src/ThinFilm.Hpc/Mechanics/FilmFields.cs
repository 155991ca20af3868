using ThinFilm.Hpc.Fem;

namespace ThinFilm.Hpc.Mechanics;

/// <summary>The nodal values of a film's fields, over the whole mesh.</summary>
/// <param name="Solved">Those that have unknowns.</param>
/// <param name="Prescribed">Those that only follow the load, as a stiff substrate does.</param>
internal sealed record FilmFields(NodalValues[] Solved, NodalValues[] Prescribed, double[] Alpha)
{
    public IEnumerable<NodalValues> All => Solved.Concat(Prescribed);

    public double[] this[string name] => All.Single(values => values.Field.Name == name).Values;

    /// <summary>The fields of a state at a load, or of a perturbation if the load is zero.</summary>
    public static FilmFields Of(FilmEnergy energy, double load, double[] x)
    {
        var mesh = energy.Mesh.Whole;
        double[] coefficients = energy.Numbering.Coefficients(x);
        NodalValues[] solved =
        [
            .. energy.Traits.Fields.Select(field => NodalValues.Of(field, mesh, energy.Numbering, load, coefficients)),
        ];
        NodalValues[] prescribed = energy.Model.IsCompliant
            ? []
            : [NodalValues.Prescribed(energy.Body.Substrate, mesh, load)];
        return new FilmFields(
            solved,
            prescribed,
            solved.Single(values => ReferenceEquals(values.Field, energy.Body.Damage)).Values
        );
    }
}
