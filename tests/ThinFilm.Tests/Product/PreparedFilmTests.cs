namespace ThinFilm.Tests.Product;

/// <summary>Cracks before loading, regions, shear and reactions.</summary>
[Parallelizable(ParallelScope.All)]
public class PreparedFilmTests
{
    private const string TwoHalves = """
        Point(1) = {0, 0, 0, 0.07}; Point(2) = {0.5, 0, 0, 0.07}; Point(3) = {1, 0, 0, 0.07};
        Point(4) = {1, 0.5, 0, 0.07}; Point(5) = {0.5, 0.5, 0, 0.07}; Point(6) = {0, 0.5, 0, 0.07};
        For k In {1:6}
          Line(k) = {k, k % 6 + 1};
        EndFor
        Line(7) = {2, 5};
        Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1}; Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
        Physical Curve("left grip") = {6}; Physical Curve("right") = {3}; Physical Curve("seam") = {7};
        Physical Surface("Left half") = {1}; Physical Surface("right") = {2};

        """;

    private const string Bar = """
        [model]
        law = "at1"
        ell = 0.15
        lambda = inf
        poisson = 0
        edges = "free"
        [mesh]
        file = "film.msh"
        [edges]
        "left grip" = "clamped"
        right = "clamped"
        [loading]
        path = [0, 0.1]
        step = 0.1

        """;

    private static readonly string[] ElasticPlate =
    [
        "model.law=at1",
        "model.ell=0.3",
        "mesh.cells=[7, 5]",
        "loading.path=[0, 0.1]",
        "loading.step=0.1",
    ];

    // Plane stress with ν = 0.3, on a rectangle 1 by 0.7.
    [TestCase("clamped", 1, 0.5, 2)]
    [TestCase("clamped", 0, 0, 1)]
    [TestCase("sliding", 1, -0.4, 0)]
    public void ReactionsAreThoseOfTheUniformStress(string edges, double stretch, double biaxiality, double shear)
    {
        using var result = Scratch.Solve(
            "run",
            "plate",
            [
                .. ElasticPlate,
                $"model.edges={edges}",
                $"loading.stretch={stretch}",
                $"loading.biaxiality={biaxiality}",
                $"loading.shear={shear}",
            ]
        );
        var last = result.Steps[^1];
        (double xx, double yy, double xy) = (
            0.1 * (stretch + (0.3 * biaxiality)) / 0.91,
            0.1 * (biaxiality + (0.3 * stretch)) / 0.91,
            0.1 * shear / 2.6
        );
        Assert.That(
            new[] { "right_x", "right_y", "top_x", "top_y", "left_x", "bottom_y" }.Select(name =>
                last[$"reaction_{name}"]
            ),
            Is.EqualTo(new[] { 0.7 * xx, 0.7 * xy, xy, yy, -0.7 * xx, -yy }).Within(1e-12)
        );
        Assert.That(
            last["energy"],
            Is.EqualTo(0.7 * 0.05 * ((xx * stretch) + (yy * biaxiality) + (xy * shear)))
                .Within(1e-14)
                .And.EqualTo(last["homogeneous_energy"])
                .Within(1e-14)
        );
        Assert.That(result.Read("figures/reactions.svg"), Does.Contain("top, "));
    }

    // Two halves in series, one three times as thick, are 1.5 times as stiff; the thin one has 1.5 times the mean strain.
    [Test]
    public void RegionsScaleThicknessAndToughness()
    {
        using var result = Solve(
            Bar + "[regions.'left half']\nthickness = 3\n[regions.right]\ntoughness = 0.25\n",
            "loading.path=[0, 0.1, 0.34]",
            "loading.step=1"
        );
        Assert.That(
            (result.Steps[1]["reaction_right_x"], result.Steps[1]["reaction_left_grip_x"]),
            Is.EqualTo((0.075, -0.075)).Within(1e-10)
        );
        Assert.That(result.Number("damage_onset_load"), Is.EqualTo(0.5 / 1.5).Within(1e-6));
    }

    [Test]
    public void ABondFactorScalesTheFoundation()
    {
        using var bonded = Solve(
            Bar + "[regions.4]\nbond = 4\n[regions.5]\nbond = 4\n",
            "model.lambda=0.6",
            "edges.right=free"
        );
        using var shorter = Solve(Bar, "model.lambda=0.3", "edges.right=free");
        Assert.That(bonded.Steps[^1]["energy"], Is.EqualTo(shorter.Steps[^1]["energy"]).Within(1e-14));
    }

    [TestCase("curve = 'Seam'")]
    [TestCase("from = [0.3141, 0]\nto = [0.3141, 0.5]")]
    [TestCase("from = [0.5, 0]\nto = [0.5, 0.5]")]
    [TestCase("from = [0.2, -1]\nto = [0.4, 0.2]\n[[crack]]\nfrom = [0.4, 0.2]\nto = [0.9, 2]")]
    public void ACrackRightAcrossCarriesNoLoad(string crack)
    {
        using var result = Solve($"{Bar}[[crack]]\n{crack}\n", "model.residual_stiffness=1e-9");
        Assert.That((result.Steps[0]["damage_max"], result.Steps[0]["cracks"]), Is.EqualTo((1, 1)));
        Assert.That(result.Steps[^1]["reaction_right_x"], Is.LessThan(1e-7), "a sound bar gives 0.05");
    }

    // Each fragment of length s between two cracks holds ε² (s − 2Λ tanh(s/2Λ)) / 2, as ℓ tends to 0.
    [Test]
    public void CracksOnALineCutItIntoFragmentsAndResume()
    {
        using var result = new Scratch();
        string file = result.Write(
            "case.toml",
            "[model]\nlaw = 'at1'\nell = 0.001\nlambda = 0.1\nedges = 'free'\n[mesh]\nelements = 4000\n[[crack]]\nat = 0.40007\n[[crack]]\nat = 0.7\n[loading]\npath = [0, 0.2]\nstep = 0.2\n"
        );
        Command.Thinfilm(result.Arguments("run", file, "--no-report")).Expect(0);
        double held = new[] { 0.4, 0.3, 0.3 }.Sum(length => 0.02 * (length - (0.2 * Math.Tanh(length / 0.2))));
        Assert.That(
            result.Summary["crack_positions"]!.AsArray().Select(position => (double)position!),
            Is.EqualTo(new[] { 0.4, 0.7 }).Within(5e-4)
        );
        Assert.That(result.Steps[1]["energy"] - result.Steps[0]["energy"], Is.EqualTo(held).Within(2).Percent);

        string stored = result.Write(
            "stored.toml",
            Command.Python("import h5py, sys; print(h5py.File(sys.argv[1]).attrs['case'])", result.History)
        );
        Command.Thinfilm(result.Arguments("run", stored, "loading.path=[0, 0.4]", "--resume", "--no-report")).Expect(0);
        Assert.That(
            Command.Thinfilm(result.Arguments("run", file, "crack.2.at=0.8", "--resume")).Expect(2).Error,
            Does.Contain("crack.2.at was 0.7")
        );
    }

    [TestCase("[[crack]]\nfrom = [2, 0]\nto = [2, 1]", "outside the film")]
    [TestCase("[[crack]]\ncurve = 'right'", "along its edge")]
    [TestCase("[[crack]]\ncurve = 'sem'", "no such physical curve")]
    [TestCase("[[crack]]\nat = 0.5", "on a plane give from and to")]
    [TestCase("[[crack]]\ncurve = 'seam'\n[evolution]\nirreversible = false", "would heal")]
    [TestCase("[regions.left]\nbond = 2", "no such physical surface; it has")]
    [TestCase("[regions.right]\nbind = 2", "did you mean regions.right.bond")]
    public void AKeyThatSelectsNothingIsRefused(string keys, string cause)
    {
        using var result = Meshed();
        Assert.That(
            Command.Thinfilm(result.Arguments("run", result.Write("case.toml", Bar + keys))).Expect(2).Error,
            Does.Contain(cause)
        );
    }

    [TestCase("tension", 'y')]
    [TestCase("shear", 'x')]
    public void TheNotchedPlateBreaksAndItsGripsBalance(string load, char axis)
    {
        using var result = new Scratch();
        Command
            .Run(
                "gmsh",
                "-2",
                "-clscale",
                "5",
                Path.Combine(Command.Root, "examples/notched-plate/plate.geo"),
                "-o",
                result.PathOf("plate.msh")
            )
            .Expect(0);
        Command
            .Thinfilm(
                result.Arguments(
                    "run",
                    $"notched-plate/{load}",
                    $"mesh.file={result.PathOf("plate.msh")}",
                    "model.ell=0.1",
                    "loading.path=[0, 2.5]",
                    "loading.step=0.25",
                    "--no-report"
                )
            )
            .Expect(0);
        double[] top = [.. result.Steps.Select(step => step[$"reaction_top_{axis}"])];
        Assert.That(result.Steps.Select(step => -step[$"reaction_bottom_{axis}"]), Is.EqualTo(top).Within(1e-7));
        Assert.That(top[^1], Is.LessThan(0.5 * top.Max()));
    }

    private static Scratch Meshed()
    {
        var scratch = new Scratch();
        Command.Run("gmsh", "-2", scratch.Write("film.geo", TwoHalves), "-o", scratch.PathOf("film.msh")).Expect(0);
        return scratch;
    }

    private static Scratch Solve(string text, params string[] changes)
    {
        var scratch = Meshed();
        Command
            .Thinfilm(scratch.Arguments("run", scratch.Write("case.toml", text), [.. changes, "--no-report"]))
            .Expect(0);
        return scratch;
    }
}
