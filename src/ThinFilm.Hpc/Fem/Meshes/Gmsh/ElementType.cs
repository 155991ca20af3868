namespace ThinFilm.Hpc.Fem.Meshes.Gmsh;

/// <summary>One of Gmsh's types of element. At every order, the corners come first among its nodes.</summary>
internal readonly record struct ElementType(int Corners, int Nodes)
{
    // Gmsh's numbers for orders 1 to 10. An incomplete cell has nodes on its edges only.
    private static readonly int[] Lines = [1, 8, 26, 27, 28, 62, 63, 64, 65, 66];
    private static readonly int[] Triangles = [2, 9, 21, 23, 25, 42, 43, 44, 45, 46];
    private static readonly int[] IncompleteTriangles = [2, 9, 20, 22, 24, 52, 53, 54, 55, 56];
    private static readonly int[] Quadrilaterals = [3, 10, 36, 37, 38, 47, 48, 49, 50, 51];
    private static readonly int[] IncompleteQuadrilaterals = [3, 16, 39, 40, 41, 57, 58, 59, 60, 61];

    private static readonly Dictionary<int, ElementType> Known = Tabulate();

    public int Dimension => Math.Min(Corners - 1, 2);

    public static ElementType Of(int number, MshCursor cursor)
    {
        if (Known.TryGetValue(number, out var type))
        {
            return type;
        }

        throw IsSolid(number)
            ? cursor.Fault("has three-dimensional cells; draw the film as a surface, and mesh it with gmsh -2")
            : cursor.Fault($"is damaged, or has elements of type {number}, which are no triangles or quadrilaterals");
    }

    // Tetrahedra, hexahedra, prisms and pyramids.
    private static bool IsSolid(int number) =>
        number
            is (>= 4 and <= 7)
                or (>= 11 and <= 14)
                or (>= 17 and <= 19)
                or (>= 29 and <= 33)
                or (>= 71 and <= 75)
                or (>= 79 and <= 83)
                or (>= 90 and <= 132);

    private static Dictionary<int, ElementType> Tabulate()
    {
        const int Point = 15;
        var types = new Dictionary<int, ElementType> { [Point] = new(1, 1) };
        for (int order = 1; order <= Lines.Length; order++)
        {
            types[Lines[order - 1]] = new(2, order + 1);
            types[Triangles[order - 1]] = new(3, (order + 1) * (order + 2) / 2);
            types[IncompleteTriangles[order - 1]] = new(3, 3 * order);
            types[Quadrilaterals[order - 1]] = new(4, (order + 1) * (order + 1));
            types[IncompleteQuadrilaterals[order - 1]] = new(4, 4 * order);
        }

        return types;
    }
}
