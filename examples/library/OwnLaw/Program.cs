// A bar in traction with a damage law of one's own: a = (1 − α)^n and w = α. While its damage is uniform, its
// bifurcation load ε solves (n + 1) / (1 − α) = π²ℓ², where (1 − α)^(n − 1) = 2 / (n ε²).
//
//   scripts/package && dotnet run --project examples/library/OwnLaw
using ThinFilm.Hpc;

const double N = 3;

double soundness = (N + 1) / (Math.PI * Math.PI);
double closedForm = Math.Sqrt(2 / (N * Math.Pow(soundness, N - 1)));
var options = new RunOptions
{
    DamageLaw = new PowerLaw(N),
    Changes = ["loading.path=[0, 2.2]", "loading.step=0.1"],
    Overwrite = true,
};
var result = Simulation.Run("examples/at1-bar.toml", "results/own-law", options);
double error = Math.Abs((result.FirstBifurcationLoad ?? double.NaN) - closedForm);
Console.WriteLine(result.Verdict);
Console.WriteLine($"The error against the closed form is {error:0.0e+0}.");
return result.Completed && error < 1e-6 ? 0 : 1;

internal sealed class PowerLaw(double n) : IDamageLaw
{
    public LawTerm Stiffness(double damage) =>
        new(Math.Pow(1 - damage, n), -n * Math.Pow(1 - damage, n - 1), n * (n - 1) * Math.Pow(1 - damage, n - 2));

    public LawTerm Dissipation(double damage) => new(damage, 1, 0);
}
