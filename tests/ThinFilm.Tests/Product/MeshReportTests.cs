using ThinFilm.Hpc;
using ThinFilm.Hpc.Cases;
using ThinFilm.Hpc.Fem.Meshes;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Hpc.Mechanics.Survey;

namespace ThinFilm.Tests.Product;

/// <summary>What the user is told of a plane mesh.</summary>
public class MeshReportTests : InProcess
{
    private const string Model = """
        model = { law = "at1", ell = 0.25, lambda = 0.3 }
        loading = { path = [0, 0.1], step = 0.1 }

        """;

    private const string Coating = """
        [specimen]
        modulus = "150 GPa"
        thickness = "80 nm"
        length = "20 um"
        strength = "1.5 GPa"
        toughness = "35 J/m^2"
        layer_shear_modulus = "0.4 GPa"
        layer_thickness = "0.5 um"
        [loading]
        path = ["0 %", "1 %"]
        step = "1 %"

        """;

    private const string NotchedStrip = """
        Point(1) = {0, 0, 0, H}; Point(2) = {0.495, 0, 0, h}; Point(3) = {0.5, 0.1, 0, h}; Point(4) = {0.505, 0, 0, h};
        Point(5) = {1, 0, 0, H}; Point(6) = {1, 0.24, 0, H}; Point(7) = {0.5, 0.24, 0, h}; Point(8) = {0, 0.24, 0, H};
        For k In {1:8}
          Line(k) = {k, k % 8 + 1};
        EndFor
        Curve Loop(1) = {1:8}; Plane Surface(1) = {1};
        Physical Surface("film") = {1}; Physical Curve("ends") = {5, 8};

        """;

    private const string FromFile = "[mesh]\nfile = \"film.msh\"\n";

    /// <summary>Four squares by four, with node 5 j + i at (i, j) / 4.</summary>
    private static readonly Triangulation Square = Triangulation.Rectangle(1, 1, 4, 4);

    [TestCase("rectangle")]
    [TestCase("disc")]
    public void AShapeIsDescribedAsItsTrianglesWouldBe(string shape)
    {
        var built = Case.From(CaseDocument.Parse($"{Model}[mesh]\nshape = \"{shape}\"\ncells = 5\n", "case.toml"));
        var surveyed = Read(built.Mesh.Plane!.Value);
        Assert.That(built.Notes[0].Split(':', 2)[1], Is.EqualTo(surveyed.Notes[0].Split(':', 2)[1]));
        Assert.That(surveyed.Warnings, Is.Empty);
    }

    [Test]
    public void AHoleIsCountedAndWarnedOfUntilItIsNamed()
    {
        var holed = Without((1, 1));
        holed.Groups["1"] = [(6, 7), (7, 12), (11, 12), (6, 11)];
        Assert.That(Read(holed).Warnings.Single(), Does.Contain("only by default").And.Contain(": 1 of edge"));
        Assert.That(Read(holed, "model.edges=free").Warnings, Is.Empty);
        Assert.That(Read(holed, "edges.1=clamped").Warnings, Is.Empty);
        Assert.That(
            Read(holed, "edges.1=free").Notes[0],
            Is.EqualTo("The mesh is 1 by 1: 30 triangles in 1 piece, with 1 hole. Length of edge: 4 clamped, 1 free.")
        );
    }

    [Test]
    public void NotchesAndSlitsAreToldFromAnInnerCorner()
    {
        static double Opening(Triangulation mesh)
        {
            var survey = new MeshSurvey(mesh);
            return survey.Length(survey.Openings);
        }

        Assert.That(Opening(Without((2, 2), (2, 3), (3, 2), (3, 3))), Is.Zero, "an L");
        Assert.That(Opening(Without((1, 0), (1, 1))), Is.EqualTo(1.25).Within(1e-12), "a slot");

        double[] dented = [.. Square.Points];
        dented[(2 * 2) + 1] = 0.15;
        double flanks = 2 * double.Hypot(0.25, 0.15);
        Assert.That(Opening(new(dented, Square.Triangles, [])), Is.EqualTo(flanks).Within(1e-12), "an open V");

        // The cells to the right of node 2 get a copy of it.
        int[] parted = [.. Square.Triangles.Select((node, k) => node == 2 && k / 6 == 2 ? 25 : node)];
        var slit = new Triangulation([.. Square.Points, 0.5, 0], parted, []);
        Assert.That(Opening(slit), Is.EqualTo(0.5).Within(1e-12), "a slit");
        Assert.That(Read(slit).Notes[0], Does.Contain("no holes").And.Contain("0.5 lines slits"));
    }

    [TestCase(4, "doubled nodes")]
    [TestCase(3, "do not match")]
    public void PiecesThatTouchAreWarnedOf(int rows, string how)
    {
        var other = Triangulation.Rectangle(1, 1, 2, rows);
        Assert.That(Read(Beside(other, 1, 0)).Warnings.Single(), Does.Contain("2 pieces").And.Contain(how));
        Assert.That(Read(Beside(other, 1.01, 0)).Warnings, Is.Empty);
    }

    [TestCase(0.05, 0.4, 0.3)]
    [TestCase(1, 0, 0)]
    [TestCase(1, 0.99, 0.99)]
    public void OverlapIsRefused(double side, double x, double y) =>
        Assert.That(Refusal(Beside(Triangulation.Rectangle(side, side, 4, 4), x, y)), Does.Contain("cells overlap"));

    [Test]
    public void APieceThatNothingHoldsIsWarnedOf()
    {
        var apart = Beside(Square, 2, 0);
        apart.Groups["1"] = Square.Groups["left"];
        string[] changes = ["model.edges=free", "edges.1=clamped"];
        Assert.That(Read(apart, changes).Warnings, Is.Empty);
        Assert.That(Read(apart, [.. changes, "model.lambda=inf"]).Warnings.Single(), Does.Contain("the piece at (2"));
    }

    [Test]
    public void AKeyMustSelectSomething()
    {
        var mesh = Without();
        mesh.Groups["1"] = [(6, 7)];
        mesh.Groups["2"] = [(0, 1)];
        mesh.Groups["3"] = [(0, 1), (1, 2), (2, 7)];
        Assert.That(Refusal(mesh, "edges.1=free"), Does.Contain("[[crack]] with curve = \"1\""));
        Assert.That(Read(mesh, "edges.2=free", "edges.3=sliding").Warnings, Has.Some.Contains("set again by edges.3"));
        Assert.That(Read(mesh, "edges.3=sliding", "edges.2=free").Warnings.Single(), Does.Contain("1 of its 3"));
    }

    [Test]
    public void TheUnitThatIsAdvisedScalesTheMeshAndEndsTheWarning()
    {
        var strip = new Triangulation(Triangulation.Rectangle(0.02, 0.002, 4, 4).Points, Square.Triangles, []);
        var bare = Read(Coating, strip);
        Assert.That(bare.Warnings.Single(), Does.Contain("400 nm across").And.Contain("mesh.unit = \"mm\""));
        Assert.That(bare.Resolved.Values.Keys, Does.Not.Contain("mesh.unit"));

        var scaled = Read(Coating, strip, "mesh.unit=mm");
        Assert.That(scaled.Warnings, Is.Empty);
        Assert.That(scaled.Notes[0], Does.Contain("20 µm by 2 µm").And.Contain("44 µm free"));
        var settings = scaled.Mesh;
        double[] widths = [settings.Box[0].High, settings.Plane!.Value.Box[0].High, settings.Build().Points.Max()];
        Assert.That(widths, Is.All.EqualTo(1).Within(1e-12));

        Assert.That(() => Read(Coating, strip, "mesh.unit=nm"), Throws.Exception.Message.Contains("speck"));
        Assert.That(() => Read(Coating, strip, "mesh.unit=GPa"), Throws.Exception.Message.Contains("unit of length"));
        Assert.That(Refusal(strip, "mesh.unit=mm"), Does.Contain("scaled units"));
        var line = CaseDocument.Parse(Coating, "case.toml").With(["mesh.unit=mm"]);
        Assert.That(() => Case.From(line), Throws.Exception.Message.Contains("set mesh.file"));
    }

    [Test]
    public void CracksAreJudgedByTheirOwnCells()
    {
        var even = Triangulation.Rectangle(1, 0.1, 20, 5);
        double[] points = [.. even.Points.Select((value, k) => k % 2 == 0 ? Math.Pow(value, 3) : value)];

        // Reversed, so that it is not taken for a built-in rectangle.
        var mesh = new WholeMesh(2, 3, points, [.. even.Triangles.Reverse()], []);
        string? Warning(int column)
        {
            double[] damage = [.. Enumerable.Range(0, mesh.NodeCount).Select(node => node % 21 == column ? 1.0 : 0)];
            double size = PlanePattern.CrackCellSize(mesh, damage);
            return Resolution.Warning(Stiff with { Ell = 0.04 }, mesh, irreversible: true, peakDamage: 1, size);
        }

        Assert.That(Warning(3), Does.StartWith("the far field").And.Not.Contain("under-resolved"));
        Assert.That(Warning(17), Does.StartWith("cracks are under-resolved").And.Contain("the far field"));
    }

    [Test]
    public void AGradedMeshResumesBitForBitAndFollowingItsAdviceEndsTheWarning()
    {
        static Scratch Meshed(double far)
        {
            var scratch = new Scratch();
            scratch.Write("case.toml", Model + FromFile);
            string geometry = FormattableString.Invariant($"H = {far}; h = 0.02;\n") + NotchedStrip;
            Command.Run("gmsh", scratch.Write("film.geo", geometry), "-2", "-o", scratch.PathOf("film.msh")).Expect(0);
            return scratch;
        }

        static string Run(Scratch result, params string[] changes)
        {
            string[] usual = ["model.ell=0.06", "model.lambda=0.4", "model.edges=free", "edges.ends=clamped"];
            string[] all = [.. usual, "--no-report", .. changes];
            Command.Thinfilm(result.Arguments("run", result.PathOf("case.toml"), all)).Expect(0);
            return string.Join('\n', result.Summary["warnings"]!.AsArray());
        }

        using var whole = Meshed(0.12);
        using var resumed = Meshed(0.12);
        string warnings = Run(whole, "loading.path=[0, 0.9]");
        Assert.That(warnings, Does.Contain("far field").And.Contain("0.02 wide").And.Not.Contain("under-resolved"));
        Run(resumed, "loading.path=[0, 0.8]");
        Assert.That(resumed.Steps[^1]["cracks"], Is.EqualTo(1));
        Assert.That(Run(resumed, "loading.path=[0, 0.9]", "--resume"), Is.EqualTo(warnings));
        Results.AssertIdentical(whole.Out, resumed.Out);

        using var refined = Meshed(0.02);
        Assert.That(Run(refined), Is.Empty);
    }

    [Test]
    public void ContentThatIsLostOrUnusedIsNamed()
    {
        using var scratch = new Scratch();
        var document = CaseDocument.Load(scratch.Write("case.toml", Model + FromFile));
        string geometry = scratch.Write(
            "film.geo",
            """
            SetFactory("OpenCASCADE");
            Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {1, 0, 0, 1, 1}; Coherence;
            Physical Surface("soft") = {1}; Physical Surface("hard") = {2}; Physical Curve("base") = {1};
            Recombine Surface{1};

            """
        );
        void Mesh(params string[] options) =>
            Command.Run("gmsh", [geometry, "-2", .. options, "-o", scratch.PathOf("film.msh")]).Expect(0);

        Mesh();
        var read = Case.From(document);
        Assert.That(read.Notes, Has.Some.Contains("quadrilateral"));
        Assert.That(read.Warnings.Single(), Does.Contain("2 physical surfaces (soft, hard)"));

        Mesh("-save_all", "-format", "msh22");
        Assert.That(Case.From(document).Warnings, Has.Some.Contains("base"));
        var naming = document.With(["edges.base=free"]);
        Assert.That(() => Case.From(naming), Throws.Exception.Message.Contains("-save_all"));
    }

    [Test]
    public void TheReportDrawsEdgesByConditionAndOlderHistoriesStillReport()
    {
        using var result = Scratch.Solve(
            "run",
            "plate",
            "mesh.cells=4",
            "loading.path=[0, 0.1]",
            "loading.step=0.1",
            "model.edges=clamped",
            "edges.top=free",
            "edges.bottom=sliding"
        );
        Assert.That(result.Read("report.html"), Does.Contain("id=\"edges\"").And.Contain(">sliding<"));
        const string CountAndDrop = """
            import h5py, numpy, sys
            with h5py.File(sys.argv[1], 'r+') as f:
                print(f['mesh/edges'].shape, numpy.bincount(f['mesh/edge_conditions']))
                del f['mesh/edges'], f['mesh/edge_conditions']
            """;
        Assert.That(Command.Python(CountAndDrop, result.History), Is.EqualTo("(16, 2) [8 4 4]"));
        Command.Thinfilm("report", result.Out).Expect(0);
        Assert.That(result.Read("report.html"), Does.Not.Contain("id=\"edges\""));
    }

    private static Triangulation Without(params (int Column, int Row)[] squares)
    {
        var kept = Square.Triangles.Chunk(6).Where((_, k) => !squares.Contains((k % 4, k / 4)));
        return new Triangulation(Square.Points, [.. kept.SelectMany(nodes => nodes)], []);
    }

    private static Triangulation Beside(Triangulation other, double x, double y) =>
        new(
            [.. Square.Points, .. other.Points.Select((value, k) => value + (k % 2 == 0 ? x : y))],
            [.. Square.Triangles, .. other.Triangles.Select(node => node + (Square.Points.Length / 2))],
            []
        );

    private static string Refusal(Triangulation mesh, params string[] changes) =>
        Assert.Throws<InputException>(() => Read(mesh, changes))!.Message;

    private static Case Read(Triangulation mesh, params string[] changes) => Read(Model, mesh, changes);

    /// <summary>Through a file of version 2.2, with the groups whose names are numbers.</summary>
    private static Case Read(string head, Triangulation mesh, params string[] changes)
    {
        string[] nodes =
        [
            .. mesh.Points.Chunk(2).Select((at, k) => FormattableString.Invariant($"{k + 1} {at[0]} {at[1]} 0")),
        ];
        var lines = mesh
            .Groups.Where(group => group.Key.All(char.IsAsciiDigit))
            .SelectMany(group =>
                group.Value.Select(edge => $"1 2 {group.Key} {group.Key} {edge.Item1 + 1} {edge.Item2 + 1}")
            );
        var cells = mesh.Triangles.Chunk(3).Select(cell => $"2 2 9 9 {cell[0] + 1} {cell[1] + 1} {cell[2] + 1}");
        string[] elements = [.. lines.Concat(cells).Select((text, k) => $"{k + 1} {text}")];
        using var scratch = new Scratch();
        scratch.Write(
            "film.msh",
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                + $"$Nodes\n{nodes.Length}\n{string.Join('\n', nodes)}\n$EndNodes\n"
                + $"$Elements\n{elements.Length}\n{string.Join('\n', elements)}\n$EndElements\n"
        );
        return Case.From(CaseDocument.Load(scratch.Write("case.toml", head + FromFile)).With(changes));
    }
}
