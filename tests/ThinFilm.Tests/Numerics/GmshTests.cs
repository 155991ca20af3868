using ThinFilm.Hpc.Fem.Meshes;
using static ThinFilm.Tests.Support.GmshFiles;

namespace ThinFilm.Tests.Numerics;

/// <summary>What the reader makes of the nodes, cells and groups in a file.</summary>
public class GmshTests : InProcess
{
    [Test]
    public void NodesAndCellsKeepTheOrderOfTheFileWhateverTheirTags()
    {
        const string Nodes = "70 1 1 0;5 9 9 9;9000000000000 0 0 0;2 0 1 0;11 1 0 0";
        const string Elements = "8 1 2 -1 1 11 70;9 1 2 0 2 5 70;7 2 0 11 70 9000000000000;3 2 0 70 9000000000000 2";
        var mesh = GmshFile.Read("film.msh", Version2(Nodes, Elements));
        Assert.That(mesh.Points, Is.EqualTo(new[] { 1, 1, 0, 0, 0, 1, 1, 0 }));
        Assert.That(mesh.Triangles, Is.EqualTo(new[] { 3, 0, 1, 0, 2, 1 }));
        Assert.That(mesh.Groups.Keys, Is.EqualTo(new[] { "1" }));
        Assert.That(mesh.Groups["1"], Is.EqualTo(new[] { (0, 3) }));
        Assert.That(string.Concat(mesh.Notes), Does.Contain("1 triangle was turned").And.Contain("1 node was"));
    }

    [Test]
    public void EitherByteOrderIsRead([Values("2.2", "4.1")] string version, [Values] bool bigEndian)
    {
        object[] Sizes(params ulong[] values) => [.. values.Cast<object>()];
        object[] version2 =
        [
            "$Nodes\n3\n",
            1,
            0.0,
            0.0,
            0.0,
            2,
            2.0,
            0.0,
            0.0,
            3,
            0.0,
            3.0,
            0.0,
            "\n$EndNodes\n",
            "$Elements\n1\n",
            2,
            1,
            2,
            1,
            7,
            1,
            1,
            2,
            3,
            "\n$EndElements\n",
        ];
        object[] version4 =
        [
            "$Nodes\n",
            .. Sizes(1, 3, 1, 3),
            2,
            1,
            0,
            .. Sizes(3, 1, 2, 3),
            0.0,
            0.0,
            0.0,
            2.0,
            0.0,
            0.0,
            0.0,
            3.0,
            0.0,
            "\n$EndNodes\n",
            "$Elements\n",
            .. Sizes(1, 1, 1, 1),
            2,
            1,
            2,
            .. Sizes(1, 1, 1, 2, 3),
            "\n$EndElements\n",
        ];
        object[] values =
        [
            $"$MeshFormat\n{version} 1 8\n",
            1,
            "\n$EndMeshFormat\n",
            .. version == "2.2" ? version2 : version4,
        ];
        var mesh = GmshFile.Read("film.msh", [.. values.SelectMany(value => Bytes(value, bigEndian))]);
        Assert.That(mesh.Points, Is.EqualTo(new[] { 0, 0, 2, 0, 0, 3 }));
        Assert.That(mesh.Triangles, Is.EqualTo(new[] { 0, 1, 2 }));
    }

    // A dart, a corner of 180 degrees, and a square, for which either diagonal would do.
    [TestCase("1 0 0 0;2 3 -0.2 0;3 2.9 0 0;4 3 0.2 0")]
    [TestCase("1 0 0 0;2 0 -0.1 0;3 3 0 0;4 0 0.1 0")]
    [TestCase(UnitNodes)]
    public void AQuadrilateralIsSplitSoundlyAndAlikeHoweverItIsListed(string nodes)
    {
        foreach (string corners in new[] { "1 2 3 4", "2 3 4 1", "4 3 2 1", "3 2 1 4" })
        {
            var mesh = GmshFile.Read("film.msh", Version2(nodes, $"1 3 0 {corners}"));
            var diagonal = mesh.Triangles[..3].Intersect(mesh.Triangles[3..]);
            Assert.That(diagonal, Is.EquivalentTo(new[] { 0, 2 }), corners);
            Assert.That(mesh.Notes, Has.One.Contains("1 quadrilateral was split"));
        }
    }

    [Test]
    public void EveryOrderOfCellGivesItsCorners([Values] bool incomplete)
    {
        using var scratch = new Scratch();
        var saves = Enumerable.Range(2, 9).Select(order => $"SetOrder {order}; Save \"{order}.msh\";\n");
        string geometry =
            WithSurface
            + """
                Point(5) = {2, 0, 0}; Line(5) = {2, 5}; Line(6) = {5, 3}; Curve Loop(2) = {5, 6, -2};
                Plane Surface(2) = {2}; Physical Surface("tip") = {2};
                Transfinite Curve{:} = 2; Transfinite Surface{1, 2}; Recombine Surface{1}; Mesh 2;

                """
            + $"Mesh.SecondOrderIncomplete = {(incomplete ? 1 : 0)};\n"
            + string.Concat(saves);
        Command.Run("gmsh", scratch.Write("film.geo", geometry), "-").Expect(0);
        for (int order = 2; order <= 10; order++)
        {
            var mesh = Read(scratch.PathOf($"{order}.msh"));
            Assert.That(Areas(mesh), Is.EqualTo(new[] { 0.5, 0.5, 0.5 }));
            Assert.That(mesh.Notes, Has.One.Contains("2 cells were of second or higher order"));
        }
    }

    [Test]
    public void IgnoredContentIsListedInOneWarning()
    {
        byte[] file = Meshed(WithSurface + "Periodic Curve{2} = {-4}; Physical Point(\"probe\") = {1};\n", "-2");
        var mesh = GmshFile.Read("film.msh", [.. file, .. "$NodeData\n0\n$EndNodeData\n"u8]);
        string warning = mesh.Warnings.Single();
        Assert.That(warning, Does.Match(@"^the .*\$Periodic.*\$NodeData.*physical points \(probe\)\.$"));
    }

    [Test]
    public void ASurfaceThatWasNotSavedAndACurveThatWasNotEmbeddedAreWarnedOf()
    {
        const string Beside = """
            Point(5) = {2, 0, 0}; Line(5) = {2, 5}; Line(6) = {5, 3}; Curve Loop(2) = {5, 6, -2};
            Plane Surface(2) = {2};
            Point(7) = {0.2, 0.4, 0}; Point(8) = {0.7, 0.4, 0}; Line(7) = {7, 8}; Physical Curve("crack") = {7};

            """;
        var mesh = GmshFile.Read("film.msh", Meshed(WithSurface + Beside, "-2"));
        Assert.That(mesh.Warnings, Has.One.Contains("no cells for 1 surface").And.One.Contains("curves: crack."));
        Assert.That(mesh.Groups.Keys, Is.EquivalentTo(new[] { "1", "grips" }));
        Assert.That(mesh.LostGroups, Is.EqualTo(new[] { "crack" }));
    }

    [Test]
    public void AmbiguousNamesAreWarnedOf()
    {
        byte[] names = [.. "$PhysicalNames\n3\n1 1 \"Side\"\n1 2 \"side\"\n1 3 \"4\"\n$EndPhysicalNames\n"u8];
        string lines = ";3 1 1 1 1 2;4 1 1 2 2 3;5 1 1 3 3 4;6 1 1 4 4 1";
        var mesh = GmshFile.Read("film.msh", [.. Version2(UnitNodes, UnitCells + lines), .. names]);
        Assert.That(mesh.Groups.Keys, Is.EquivalentTo(new[] { "1", "2", "3", "4" }));
        Assert.That(mesh.Groups["4"], Is.SameAs(mesh.Groups["3"]));
        Assert.That(mesh.Warnings, Has.One.Contains("only by their numbers").And.One.Contains("taken as the name"));
    }
}
