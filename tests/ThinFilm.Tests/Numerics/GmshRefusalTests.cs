using System.Text;
using ThinFilm.Hpc;
using ThinFilm.Hpc.Fem.Meshes;
using static ThinFilm.Tests.Support.GmshFiles;

namespace ThinFilm.Tests.Numerics;

/// <summary>Files that are no usable mesh are refused by their true cause.</summary>
public class GmshRefusalTests : InProcess
{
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
}
