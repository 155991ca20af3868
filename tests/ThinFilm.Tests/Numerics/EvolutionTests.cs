using CsCheck;
using ThinFilm.Hpc.Equilibrium;
using ThinFilm.Hpc.Evolution;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Hpc.Stability;

namespace ThinFilm.Tests.Numerics;

public class EvolutionTests : InProcess
{
    [Test]
    public void EveryStateIsAnAdmissibleStableEquilibrium() =>
        ForAll(Gen.Select(Models, Gen.Bool, Gen.Bool, Gen.Enum<Criterion>(), Gen.Int[1, 2]), 30, (sample, random) =>
        {
            (var model, bool irreversible, bool staggered, var criterion, int order) = sample;
            using var energy = Line(model with { Ell = model.Ell / 2 }, 120 / order, order);
            var settings = new EvolutionSettings
            {
                Irreversible = irreversible,
                Solver = staggered ? SolverKind.Staggered : SolverKind.Newton,
            };
            using var evolver = new Evolver(energy, settings, new() { Criterion = criterion });
            var previous = evolver.Start();
            double[] gradient = new double[previous.State.Length];
            foreach (
                double load in new LoadPath(
                    [0, 1 + (2 * random.NextDouble()), 0.5, 3],
                    0.1 + (0.1 * random.NextDouble())
                ).Loads()
            )
            {
                var step = evolver.Advance(previous, load);
                double[] x = step.Checkpoint.State;
                string where = $"{sample} at {load}";
                var bounds = step.Floor is { } floor ? Bounds.Above(energy, floor) : new Bounds(energy);
                int[] damage = [.. Enumerable.Range(0, x.Length).Where(i => energy.Traits.IsBounded[i])];
                Assert.That(bounds.Contain(x), where);
                Assert.That(damage.Where(i => irreversible && bounds.Lower[i] < previous.State[i]), Is.Empty, where);

                // No force is left on what has moved off a bound, and none pulls at what rests on one.
                energy.Evaluate(load, x, gradient);
                Assert.That(gradient.Where((_, i) => x[i] > bounds.Lower[i]), Is.All.LessThanOrEqualTo(1e-8), where);
                Assert.That(
                    gradient.Where((_, i) => x[i] < bounds.Upper[i]),
                    Is.All.GreaterThanOrEqualTo(-1e-8),
                    where
                );
                Assert.That(
                    (step.Analysis!.Verdict == Verdict.Unstable, step.Analysis.Proved),
                    Is.EqualTo((false, true)),
                    where
                );
                Assert.That(step.Kicks.Select(kick => kick.EnergyBefore - kick.Solve.Energy), Is.All.Positive, where);
                previous = step.Checkpoint;
            }
        });

    [TestCase(SolverKind.Newton, StartingGuess.Previous)]
    [TestCase(SolverKind.Newton, StartingGuess.Tangent)]
    [TestCase(SolverKind.Lbfgs, StartingGuess.Affine)]
    public void ALongStepPastABifurcationInventsNoCrack(object solver, object guess)
    {
        var settings = EvolutionSettings.DefaultsFor((SolverKind)solver) with { Guess = (StartingGuess)guess };
        var steps = Evolve(Stiff with { Ell = 0.06 }, settings, new([0.8, 1.3], 0.1));
        Assert.That(
            (steps[^1].Analysis!.Verdict, steps.Any(step => step.Snapped || step.Kicks.Count > 0)),
            Is.EqualTo((Verdict.Stable, false))
        );
    }

    [Test]
    public void ABarBreaksAtTheCostOfHalfACrack([Values] bool irreversible)
    {
        var last = Evolve(
            Stiff with
            {
                Law = StandardLaw.AT1,
                Ell = 0.1,
                Lambda = double.PositiveInfinity,
            },
            new() { Irreversible = irreversible },
            new([0.5, 1.5], 0.5)
        )[^1];
        Assert.That(last.Solve.Energy, Is.EqualTo(2 * Math.Sqrt(2) / 3 * 0.1).Within(5).Percent);
    }

    // The bar is stable at the onset if 4πℓ/(3√3) > 1, though it bifurcates there if πℓ/√3 < 1.
    [TestCase(0.5, 0)]
    [TestCase(0.3, 1)]
    public void AReversibleFilmAtTheOnsetOfDamageIsJudgedOnTheCone(double ell, int kicks)
    {
        var last = Evolve(
            Stiff with
            {
                Law = StandardLaw.AT1,
                Ell = ell,
                Lambda = double.PositiveInfinity,
            },
            new() { Irreversible = false },
            new([0.5, 1], 0.5)
        )[^1];
        Assert.That(
            (last.Kicks.Count, last.Analysis!.Verdict == Verdict.Unstable, last.Analysis.Proved),
            Is.EqualTo((kicks, false, true))
        );
    }

    [Test]
    public void AnElasticFilmIsUniqueAtAnyTolerance()
    {
        var loose = EvolutionSettings.DefaultsFor(SolverKind.Lbfgs) with { Tolerance = 1e-3, Kick = false };
        Assert.That(
            Evolve(Stiff with { Law = StandardLaw.AT1, Ell = 0.02 }, loose, new([0.9, 0.95], 0.05))
                .Select(step => step.Analysis!.Verdict),
            Is.All.EqualTo(Verdict.Unique)
        );
    }

    [Test]
    public void AWaferActsAsAStiffSubstrate()
    {
        var path = new LoadPath([1.5, 1.6], 0.1);
        double Threshold(FilmModel model) => Evolve(model, new(), path)[^1].Checkpoint.Thresholds.Bifurcation!.Value;
        Assert.That(Threshold(Compliant with { Rho = 1e6 }), Is.EqualTo(Threshold(Stiff)).Within(1e-5));
    }

    [Test]
    public void LoadsLandOnEveryCorner() =>
        Assert.That(
            new LoadPath([0, 0.35, 0.1, 0.1], 0.1).Loads(),
            Is.EqualTo(new[] { 0, 0.1, 0.2, 0.3, 0.35, 0.25, 0.15, 0.1 })
        );

    private static List<LoadStep> Evolve(FilmModel model, EvolutionSettings settings, LoadPath path)
    {
        using var energy = Line(model, 200);
        using var evolver = new Evolver(energy, settings, new());
        var steps = new List<LoadStep>();
        foreach (double load in path.Loads())
        {
            steps.Add(evolver.Advance(steps.LastOrDefault()?.Checkpoint ?? evolver.Start(), load));
        }

        return steps;
    }
}
