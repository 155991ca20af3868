using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Fem.Meshes;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Interop.Mpi;

namespace ThinFilm.Tests.Numerics;

public class CrackLogTests : InProcess
{
    private const double Ell = 0.04;

    [TestCase(40)]
    [TestCase(120)]
    public void AJunctionIsNoWideBandButABlobIs(int cells)
    {
        using var film = Plane(cells);
        double[] sound = new double[film.Mesh.NodeCount];
        double[] cross = Damage(film, (x, y) => Math.Min(Math.Abs(x - 0.5), Math.Abs(y - 0.5)));
        double[] blob = Damage(film, (x, y) => double.Hypot(x - 0.5, y - 0.5) - (3 * Ell));
        Assert.That(film.Widening.HasWideBand(cross, sound), Is.False);
        Assert.That(film.Widening.HasWideBand(blob, sound), Is.True);
        Assert.That(film.Widening.HasWideBand(blob, initial: blob), Is.False);
    }

    [Test]
    public void OnAPlaneACrackThatGrowsIsNewAndItsLengthNeverFalls()
    {
        using var film = Plane(100);
        double[] Notch(double length) => Damage(film, (x, y) => double.Hypot(x - 0.5, Math.Max(y - length, 0)));
        var log = new CrackLog(film);
        log.Pass(0, Notch(0.3));
        Assert.That((log.ShowsNewCrack(Notch(0.5)), log.ShowsNewCrack(Notch(0.31))), Is.EqualTo((true, false)));

        var twins = CrackPattern.None.Follow(film, Damage(film, (x, _) => Math.Abs(Math.Abs(x - 0.5) - 0.1)));
        var joined = twins.Follow(film, Damage(film, (x, _) => Math.Abs(x - 0.5) - 0.1));
        Assert.That(
            new[] { twins.Count, twins.Length, joined.Count, joined.Length },
            Is.EqualTo(new[] { 2, 2, 1, 2 }).Within(1e-9)
        );
    }

    [Test]
    public void OnALineOnlyACrackBeyondTheInitialOnesIsNew()
    {
        using var film = Create(WholeMesh.Line(200, 2, EdgeCondition.Clamped));
        double[] Cracks(params double[] places) => Damage(film, (x, _) => places.Min(place => Math.Abs(x - place)));
        var log = new CrackLog(film);
        log.Pass(0, Cracks(0.6));
        Assert.That((log.ShowsNewCrack(Cracks(0.2, 0.6)), log.ShowsNewCrack(Cracks(0.6))), Is.EqualTo((true, false)));
    }

    [Test]
    public void CracksWhoseValleyFillsHaveMergedAndStayCounted()
    {
        var apart = CrackPattern.None.FollowOnLine([0, 0.9, 0.5, 0.5, 0.89, 0], width: 2);
        var filled = apart.FollowOnLine([0, 0.9, 0.85, 0.85, 0.89, 0], width: 2);
        Assert.That((apart.Count, apart.Merged, filled.Count, filled.Merged), Is.EqualTo((2, false, 2, true)));
    }

    private static Film Plane(int cells) =>
        Create(
            Triangulation
                .Rectangle(1, 1, cells, cells)
                .WithEdges(EdgeCondition.Clamped, new Dictionary<string, EdgeCondition>())
        );

    private static Film Create(WholeMesh mesh)
    {
        var model = new FilmModel
        {
            Law = StandardLaw.AT1,
            Ell = Ell,
            Lambda = 0.3,
            Dimension = mesh.Dimension,
        };
        return new Film(new FilmEnergy(model, new MeshPart(mesh, Ranks.Self)), irreversible: true);
    }

    /// <summary>The AT1 profile, at each node's distance from what is broken.</summary>
    private static double[] Damage(Film film, Func<double, double, double> distance) =>
        [
            .. Enumerable
                .Range(0, film.Mesh.NodeCount)
                .Select(node => distance(film.Mesh.Point(node)[0], film.Mesh.Point(node)[^1]))
                .Select(away => Math.Pow(Math.Clamp(1 - (away / (Math.Sqrt(2) * Ell)), 0, 1), 2)),
        ];
}
