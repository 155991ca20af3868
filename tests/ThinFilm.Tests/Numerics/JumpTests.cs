using ThinFilm.Hpc.Equilibrium;
using ThinFilm.Hpc.Evolution;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Hpc.Stability;

namespace ThinFilm.Tests.Numerics;

/// <summary>The parts of a jump, each on its own.</summary>
public class JumpTests : InProcess
{
    [Test]
    public void PatchesFormTheCracksOfALongFilmAndLeaveLittleToDo()
    {
        var model = new FilmModel
        {
            Law = StandardLaw.AT1,
            Ell = 0.002,
            Lambda = 0.015,
            Imperfections = new(point => 1 + (0.1 * Math.Cos(20 * Math.PI * point[0]))),
        };
        using var film = new Film(Line(model, 4000), irreversible: true);
        using var workspace = new Workspace(film.Energy);
        var descent = new DescentSolver(workspace, 1e-9, 5000);
        var patches = new PatchDescent(workspace, descent, 1e-9, 5000);
        var bounds = new Bounds(film.Energy);
        double[] x = workspace.Layout.NewVector();

        Assert.That(patches.Applies);
        patches.Relax(0.96, x, bounds);
        double[] positions = film.Measure(0.96, x, film.Fields(0.96, x)).CrackPositions;
        Assert.That(
            positions,
            Is.EqualTo(Enumerable.Range(0, 10).Select(k => 0.05 + (0.1 * k))).Within(0.002),
            "one at each weak place"
        );
        Assert.That(
            descent.Solve(0.96, x, bounds),
            Has.Property("Converged").True.And.Property("Iterations").LessThan(10)
        );
    }

    [Test]
    public void AKickLowersTheEnergyOfAnUnstableStateAndOfNoOther([Values(1.5, 1.7)] double load)
    {
        using var energy = Line(Stiff, 100);
        using var stages = new Stages(energy, new() { Irreversible = false }, new(), null);
        double[] x = Homogeneous(energy, load);
        var bounds = new Bounds(energy);
        var state = stages.Analyzed(
            new Waypoint(load, x, bounds, stages.Workspace.Check(load, x, bounds, 1e-9)),
            default
        );
        var kicked = stages.Jumper.Kick(state);

        Assert.That(kicked is not null, Is.EqualTo(load > 1.5917));
        if (kicked is var (outcome, kick))
        {
            Assert.That(
                outcome.Solve.Energy,
                Is.LessThan(kick.Slice.Min(point => point.Energy)).And.LessThan(state.Solve.Energy)
            );
            Assert.That(stages.Analyzed(outcome, default).Analysis!.Verdict, Is.EqualTo(Verdict.Unique));
        }
    }

    [TestCase(new[] { 0.48, 0.52 }, 1)]
    [TestCase(new[] { 0.02, 0.5 }, 1)]
    [TestCase(new[] { 0.05, 0.15, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85, 0.95 }, 0)]
    [TestCase(new[] { 0, 0.5, 1 }, 0)]
    public void OnlyPeaksSideBySideAreTwins(double[] peaks, int pairs)
    {
        const int Ell = 50;
        double[] damage =
        [
            .. Enumerable.Range(0, 1001).Select(i => peaks.Max(peak => Math.Exp(-Math.Abs(i - (1000 * peak)) / Ell))),
        ];

        // The peaks grew too little to be new cracks, which are given rivals of another kind.
        double[] before = Array.ConvertAll(damage, value => 0.85 * value);
        var mergers = TwinCracks.Mergers(before, damage, Ell).ToList();
        Assert.That(mergers, Has.Count.EqualTo(pairs));
        Assert.That(
            mergers
                .SelectMany(rivals => rivals)
                .Select(rival => rival.Count(value => value > 0.999))
                .DefaultIfEmpty(-1),
            Is.All.EqualTo(
                pairs == 0 ? -1
                : peaks[0] < 0.1 ? 2
                : 1
            )
        );
    }
}
