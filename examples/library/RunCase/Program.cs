// Runs a case from a program, and checks its first bifurcation against the closed form.
//
//   scripts/package && dotnet run --project examples/library/RunCase
using ThinFilm.Hpc;

const double ClosedForm = 1.5916565;

var result = Simulation.Run(
    "examples/stiff-irreversible.toml",
    "results/run-case",
    new RunOptions { Changes = ["loading.step=0.1"], Overwrite = true }
);
double error = Math.Abs((result.FirstBifurcationLoad ?? double.NaN) - ClosedForm);
Console.WriteLine(result.Verdict);
Console.WriteLine($"The error against the closed form is {error:0.0e+0}.");
return result.Completed && error < 1e-6 ? 0 : 1;
