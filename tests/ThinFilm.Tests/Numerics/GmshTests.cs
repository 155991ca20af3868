using System.Text;
using ThinFilm.Hpc;
using ThinFilm.Hpc.Evolution;
using ThinFilm.Hpc.Fem.Meshes;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Interop.Mpi;

namespace ThinFilm.Tests.Numerics;

public class GmshTests : InProcess
{
    private const string Square = """
        Point(1) = {0, 0, 0, 0.4}; Point(2) = {1, 0, 0, 0.4}; Point(3) = {1, 1, 0, 0.4}; Point(4) = {0, 1, 0, 0.4};
        Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
        Curve Loop(1) = {1, 2, 3, 4}; Plane Surface(1) = {1};
        Physical Curve("Grips", 1) = {2, -4};

        """;

    private const string WithSurface = Square + "Physical Surface(\"film\") = {1};\n";
    private const string UnitNodes = "1 0 0 0;2 1 0 0;3 1 1 0;4 0 1 0";
    private const string UnitCells = "1 2 2 1 1 1 2 3;2 2 2 1 1 1 3 4";

    // What Gmsh is told before it saves each form. Debian's aborts on going back to the first order, hence two runs.
    private static readonly (string Name, string Commands)[][] Runs =
    [
        [
            ("plain", ""),
            ("parametric", "Mesh.SaveParametric = 1;"),
            ("all", "Mesh.SaveParametric = 0; Mesh.SaveAll = 1;"),
            ("partitioned", "Mesh.SaveAll = 0; Mesh.PartitionCreateGhostCells = 1; PartitionMesh 3;"),
            ("seams", "Mesh.PartitionOldStyleMsh2 = 0;"),
        ],
        [("second", "SetOrder 2;"), ("incomplete", "Mesh.SecondOrderIncomplete = 1; SetOrder 3;")],
    ];

    private static readonly Dictionary<string, EdgeCondition> Conditions = new()
    {
        ["held"] = EdgeCondition.Clamped,
        ["slides"] = EdgeCondition.Sliding,
        ["loose"] = EdgeCondition.Free,
    };

    [Test]
    public void EveryFormOfARandomGeometryGivesItsLengthsAndOneEnergy([Range(1, 8)] int seed)
    {
        var geometry = new RandomGeometry(new Random(seed), quadrilaterals: seed % 3 == 0);
        using var scratch = new Scratch();
        foreach (var forms in Runs)
        {
            Save(scratch, geometry.Script, forms);
        }

        var reference = Read(scratch.PathOf("plain-4.1-0.msh"));
        double held = Energy(reference, Conditions);
        double free = Energy(reference, []);
        Assert.That(free, Is.InRange(0.01 * held, 0.99 * held), "the conditions must matter");

        string[] files = Directory.GetFiles(scratch.Root, "*.msh");
        Assert.That(files, Has.Length.EqualTo(4 * Runs.Sum(forms => forms.Length)));
        foreach (string file in files)
        {
            var mesh = Read(file);
            Assert.That(mesh.Points, Has.Length.EqualTo(reference.Points.Length), file);
            Assert.That(Areas(mesh), Has.Length.EqualTo(reference.Triangles.Length / 3).And.All.Positive, file);
            if (Path.GetFileName(file).StartsWith("all-2.2", StringComparison.Ordinal))
            {
                var names = geometry.Curves.Select(c => c.Name).Concat(geometry.Surfaces.Select(s => s.Name));
                Assert.That(mesh.LostGroups, Is.EquivalentTo(names), file);
                Assert.That(mesh.Groups.Keys.Concat(mesh.Regions.Keys), Is.Empty, file);
                Assert.That(Energy(mesh, []), Is.EqualTo(free).Within(1e-10 * free), file);
                continue;
            }

            Assert.That(mesh.Warnings.Concat(mesh.LostGroups), Is.Empty, file);
            AssertGroups(mesh, geometry, file);
            Assert.That(Energy(mesh, Conditions), Is.EqualTo(held).Within(1e-10 * held), file);
        }
    }

    [Test]
    public void WhatMeshioWritesGivesTheSameEnergy()
    {
        const string Script = """
            import meshio, os, sys
            os.chdir(sys.argv[1])
            mesh = meshio.read('plain-2.2-0.msh', 'gmsh')
            bare = meshio.read('plain-4.1-0.msh', 'gmsh')
            bare = meshio.Mesh(bare.points, [('triangle', bare.cells_dict['triangle'])])
            for binary in (False, True):
                bare.write(f'bare-{binary}.msh', 'gmsh', binary=binary)
                mesh.write(f'grouped-{binary}.msh', 'gmsh22', binary=binary)
            """;
        var geometry = new RandomGeometry(new Random(20), quadrilaterals: false);
        using var scratch = new Scratch();
        Save(scratch, geometry.Script, [("plain", "")]);
        Command.Python(Script, scratch.Root);
        double free = Energy(Read(scratch.PathOf("plain-4.1-0.msh")), []);
        Assert.That(File.ReadAllText(scratch.PathOf("bare-False.msh")), Does.Not.Contain("$Entities"));
        foreach (string binary in new[] { "False", "True" })
        {
            var bare = Read(scratch.PathOf($"bare-{binary}.msh"));
            Assert.That(Energy(bare, []), Is.EqualTo(free).Within(1e-10 * free));
            Assert.That(bare.Warnings, Is.Empty);
            AssertGroups(Read(scratch.PathOf($"grouped-{binary}.msh")), geometry, binary);
        }
    }

    [TestCase("film.inp", "Abaqus")]
    [TestCase("film.xdmf", "XDMF")]
    public void TheConversionThatIsAdvisedWorks(string name, string format)
    {
        const string Script = """
            import meshio, sys
            points = [[0., 0.], [1., 0.], [1., 1.], [0., 1.]]
            meshio.Mesh(points, [('triangle', [[0, 1, 2], [0, 2, 3]])]).write(sys.argv[1])
            """;
        using var scratch = new Scratch();
        Command.Python(Script, scratch.PathOf(name));
        byte[] bytes = File.ReadAllBytes(scratch.PathOf(name));
        Assert.That(Refusal(bytes), Does.Contain(format), "known by its content alone");

        string advice = Refusal(bytes, name).Split('"')[1];
        Command.Python($"import os, sys; os.chdir(sys.argv[1]); {advice}", scratch.Root);
        Assert.That(Areas(Read(scratch.PathOf("converted.msh"))), Is.EqualTo(new[] { 0.5, 0.5 }));
    }

    [TestCase("CDF", "film.dat", "Exodus")]
    [TestCase("?HDF", "film.exo", "Exodus")]
    [TestCase(Square, "film.geo", "a geometry for Gmsh")]
    [TestCase("$MeshFormat\n4 0 8\n$EndMeshFormat\n", "film.msh", "version \"4\"")]
    [TestCase("$NOD\n0\n$ENDNOD\n", "film.msh", "version 1")]
    [TestCase("x,y\n", "film.msh", "not a Gmsh mesh")]
    [TestCase("\n", "film.msh", "is empty")]
    public void OtherFilesAreNamed(string text, string name, string cause) =>
        Assert.That(Refusal(Encoding.UTF8.GetBytes(text), name), Does.Contain(cause));

    [TestCase(Square, "-2", "no cells")]
    [TestCase("", "-2", "no cells")]
    [TestCase("SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 1, 1, 1};\n", "-3", "three-dimensional")]
    [TestCase(WithSurface + "Rotate {{1, 0, 0}, {0, 0, 0}, Pi / 2} {Surface{1};}\n", "-2", "plane z = constant")]
    public void UnsupportedMeshesAreRefusedByCause(string geometry, string dimension, string cause) =>
        Assert.That(Refusal(Meshed(geometry, dimension)), Does.Contain(cause));

    [TestCase(UnitNodes, "1 2 2 1 1 1 2 3;2 2 2 1 1 1 2 4", "an inverted cell")]
    [TestCase(UnitNodes + ";5 -1 2 0", UnitCells + ";3 2 2 1 1 1 3 5", "an inverted cell")]
    [TestCase(UnitNodes, "1 3 2 1 1 1 3 2 4", "an inverted cell")]
    [TestCase(UnitNodes + ";5 2 0 0", UnitCells + ";3 2 2 1 1 1 2 5", "a degenerate cell")]
    [TestCase(UnitNodes, "1 2 2 1 1 1 3 9", "line 13, in $Elements: an element uses node 9")]
    [TestCase(UnitNodes, "1 2 2 1 1 1 2 3 4", "wrong number of values")]
    [TestCase(UnitNodes, "1 2 2 1 1 1 2", "ends before")]
    [TestCase(UnitNodes, "1 2 2000000000 1 1 1 2 3", "more than the file can hold")]
    [TestCase(UnitNodes + ";4 0 2 0", UnitCells, "node 4 is defined twice")]
    [TestCase(UnitNodes + ";5 0,5 2 0", UnitCells, "\"0,5\" should be a number")]
    [TestCase("1 0 0 0;2 nan 0 0;3 1 1 0;4 0 1 0", UnitCells, "not a number")]
    public void DamagedMeshesAreRefusedByCause(string nodes, string elements, string cause) =>
        Assert.That(Refusal(Version2(nodes, elements)), Does.Contain(cause));

    [Test]
    public void NoCutOrChangedByteCrashesTheReader([Values("msh22", "msh41")] string format, [Values] bool binary)
    {
        string encoding = $"Mesh.Binary = {(binary ? 1 : 0)};\n";
        byte[] whole = Meshed(WithSurface + encoding, "-2", "-part", "2", "-format", format);
        var random = new Random(1);
        int nodes = whole.AsSpan().IndexOf("$Nodes"u8);
        int end = whole.AsSpan().IndexOf("$EndElements"u8) + "$EndElements".Length;
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        const int Trials = 300;
        for (int trial = 0; trial < Trials; trial++)
        {
            Assert.That(Refusal(whole[..random.Next(nodes, end)]), Does.Contain("cut short"));
            byte[] changed = [.. whole];
            changed[random.Next(changed.Length)] = (byte)random.Next(256);
            try
            {
                Assert.That(Areas(GmshFile.Read("film.msh", changed)), Is.All.Positive);
            }
            catch (InputException refusal)
            {
                Assert.That(refusal.Message, Does.StartWith("film.msh: ").And.Not.Contain("\n"));
            }
        }

        Assert.That(GC.GetAllocatedBytesForCurrentThread() - allocated, Is.LessThan(Trials * 1_000_000));
    }

    [Test]
    public void OneFileOfASplitMeshIsNotTakenForTheFilm([Values("msh22", "msh41")] string format)
    {
        using var scratch = new Scratch();
        string geometry = scratch.Write("film.geo", WithSurface);
        Command.Run("gmsh", geometry, "-2", "-part", "2", "-part_split", "-format", format).Expect(0);
        byte[] first = File.ReadAllBytes(scratch.PathOf("film_1.msh"));
        string said = format == "msh41" ? Refusal(first) : GmshFile.Read("film.msh", first).Warnings[0];
        Assert.That(said, Does.Contain("only partition 1"));
        Assert.That(Refusal(File.ReadAllBytes(scratch.PathOf("film_2.msh"))), Does.Contain("only partition 2"));
    }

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

    private static void AssertGroups(Triangulation mesh, RandomGeometry geometry, string form)
    {
        double Length(int from, int to) =>
            double.Hypot(
                mesh.Points[2 * to] - mesh.Points[2 * from],
                mesh.Points[(2 * to) + 1] - mesh.Points[(2 * from) + 1]
            );
        Assert.That(mesh.Groups, Has.Count.EqualTo(2 * geometry.Curves.Count), form);
        Assert.That(mesh.Regions, Has.Count.EqualTo(2 * geometry.Surfaces.Count), form);
        var outline = mesh.WithEdges(EdgeCondition.Free, Conditions).Edges;
        foreach ((string name, int number, double length) in geometry.Curves)
        {
            Assert.That(mesh.Groups[name], Is.SameAs(mesh.Groups[$"{number}"]), form);
            double inGroup = mesh.Groups[name].Sum(edge => Length(edge.Item1, edge.Item2));
            Assert.That(inGroup, Is.EqualTo(length).Within(1e-10), $"{name} in {form}");
            if (Conditions.TryGetValue(name, out var condition))
            {
                var edges = outline.Where(edge => edge.Condition == condition);
                Assert.That(edges.Sum(edge => Length(edge.From, edge.To)), Is.EqualTo(length).Within(1e-10), form);
            }
        }

        double[] areas = Areas(mesh);
        foreach ((string name, int number, double area) in geometry.Surfaces)
        {
            Assert.That(mesh.Regions[name], Is.SameAs(mesh.Regions[$"{number}"]), form);
            Assert.That(mesh.Regions[name].Sum(cell => areas[cell]), Is.EqualTo(area).Within(1e-10), form);
        }
    }

    /// <summary>At equilibrium, under a load too small to damage the film.</summary>
    private static double Energy(Triangulation mesh, Dictionary<string, EdgeCondition> conditions)
    {
        const double Load = 0.1;
        var model = Stiff with { Dimension = 2, Law = StandardLaw.AT1, Poisson = 0.3 };
        var whole = mesh.WithEdges(EdgeCondition.Free, conditions);
        using var energy = new FilmEnergy(model, new MeshPart(whole, Ranks.Self));
        using var evolver = new Evolver(energy, new EvolutionSettings(), new());
        double[] state = evolver.Advance(evolver.Start(), Load).Checkpoint.State;
        return energy.Evaluate(Load, state, new double[state.Length]);
    }

    private static double[] Areas(Triangulation mesh)
    {
        var whole = new WholeMesh(2, 3, mesh.Points, mesh.Triangles, []);
        return [.. Enumerable.Range(0, whole.CellCount).Select(whole.SignedMeasure)];
    }

    // One run of Gmsh saves many forms, since starting it takes longer than meshing.
    private static void Save(Scratch scratch, string geometry, (string Name, string Commands)[] forms)
    {
        List<string> script = [geometry, "Mesh 2;"];
        foreach ((string name, string commands) in forms)
        {
            script.Add(commands);
            foreach ((string version, int binary) in new[] { ("2.2", 0), ("2.2", 1), ("4.1", 0), ("4.1", 1) })
            {
                script.Add($"Mesh.MshFileVersion = {version}; Mesh.Binary = {binary};");
                script.Add($"Save \"{name}-{version}-{binary}.msh\";");
            }
        }

        Command.Run("gmsh", scratch.Write("film.geo", string.Join('\n', script) + "\n"), "-").Expect(0);
    }

    private static byte[] Meshed(string geometry, params string[] options)
    {
        using var scratch = new Scratch();
        string file = scratch.PathOf("film.msh");
        Command.Run("gmsh", [scratch.Write("film.geo", geometry), .. options, "-o", file]).Expect(0);
        return File.ReadAllBytes(file);
    }

    /// <summary>A text file of version 2.2, from rows that are parted by semicolons.</summary>
    private static byte[] Version2(string nodes, string elements)
    {
        static string Section(string name, string rows) =>
            $"${name}\n{rows.Split(';').Length}\n{rows.Replace(';', '\n')}\n$End{name}\n";
        return Encoding.UTF8.GetBytes(
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + Section("Nodes", nodes) + Section("Elements", elements)
        );
    }

    private static byte[] Bytes(object value, bool bigEndian)
    {
        byte[] bytes = value switch
        {
            int integer => BitConverter.GetBytes(integer),
            ulong size => BitConverter.GetBytes(size),
            double real => BitConverter.GetBytes(real),
            _ => Encoding.UTF8.GetBytes((string)value),
        };
        if (value is not string && bigEndian == BitConverter.IsLittleEndian)
        {
            Array.Reverse(bytes);
        }

        return bytes;
    }

    private static Triangulation Read(string path) => GmshFile.Read(path, File.ReadAllBytes(path));

    private static string Refusal(byte[] bytes, string name = "film.msh") =>
        Assert.Throws<InputException>(() => GmshFile.Read(name, bytes))!.Message;
}
