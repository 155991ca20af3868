using ThinFilm.Hpc.Equilibrium;
using ThinFilm.Hpc.Fem;
using ThinFilm.Hpc.Fem.Meshes;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Hpc.Stability;
using ThinFilm.Interop;
using ThinFilm.Interop.Mpi;

namespace ThinFilm.Benchmarks;

/// <summary>The default cone solver, started cold, against the paper's projection on homogeneous states of the stiff film.</summary>
internal static class ConeBenchmark
{
    public static void Run()
    {
        NativeRuntime.Start();
        using var energy = new FilmEnergy(
            new FilmModel { Ell = 0.158114, Lambda = 0.34 },
            new MeshPart(WholeMesh.Line(100, 1, EdgeCondition.Clamped), Ranks.Self)
        );
        using var workspace = new Workspace(energy);
        var pencil = new Pencil(workspace, ModeNorm.L2);
        using var spectrum = new BifurcationSpectrum(pencil, StabilityAnalyzer.ModesForConeStarts);
        var (search, projection) = (new ConeSearch(pencil, spectrum), new ConeProjection(pencil));
        var rows = new List<(double Fast, double Slow, double Excess, double Residual)>();
        foreach (double load in Enumerable.Range(1, 14).Select(k => k / 4.0))
        {
            pencil.MoveTo(
                load,
                Array.ConvertAll(energy.Traits.IsBounded, damage => damage ? load * load / (2 + (load * load)) : 0),
                null
            );
            var modes = spectrum.Least(pencil.Free, 0);
            (Eigenpair best, Eigenpair local) = (modes[0], modes[0]);
            double fast = Timing.Medians(21, () => best = search.Minimize(modes, null))[0];
            double slow = Timing.Medians(1, () => local = projection.Minimize(modes[0]))[0];
            rows.Add((fast, slow, (local.Value / best.Value) - 1, projection.Residual(best.Vector)));
        }

        (double total, double baseline) = (rows.Sum(row => row.Fast), rows.Sum(row => row.Slow));
        Timing.Report(
            "cone solver, 14 loads, 100 linear elements",
            $"projection {baseline:0.00} s, default {1e3 * total:0.0} ms",
            baseline / total,
            100
        );
        Timing.Require(
            rows.All(row => row.Residual <= ConeProjection.Tolerance),
            $"the default meets the same tolerance, with residuals up to {rows.Max(row => row.Residual):0e+0}"
        );
        Timing.Require(
            rows.All(row => row.Excess > -1e-10),
            $"the default is never higher; projection is over 1 % higher at {rows.Count(row => row.Excess > 0.01)} loads, by up to {rows.Max(row => row.Excess):0%}"
        );
    }
}
