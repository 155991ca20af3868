using static ThinFilm.Benchmarks.Processes;
using static ThinFilm.Benchmarks.Timing;

namespace ThinFilm.Benchmarks;

/// <summary>The product beside the tools in benchmarks/peers. Where a contestant can use one core or two, its better time counts.</summary>
internal static class PeerBenchmarks
{
    public static void Alglib()
    {
        using var shell = new Processes();
        string peer = shell.PathOf("alglib_film");
        shell.Run("g++", "-O3", "-march=native", "-Wall", "-Wextra", "-Werror", "benchmarks/peers/alglib_film.cpp", "-lalglib", "-o", peer);
        foreach (var (kind, target) in new[] { ("irreversible", 8), ("reversible", 4) })
        {
            string printed = "";
            double[] seconds = Medians(
                3,
                () => printed = shell.Run(peer, kind),
                () => shell.Thinfilm(1, "run", $"stiff-{kind}", "ours", "mesh.elements=100", "loading.path=[0, 4]"),
                () => shell.Run(peer, kind, "preconditioned"));
            Report($"ALGLIB, {kind}", $"peer {seconds[0]:0.00} s (with a diagonal preconditioner {seconds[2]:0.00} s), ours {seconds[1]:0.00} s", seconds[0] / seconds[1], target);
            Require(Worst(SecondNumbers(printed).Take(159), shell.Column("ours", "energy")) < 1e-8, "energies agree to 1e-8 up to the first bifurcation, past which the peer goes astray");
        }
    }

    public static void Auto()
    {
        using var shell = new Processes();
        const string Peer = "benchmarks/peers/auto/run";
        shell.Run(Peer, "build", shell.PathOf("auto"));
        (double theirs, double ours) = (0, 0);
        foreach (string film in new[] { "stiff", "compliant" })
        {
            string printed = "";
            Action OnThreads(int threads) => () => printed = shell.Run("env", $"OMP_NUM_THREADS={threads}", Peer, film, shell.PathOf("auto"));
            double[] seconds = Medians(3, OnThreads(1), OnThreads(2), () => shell.Thinfilm(1, "map", $"{film}-reversible", "ours", "map.depth=1"));
            (theirs, ours) = (theirs + Math.Min(seconds[0], seconds[1]), ours + seconds[2]);
            double[] events = [.. shell.Summary("ours")["branches"]!.AsArray().SelectMany(branch => branch![(int)branch["id"]! == 0 ? "bifurcations" : "folds"]!.AsArray()).Select(load => (double)load!)];
            double[] found = SecondNumbers(printed);
            Require(Apart(found, events) < 1e-4 && Apart(events, found) < 1e-4, $"{film}: the {found.Length} bifurcations and folds agree to 1e-4");
        }

        Report("AUTO-07p, both films", $"peer {theirs:0.00} s, ours {ours:0.00} s", theirs / ours, 5);
    }

    public static void Dolfinx()
    {
        using var shell = new Processes();
        string[] changes =
        [
            "evolution.kick=false", "stability.spectra=false", "evolution.tolerance=1e-6", "evolution.cutbacks=0", "model.ell=0.04", "model.lambda=0.15", "mesh.cells=52", "loading.path=[0.5, 1]",
            "model.residual_stiffness=1e-6", "imperfection.toughness={ kind = 'cosine', amplitude = 0.1, mode = [5.3, 4.1] }",
        ];
        string printed = "";
        Action Ours(int ranks) => () => shell.Thinfilm(ranks, "run", "disc", "ours", changes);
        Action Peer(int ranks) => () => printed = shell.Run(OnRanks(ranks, "/usr/bin/python3", "benchmarks/peers/dolfinx_film.py", shell.PathOf("ours/history.h5"), shell.PathOf("peer")));

        // The peer takes its mesh from our history, and compiles its forms on first use.
        shell.Thinfilm(1, "run", "disc", "ours", [.. changes, "loading.path=[0.5, 0.55]"]);
        Peer(1)();
        double[] seconds = Medians(3, Ours(1), Ours(2), Peer(1), Peer(2));
        Report("DOLFINx, crack network", $"peer {seconds[2]:0.0} s and {seconds[3]:0.0} s on one and two ranks, ours {seconds[0]:0.0} s and {seconds[1]:0.0} s", seconds[2..].Min() / seconds[..2].Min(), 3);
        (double[] energies, double[] own) = (SecondNumbers(printed), shell.Column("ours", "energy"));
        int sound = shell.Column("ours", "cracks").Count(cracks => cracks == 0);
        Require(Worst(energies.Take(sound), own) < 1e-6, $"energies agree to 1e-6 on the {sound} steps before the first crack");
        Require(Math.Abs((energies[^1] / own[^1]) - 1) < 0.1, $"the two networks, different local minima, end with energies {energies[^1]:0.0000} and {own[^1]:0.0000}");
    }

    private static double[] SecondNumbers(string printed) => [.. printed.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => Number(line.Split(' ')[1]))];

    private static double Worst(IEnumerable<double> a, double[] b) => a.Zip(b, (x, y) => Math.Abs(x - y)).Max();

    private static double Apart(double[] from, double[] to) => from.Max(load => to.Min(other => Math.Abs(load - other)));
}
