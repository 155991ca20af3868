using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Equilibrium;
using ThinFilm.Hpc.Fem;
using ThinFilm.Hpc.Stability;

namespace ThinFilm.Tests.Numerics;

/// <summary>The short cuts that are taken on lines, against the general ways.</summary>
public class LineFactorTests : InProcess
{
    [Test]
    public void InertiaAndSolutionsAreThoseOfTheGeneralBandWhateverIsHeld() => ForAll(Models, 40, (model, random) =>
        {
            using var energy = Line(model, random.Next(1, 30), order: random.Next(1, 3));
            var hessian = new SparseMatrix(energy.Pattern);
            energy.Hessian(1, RandomState(energy, random, displacement: 0.01), hessian);
            var mass = energy.Mass(ModeNorm.L2);
            var (line, band) = (LineFactor.For(energy.Pattern)!, new BandFactor(energy.Pattern));
            foreach (double shift in new[] { -50.0, 20, 0 })
            {
                double held = random.NextDouble();
                bool[] free = Array.ConvertAll(energy.RestDirection, _ => random.NextDouble() > held * held);
                double[] expected = Array.ConvertAll(free, isFree => isFree ? random.NextDouble() : double.NaN);
                double[] solution = [.. expected];
                var matrix = new MatrixSum(
                    hessian,
                    shift,
                    mass,
                    Array.ConvertAll(free, _ => 1e-3 * random.NextDouble())
                );
                int? negatives = band.Compute(matrix, free, stopsAtNegative: false);
                Assert.That(
                    line.Compute(matrix, free, stopsAtNegative: true),
                    Is.EqualTo(Math.Min(negatives!.Value, 1))
                );
                Assert.That(line.Compute(matrix, free, stopsAtNegative: false), Is.EqualTo(negatives));
                band.Solve(expected, expected);
                line.Solve(solution, solution);
                Assert.That(solution, Is.EqualTo(expected).Within(1e-8 * expected.Max(Math.Abs)));
            }
        });

    [Test]
    public void AProductByDiagonalsIsThatByRows() => ForAll(Models, 20, (model, random) =>
        {
            using var energy = Line(model, random.Next(1, 30), order: random.Next(1, 3));
            var mass = energy.Mass(ModeNorm.L2);
            double[] x = RandomState(energy, random);
            (double[] expected, double[] product) = (new double[x.Length], new double[x.Length]);
            mass.Multiply(x, expected);
            Diagonals.Of(mass)!.Multiply(x, product);
            Assert.That(product, Is.EqualTo(expected).Within(1e-15));
        });

    [Test]
    public void ABracketHoldsTheLeastEigenvalueFromAnyGuess(
        [Values(-1e4, -1, 0, 1e5)] double guess,
        [Values(0.5, 2.5)] double load
    )
    {
        using var energy = Line(Stiff, 60);
        using var probe = new Probe(energy, load, Homogeneous(energy, load));
        (double below, double above) = new SpectrumBracket(probe.Pencil).Enclose(probe.Pencil.Free, guess, _ => 1e-6);
        Assert.That(probe.Modes[0].Value, Is.InRange(below, above));
        Assert.That(above - below, Is.LessThanOrEqualTo(1e-6));
    }

    [Test]
    public void NeitherAHessianNorItsFactorsOutliveAChange()
    {
        using var energy = Line(Stiff, 20);
        using var workspace = new Workspace(energy);
        double[] x = Homogeneous(energy, 0.5);
        bool[] free = Array.ConvertAll(x, _ => true);
        bool IsDefinite() => workspace.Factorization.TryCholesky(new(workspace.Hessian), free);
        bool IsDefiniteAt(double load)
        {
            workspace.UpdateHessian(load, x);
            return IsDefinite();
        }

        Assert.That(IsDefiniteAt(0.5), Is.True);
        workspace.Hessian.Edit()[energy.Pattern.Diagonal[3]] = -1;
        Assert.That(IsDefinite(), Is.False, "another entry");
        Assert.That(IsDefiniteAt(0.5), Is.True, "assembled again");
        Assert.That(IsDefiniteAt(5), Is.False, "another load");

        energy.Traits.IsUnbounded.CopyTo(free, 0);
        Assert.That(IsDefinite(), Is.True);
        Array.Fill(free, true);
        Assert.That(IsDefinite(), Is.False, "other free unknowns");

        Homogeneous(energy, 5).CopyTo(x, 0);
        Assert.That(IsDefiniteAt(5), Is.True, "another state in the same array");
    }

    [Test]
    public void TheFastCosineSumsAreThePlainOnes([Values(2, 8, 256)] int size)
    {
        var random = new Random(size);
        double[] values = [.. Enumerable.Range(0, size + 1).Select(_ => random.NextDouble() - 0.3)];
        var expected = Enumerable
            .Range(0, size)
            .Select(n => values.Select((value, i) => value * double.CosPi((double)n * i / size)).Sum());
        Assert.That(CosineTransform.Of(values), Is.EqualTo(expected.ToArray()).Within(1e-12));
    }
}
