using CsCheck;
using ThinFilm.Hpc.Equilibrium;
using ThinFilm.Hpc.Evolution;
using ThinFilm.Hpc.Stability;

namespace ThinFilm.Tests.Numerics;

public class EvolutionTests : InProcess
{
    [Test]
    public void EveryStateIsAnAdmissibleStableEquilibrium() => ForAll(Gen.Select(Models, Gen.Bool, Gen.Bool, Gen.Enum<Criterion>(), Gen.Int[1, 2]), 30, (sample, random) =>
    {
        (var model, bool irreversible, bool staggered, var criterion, int order) = sample;
        using var energy = Line(model with { Ell = model.Ell / 2 }, 120 / order, order);
        var settings = new EvolutionSettings { Irreversible = irreversible, Solver = staggered ? SolverKind.Staggered : SolverKind.Newton };
        using var evolver = new Evolver(energy, settings, new() { Criterion = criterion });
        var previous = evolver.Start();
        var bounds = new Bounds(energy);
        double[] gradient = new double[previous.State.Length];
        foreach (double load in new LoadPath([0, 1 + (2 * random.NextDouble()), 0.5, 3], 0.1 + (0.1 * random.NextDouble())).Loads())
        {
            var step = evolver.Advance(previous, load);
            double[] x = step.Checkpoint.State;
            string where = $"{sample} at {load}";
            Assert.That(x.Where((value, i) => value < bounds.Lower[i] || value > bounds.Upper[i]), Is.Empty, where);
            if (irreversible)
            {
                bounds.SetFloor(x);
            }

            energy.Evaluate(load, x, gradient);
            Assert.That(bounds.Residual(x, gradient), Is.LessThanOrEqualTo(settings.Tolerance), where);
            Assert.That((step.Analysis!.Verdict == Verdict.Unstable, step.Analysis.Proved), Is.EqualTo((false, true)), where);
            Assert.That(step.Kicks.Select(kick => kick.EnergyBefore - kick.Solve.Energy), Is.All.Positive, where);
            previous = step.Checkpoint;
        }
    });

    [Test]
    public void LoadsLandOnEveryCorner() =>
        Assert.That(new LoadPath([0, 0.35, 0.1, 0.1], 0.1).Loads(), Is.EqualTo(new[] { 0, 0.1, 0.2, 0.3, 0.35, 0.25, 0.15, 0.1 }));
}
