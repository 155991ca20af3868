using System.Text;

namespace ThinFilm.Tests.Support;

/// <summary>
/// A polygon for Gmsh, cut into two surfaces by a chord, with a point and a line beside it. Its physical groups have
/// random numbers and signs, and the numbers are small, so that they collide with those of entities and partitions.
/// </summary>
internal sealed class RandomGeometry
{
    private const int Sides = 8;
    private const int Chord = Sides + 1;

    private readonly Random random;
    private readonly (double X, double Y)[] corners;
    private readonly StringBuilder script = new();

    public RandomGeometry(Random random, bool quadrilaterals)
    {
        this.random = random;
        corners = [.. Enumerable.Range(0, Sides).Select(Corner)];
        Draw();
        NameCurves();
        NameSurfaces();
        script.AppendLine(quadrilaterals ? "Recombine Surface{1, 2};" : "");
    }

    public string Script => script.ToString();

    /// <summary>The groups "held", "slides" and "loose" share out the outline; "rim" is all of it.</summary>
    public List<(string Name, int Number, double Length)> Curves { get; } = [];

    public List<(string Name, int Number, double Area)> Surfaces { get; } = [];

    private (double X, double Y) Corner(int k)
    {
        (double sine, double cosine) = double.SinCosPi(2 * (k + (0.4 * random.NextDouble())) / Sides);
        double radius = 0.45 + (0.1 * random.NextDouble());
        return (radius * cosine, radius * sine);
    }

    private void Draw()
    {
        for (int k = 0; k < Sides; k++)
        {
            Add($"Point({k + 1}) = {{{corners[k].X:r}, {corners[k].Y:r}, 0, 0.17}};");
        }

        for (int k = 1; k <= Sides; k++)
        {
            Add($"Line({k}) = {{{k}, {(k % Sides) + 1}}};");
        }

        Add($"Line({Chord}) = {{1, 5}};");
        Add($"Curve Loop(1) = {{1, 2, 3, 4, -{Chord}}}; Plane Surface(1) = {{1}};");
        string loop = random.Next(2) == 0 ? $"5, 6, 7, 8, {Chord}" : $"-{Chord}, -8, -7, -6, -5";
        Add($"Curve Loop(2) = {{{loop}}}; Plane Surface(2) = {{2}};");
        Add("Point(20) = {2, 0, 1, 1}; Point(21) = {2, 1, 1, 1}; Line(20) = {20, 21};");
    }

    private void NameCurves()
    {
        int[] lines = Shuffled(Sides);
        (string Name, int[] Lines)[] groups =
        [
            ("held", lines[..3]),
            ("slides", lines[3..5]),
            ("loose", lines[5..]),
            ("rim", lines),
            ("cut", [Chord]),
        ];
        foreach (var ((name, members), number) in groups.Zip(Shuffled(groups.Length + 1)))
        {
            Add($"Physical Curve(\"{name}\", {number}) = {{{Signed(members)}}};");
            Curves.Add((name, number, members.Sum(Length)));
        }
    }

    private void NameSurfaces()
    {
        double first = Area([0, 1, 2, 3, 4]);
        double second = Area([4, 5, 6, 7, 0]);
        (string Name, int[] Members, double Area)[] groups =
        [
            ("north", [1], first),
            ("south", [2], second),
            ("film", [1, 2], first + second),
        ];
        foreach (var ((name, members, area), number) in groups.Zip(Shuffled(groups.Length + 1)))
        {
            Add($"Physical Surface(\"{name}\", {number}) = {{{Signed(members)}}};");
            Surfaces.Add((name, number, area));
        }
    }

    private double Length(int line)
    {
        var from = corners[line == Chord ? 0 : line - 1];
        var to = corners[line == Chord ? 4 : line % Sides];
        return double.Hypot(to.X - from.X, to.Y - from.Y);
    }

    private double Area(int[] polygon) =>
        polygon
            .Select((corner, k) => (From: corners[corner], To: corners[polygon[(k + 1) % polygon.Length]]))
            .Sum(side => 0.5 * ((side.From.X * side.To.Y) - (side.To.X * side.From.Y)));

    private int[] Shuffled(int count)
    {
        int[] numbers = [.. Enumerable.Range(1, count)];
        random.Shuffle(numbers);
        return numbers;
    }

    private string Signed(int[] tags) => string.Join(", ", tags.Select(tag => random.Next(2) == 0 ? tag : -tag));

    private void Add(string line) => script.AppendLine(line);
}
