namespace ThinFilm.Hpc.Mechanics.Survey;

/// <summary>Tells notches from the other bays of an outline, such as the inner corner of an L.</summary>
internal static class Notches
{
    private const double Degree = Math.PI / 180;

    /// <summary>A smaller turn is rounding on a straight side.</summary>
    private const double Straight = 0.05 * Degree;

    /// <summary>A bay that turns further than an L's right angle has sides that face each other.</summary>
    private const double FacingTurn = 100 * Degree;

    /// <summary>A more open bay is a notch if it is cut into a side, and turns by more than this.</summary>
    private const double DentTurn = 25 * Degree;

    /// <summary>A side goes on past a bay if it turns by less than this, which is halfway to an L's corner.</summary>
    private const double SameSideTurn = 45 * Degree;

    /// <summary>The edges of each notch.</summary>
    public static IEnumerable<RimEdge[]> Of(Topology mesh, RimEdge[] outline)
    {
        RimEdge Edge(int k) => outline[(k + outline.Length) % outline.Length];
        double TurnInto(int k) => Turn(mesh.Along(Edge(k - 1)), mesh.Along(Edge(k)));

        // A bay runs from one outward corner to the next.
        int[] corners = [.. Enumerable.Range(0, outline.Length).Where(k => TurnInto(k) > Straight)];
        for (int corner = 0; corner < corners.Length; corner++)
        {
            int first = corners[corner];
            int end = corner + 1 < corners.Length ? corners[corner + 1] : corners[0] + outline.Length;
            double inward = -Enumerable.Range(first + 1, end - first - 1).Sum(TurnInto);
            double past = mesh.Along(Edge(first - 1)).TurnTo(mesh.Along(Edge(end)));
            bool isCutIntoSide = inward > DentTurn && Math.Abs(past) < SameSideTurn;
            if (inward > FacingTurn || isCutIntoSide)
            {
                yield return [.. Enumerable.Range(first, end - first).Select(Edge)];
            }
        }
    }

    /// <summary>At the tip of a slit the outline doubles back, and rounding would decide to which side.</summary>
    private static double Turn(Spot from, Spot to)
    {
        double turn = from.TurnTo(to);
        return turn > Math.PI - Straight ? -Math.PI : turn;
    }
}
