using ThinFilm.Interop.Mpi;

namespace ThinFilm.Interop.Petsc;

/// <summary>A Gmsh file as DMPlex reads it. Unless its dimension is 2, the lists are empty.</summary>
/// <param name="Points">x, y and z of each vertex.</param>
/// <param name="TaggedEdges">Two vertices and a physical tag for each.</param>
internal sealed record GmshMesh(int Dimension, double[] Points, int[] Triangles, int[] TaggedEdges);

/// <summary>PETSc's DMPlex, for triangle meshes.</summary>
internal static unsafe class Plex
{
    public static GmshMesh ReadGmsh(string path)
    {
        Lists lists = default;
        try
        {
            Shim.Check(Shim.tf_plex_read_gmsh(path, &lists));
            return new GmshMesh(lists.Dimension, Copy<double>(lists.Points, lists.PointCount), Copy<int>(lists.Cells, lists.CellCount), Copy<int>(lists.Others, lists.OtherCount));
        }
        finally
        {
            _ = Shim.tf_lists_destroy(&lists);
        }
    }

    /// <summary>Collective. Gives this rank the vertices that it owns, and every cell that touches them, with some that do not.</summary>
    public static (int[] OwnedVertices, int[] Cells) Partition(Ranks ranks, double[] points, int[] triangles)
    {
        Lists lists = default;
        try
        {
            Shim.Check(Shim.tf_plex_partition(ranks.Handle, ranks.IsRoot ? points.Length / 2 : 0, points, ranks.IsRoot ? triangles.Length / 3 : 0, triangles, &lists));
            return (Copy<int>(lists.Others, lists.OtherCount), Copy<int>(lists.Cells, lists.CellCount));
        }
        finally
        {
            _ = Shim.tf_lists_destroy(&lists);
        }
    }

    private static T[] Copy<T>(nint values, int count)
        where T : unmanaged => new ReadOnlySpan<T>((void*)values, count).ToArray();

    /// <summary>TfLists in plex.c.</summary>
    internal readonly record struct Lists(nint Points, nint Cells, nint Others, int PointCount, int CellCount, int OtherCount, int Dimension);
}
