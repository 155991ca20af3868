namespace ThinFilm.Hpc.Mechanics;

/// <summary>The Ambrosio–Tortorelli laws: a = (1 − α)² and w = Linear α + Quadratic α².</summary>
internal sealed record StandardLaw(double Linear, double Quadratic) : IDamageLaw
{
    public static readonly StandardLaw AT1 = new(1, 0);
    public static readonly StandardLaw AT2 = new(0, 1);

    public LawTerm Stiffness(double damage) => new((1 - damage) * (1 - damage), -2 * (1 - damage), 2);

    public LawTerm Dissipation(double damage) =>
        new((Linear + (Quadratic * damage)) * damage, Linear + (2 * Quadratic * damage), 2 * Quadratic);
}
