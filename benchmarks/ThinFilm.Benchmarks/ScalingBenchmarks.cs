using static ThinFilm.Benchmarks.Timing;

namespace ThinFilm.Benchmarks;

/// <summary>The product against itself: more elements, more ranks, more cases, and proofs on and off.</summary>
internal static class ScalingBenchmarks
{
    public static void Elements()
    {
        using var shell = new Processes();
        var (small, large) = Sizes(
            shell,
            3,
            elements =>
                shell.Thinfilm(
                    1,
                    "run",
                    "stiff-irreversible",
                    $"{elements}",
                    $"mesh.elements={elements}",
                    "loading.path=[1.7, 2]",
                    "loading.adaptive=false",
                    "loading.step=0.05"
                ),
            10_000,
            100_000
        );
        Report(
            "10,000 to 100,000 elements, time",
            $"{small.Seconds:0.0} s and {large.Seconds:0.0} s",
            large.Seconds / small.Seconds,
            12,
            atMost: true
        );
        Report(
            "10,000 to 100,000 elements, memory",
            $"{small.Megabytes:0} MB and {large.Megabytes:0} MB",
            large.Megabytes / small.Megabytes,
            12,
            atMost: true
        );
        Require(
            Math.Abs(shell.Column("10000", "cone_eigenvalue")[^1] - shell.Column("100000", "cone_eigenvalue")[^1])
                < 1e-4,
            "the cone eigenvalues agree"
        );
    }

    public static void Proofs()
    {
        using var shell = new Processes();
        double[] seconds = Medians(
            3,
            () => shell.Thinfilm(1, "run", "stiff-irreversible", "with"),
            () => shell.Thinfilm(1, "run", "stiff-irreversible", "without", "stability.prove=false")
        );
        Report(
            "proofs",
            $"with {seconds[0]:0.00} s, without {seconds[1]:0.00} s",
            seconds[0] / seconds[1],
            2,
            atMost: true
        );
        Require((int)shell.Summary("with")["unproved_steps"]! == 0, "every step is proved");
    }

    public static void Sweep()
    {
        using var shell = new Processes();
        string[] uneven =
        [
            "sweep.model.ell={ from = 0.1, to = 0.3, count = 10 }",
            "sweep.model.lambda={ from = 0.2, to = 0.4, count = 5 }",
            "sweep.mesh.elements=[30, 60, 120, 300]",
        ];
        CompareRanks("sweep of 200 uneven cases", 1.8, shell, ranks =>
            shell.Thinfilm(ranks, "sweep", "sweep", ranks == 1 ? "one" : "two", uneven)
        );
        Require(
            File.ReadAllText(shell.PathOf("one/cases.csv")) == File.ReadAllText(shell.PathOf("two/cases.csv")),
            "the results are identical"
        );
        var (few, many) = Sizes(
            shell,
            1,
            cases =>
                shell.Thinfilm(
                    1,
                    "sweep",
                    "sweep",
                    $"{cases}",
                    $"sweep.model.lambda.count={cases / 5}",
                    "mesh.elements=10",
                    "loading.path=[0, 0.2]"
                ),
            200,
            2000
        );
        Report(
            "sweep memory, 200 to 2,000 cases",
            $"{few.Megabytes:0} MB and {many.Megabytes:0} MB, {1e3 * many.Seconds / 2000:0} ms a case",
            many.Megabytes / few.Megabytes,
            1.2,
            atMost: true
        );
    }

    public static void Ranks()
    {
        using var shell = new Processes { OnOneThread = true };
        string[] changes =
        [
            "mesh.cells=[310, 215]",
            "loading.path=[0.5, 1]",
            "loading.adaptive=false",
            "loading.step=0.1",
            "evolution.irreversible=false",
        ];
        CompareRanks("200,000 unknowns, 6 steps with spectra", 1.5, shell, ranks =>
            shell.Thinfilm(ranks, "run", "plate", $"{ranks}", changes)
        );
        Require(
            Math.Abs(shell.Column("1", "bifurcation_eigenvalue")[^1] - shell.Column("2", "bifurcation_eigenvalue")[^1])
                < 1e-8,
            "the eigenvalues agree to 1e-8"
        );
    }

    public static void Million()
    {
        using var shell = new Processes();
        double seconds = Medians(1, () =>
            shell.Thinfilm(
                2,
                "run",
                "plate",
                "large",
                "mesh.cells=[690, 483]",
                "loading.path=[0, 0.1]",
                "loading.adaptive=false",
                "loading.step=0.1"
            )
        )[0];
        Report(
            "1,000,000 unknowns, 2 steps with both spectra",
            $"{seconds:0} s on two ranks, at most 2 × {shell.PeakMegabytes:0} MB, against 12 GiB",
            2 * shell.PeakMegabytes / (12 * 1024),
            1,
            atMost: true
        );
    }

    /// <summary>The square's cracks grow with its area. The small disc is nearly all rim, so the large one has more for its size.</summary>
    public static void Area()
    {
        CompareAreas("a square", size =>
            [
                "model.lambda=0.12",
                "model.edges=sliding",
                "mesh.shape=rectangle",
                $"mesh.size=[{size}, {size}]",
                $"mesh.cells=[{50 * size}, {50 * size}]",
                "loading.path=[0.4, 0.8]",
                "imperfection.toughness={ kind = 'random', amplitude = 0.1, correlation_length = 0.1, seed = 1 }",
            ]
        );
        CompareAreas("a disc", size => [$"mesh.size={size}", $"mesh.cells={52 * size}"]);
    }

    public static void LongFilm()
    {
        using var shell = new Processes();
        var (tenth, whole) = Sizes(
            shell,
            1,
            length =>
                shell.Thinfilm(
                    1,
                    "run",
                    "long-film",
                    $"{length}",
                    $"model.ell={1.0 / length}",
                    $"model.lambda={10.0 / length}",
                    $"imperfection.toughness.correlation_length={5.0 / length}",
                    $"mesh.elements={8 * length}"
                ),
            500,
            5000
        );
        int Cracks(string length) => (int)shell.Summary(length)["final_cracks"]!;
        Console.WriteLine(
            $"films 500 and 5,000 ℓ long: {Cracks("500")} and {Cracks("5000")} cracks, {tenth.Seconds:0.0} s and {whole.Seconds:0.0} s, {tenth.Megabytes:0} MB and {whole.Megabytes:0} MB"
        );
        Require(Cracks("5000") >= 200, "the long film has at least 200 cracks");
    }

    // Virtual cores can share a physical one, so two unrelated jobs show what the machine allows at the time.
    private static void CompareRanks(string work, double target, Processes shell, Action<int> solve)
    {
        using var other = new Processes();
        static void Probe(Processes own) => own.Thinfilm(1, "run", "stiff-irreversible", "probe");
        double[] seconds = Medians(
            3,
            () => solve(1),
            () => solve(2),
            () => Probe(shell),
            () => Parallel.Invoke(() => Probe(shell), () => Probe(other))
        );
        Report(
            work,
            $"one rank {seconds[0]:0.0} s, two {seconds[1]:0.0} s (two unrelated jobs gain {2 * seconds[2] / seconds[3]:0.00})",
            seconds[0] / seconds[1],
            target
        );
    }

    /// <param name="changes">To the case of the crack network, for a width of 1 or 2.</param>
    private static void CompareAreas(string plane, Func<int, string[]> changes)
    {
        using var shell = new Processes();
        var (small, large) = Sizes(
            shell,
            3,
            size => shell.Thinfilm(1, "run", "disc", $"{size}", [.. PeerBenchmarks.Network, .. changes(size)]),
            1,
            2
        );
        double Length(string size) => shell.Column(size, "crack_length")[^1];
        Report(
            $"{plane} with four times the area",
            $"{small.Seconds:0.0} s and {large.Seconds:0.0} s, for cracks {Length("1"):0.0} and {Length("2"):0.0} long",
            large.Seconds / small.Seconds
        );
    }

    private static (Cost Small, Cost Large) Sizes(Processes shell, int rounds, Action<int> solve, int small, int large)
    {
        var megabytes = new Dictionary<int, double>();
        Action At(int size) =>
            () =>
            {
                solve(size);
                megabytes[size] = shell.PeakMegabytes;
            };
        double[] seconds = Medians(rounds, At(small), At(large));
        return (new(seconds[0], megabytes[small]), new(seconds[1], megabytes[large]));
    }

    private readonly record struct Cost(double Seconds, double Megabytes);
}
