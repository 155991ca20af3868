using ThinFilm.Hpc.Fem;

namespace ThinFilm.Hpc.Mechanics.Terms;

/// <summary>The interface, as a bed of linear springs in shear: |u − v|² / (2Λ²) (Cox's shear lag, 1952).</summary>
internal static class Foundation
{
    public static EnergyPart Part(FilmBody film)
    {
        // Both displacements are measured from the uniform stretch, which is all that a stiff substrate does.
        Variable Slip(int axis) =>
            film.Model.IsCompliant
                ? Variable.Value(film.Displacement, axis) - Variable.Value(film.Substrate, axis)
                : Variable.Value(film.Displacement, axis);

        var springs = film.Axes.Select(axis => new Square(film.Model.FoundationStiffness, Slip(axis)));
        return new([.. springs.Select(spring => Term.Of(spring, cell => film.FactorsOf(cell).Bond))]);
    }
}
