using ThinFilm.Hpc.Archive;

namespace ThinFilm.Hpc.Cases;

/// <summary>Puts a library user's damage law into a case.</summary>
internal static class CustomLaw
{
    private const double Step = 1e-5;

    public static Case Apply(Case settings, IDamageLaw law)
    {
        if (settings.Specimen is not null)
        {
            throw new InputException(
                "a [specimen] is scaled by the constants of AT1 or AT2, so a law of your own needs a [model]"
            );
        }

        double[] samples = [.. Enumerable.Range(1, 19).Select(k => k / 20.0)];
        string[] faults =
        [
            .. Check(nameof(law.Stiffness), law.Stiffness, samples).Take(1),
            .. Check(nameof(law.Dissipation), law.Dissipation, samples).Take(1),
        ];

        // The stored case names the law by its values, so that no other law can resume the result.
        string fingerprint = Names.Fingerprint(
            string.Join(' ', samples.Select(at => $"{law.Stiffness(at).Value:e9} {law.Dissipation(at).Value:e9}"))
        );
        settings.Resolved.Values["model.law"] = $"custom {fingerprint}";
        return faults.Length == 0
            ? settings with
            {
                Model = settings.Model with { Law = law },
            }
            : throw new InputException(faults);
    }

    private static IEnumerable<string> Check(string name, Func<double, LawTerm> term, double[] samples)
    {
        foreach (double at in samples)
        {
            foreach (
                var (derivative, given, of) in new (string, double, Func<LawTerm, double>)[]
                {
                    ("slope", term(at).Slope, near => near.Value),
                    ("curvature", term(at).Curvature, near => near.Slope),
                }
            )
            {
                double expected = (of(term(at + Step)) - of(term(at - Step))) / (2 * Step);
                if (!(Math.Abs(given - expected) <= 1e-4 * (1 + Math.Abs(expected))))
                {
                    yield return $"the damage law's {name} gives a {derivative} of {given:g6} at damage {at}, where finite differences give {expected:g6}";
                }
            }
        }
    }
}
