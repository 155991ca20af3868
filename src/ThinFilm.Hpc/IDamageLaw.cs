namespace ThinFilm.Hpc;

/// <summary>
/// How damage α in [0, 1] softens the film, and what it costs. The derivatives must be exact, since the verdicts rest on
/// them; they are checked against finite differences before a run.
/// </summary>
public interface IDamageLaw
{
    /// <summary>The factor a(α) on the film's stiffness: 1 when sound, and not negative.</summary>
    LawTerm Stiffness(double damage);

    /// <summary>The energy w(α) that uniform damage dissipates per unit volume.</summary>
    LawTerm Dissipation(double damage);
}

/// <summary>A function of damage at one point, with its first two derivatives.</summary>
/// <param name="value">The function.</param>
/// <param name="slope">Its first derivative.</param>
/// <param name="curvature">Its second derivative.</param>
public readonly struct LawTerm(double value, double slope, double curvature)
{
    /// <summary>The function.</summary>
    public double Value { get; } = value;

    /// <summary>Its first derivative.</summary>
    public double Slope { get; } = slope;

    /// <summary>Its second derivative.</summary>
    public double Curvature { get; } = curvature;

    internal void Deconstruct(out double function, out double first, out double second) =>
        (function, first, second) = (Value, Slope, Curvature);
}
