using ThinFilm.Hpc.Evolution;
using ThinFilm.Hpc.Fem.Meshes;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Interop.Mpi;
using static ThinFilm.Tests.Support.GmshFiles;

namespace ThinFilm.Tests.Numerics;

/// <summary>Every form in which a mesh is saved or converted gives the same film.</summary>
public class GmshFormTests : InProcess
{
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
}
