namespace ThinFilm.Hpc.Mechanics;

/// <summary>A function of damage at one point, with its first two derivatives.</summary>
/// <param name="Value">The function.</param>
/// <param name="Slope">Its first derivative.</param>
/// <param name="Curvature">Its second derivative.</param>
internal readonly record struct LawTerm(double Value, double Slope, double Curvature);

/// <summary>How damage α in [0, 1] softens the film, and what it costs.</summary>
internal interface IDamageLaw
{
    /// <summary>The factor a(α) on the film's stiffness.</summary>
    LawTerm Stiffness(double damage);

    /// <summary>The energy w(α) that uniform damage dissipates per unit volume.</summary>
    LawTerm Dissipation(double damage);
}

/// <summary>The Ambrosio–Tortorelli laws: a = (1 − α)² and w = Linear α + Quadratic α².</summary>
internal sealed record StandardLaw(double Linear, double Quadratic) : IDamageLaw
{
    public static readonly StandardLaw AT1 = new(1, 0);
    public static readonly StandardLaw AT2 = new(0, 1);

    public LawTerm Stiffness(double damage) => new((1 - damage) * (1 - damage), -2 * (1 - damage), 2);

    public LawTerm Dissipation(double damage) =>
        new((Linear + (Quadratic * damage)) * damage, Linear + (2 * Quadratic * damage), 2 * Quadratic);
}
