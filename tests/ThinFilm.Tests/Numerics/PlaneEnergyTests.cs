using CsCheck;
using ThinFilm.Hpc.Fem.Meshes;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Interop.Mpi;

namespace ThinFilm.Tests.Numerics;

public class PlaneEnergyTests : InProcess
{
    private static readonly Imperfections Uneven = new(point => 1 + (0.3 * point[0]), point => 1 - (0.2 * point[^1]));

    [Test]
    public void DerivativesMatchFiniteDifferencesAndBothKernelsAgree() =>
        ForAll(Gen.Select(Models, Gen.Enum<EdgeCondition>(), Gen.Bool), 30, (sample, random) =>
        {
            var model = sample.Item1 with
            {
                Dimension = 2,
                Poisson = 0.5 * random.NextDouble(),
                Biaxiality = (2 * random.NextDouble()) - 1,
                ResidualStrain = 0.1,
                Imperfections = Uneven,
            };
            var mesh = (sample.Item3 ? Triangulation.Disc(1, 2) : Triangulation.Rectangle(1, 0.7, 3, 2)).WithEdges(
                sample.Item2,
                new Dictionary<string, EdgeCondition>()
            );
            using var wide = new FilmEnergy(model, new MeshPart(mesh, Ranks.Self));
            using var scalar = new FilmEnergy(model, new MeshPart(mesh, Ranks.Self), vectorized: false);
            EnergyTests.AssertDerivatives(wide, random);
            EnergyTests.AssertSameEnergy(wide, scalar, random);
        });

    [Test]
    public void AnImperfectLineHasExactDerivatives() => ForAll(Models, 10, (model, random) =>
        {
            using var energy = Line(model with { ResidualStrain = -0.2, Imperfections = Uneven }, 5);
            EnergyTests.AssertDerivatives(energy, random);
        });

    [Test]
    public void ASlidingRimMovesOnlyAlongItself()
    {
        var mesh = Triangulation.Disc(1, 4).WithEdges(EdgeCondition.Sliding, new Dictionary<string, EdgeCondition>());
        using var film = new Film(
            new FilmEnergy(Compliant with { Dimension = 2 }, new MeshPart(mesh, Ranks.Self)),
            irreversible: true
        );
        double[] u = film.Fields(0, RandomState(film.Energy, new Random(3)))["u"];
        var rim = mesh.Edges.Select(edge => 2 * edge.From).ToList();
        Assert.That(
            rim.Select(k => (u[k] * mesh.Points[k]) + (u[k + 1] * mesh.Points[k + 1])),
            Has.Exactly(24).Items.And.All.EqualTo(0).Within(1e-15)
        );
        Assert.That(rim.Select(k => double.Hypot(u[k], u[k + 1])), Is.All.Positive);
    }

    [Test]
    public void TheRandomFieldHasItsVarianceAndCorrelation([Values(1, 2)] int dimension)
    {
        var field = Profiles.Random(7, 0.01);
        double At(double x, int k) => field(dimension == 1 ? [x] : [x, 0.013 * k]);
        var pairs = Enumerable
            .Range(0, 20_000)
            .Select(k => (Here: At(0.037 * k, k), There: At((0.037 * k) + 0.01, k)))
            .ToList();
        Assert.That(
            new[]
            {
                pairs.Average(pair => pair.Here),
                pairs.Average(pair => pair.Here * pair.Here),
                pairs.Average(pair => pair.Here * pair.There),
            },
            Is.EqualTo(new[] { 0, 1, Math.Exp(-1) }).Within(0.03)
        );
    }
}
