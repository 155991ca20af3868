using ThinFilm.Hpc.Mechanics;

namespace ThinFilm.Hpc.Cases;

/// <summary>The [model] section.</summary>
internal static class ModelKeys
{
    private static readonly Allowed Positive = Allowed.Between(1e-6, 1e6);

    private enum Law
    {
        At2,
        At1,
    }

    public static FilmModel Read(CaseReader reader)
    {
        var substrate = reader.Choice("model.substrate", Substrate.Stiff);
        if (substrate == Substrate.Stiff)
        {
            reader.Forbid("model.rho", "a stiff substrate has no rho; remove it, or set model.substrate = \"compliant\"");
        }

        var model = new FilmModel
        {
            Substrate = substrate,
            Law = reader.Choice("model.law", Law.At2) == Law.At1 ? StandardLaw.AT1 : StandardLaw.AT2,
            Ell = reader.Number("model.ell", Positive),
            Lambda = reader.Number("model.lambda", new(value => Positive.Accepts(value) || double.IsPositiveInfinity(value), $"{Positive.Description}, or inf")),
            Rho = substrate == Substrate.Compliant ? reader.Number("model.rho", Positive) : 0,
            Edges = reader.Choice("model.edges", EdgeCondition.Clamped),
            ResidualStiffness = reader.Number("model.residual_stiffness", Allowed.Between(0, 1), 0),
        };
        if (model.Edges == EdgeCondition.Free && model.FoundationStiffness == 0)
        {
            reader.Fault("model.edges", "with free edges and lambda = inf nothing holds or loads the film; clamp the edges, or give lambda a finite value");
        }

        return model;
    }
}
