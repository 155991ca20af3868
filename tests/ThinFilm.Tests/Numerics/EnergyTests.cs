using CsCheck;
using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Equilibrium;
using ThinFilm.Hpc.Fem;
using ThinFilm.Hpc.Fem.Meshes;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Hpc.Stability;

namespace ThinFilm.Tests.Numerics;

public class EnergyTests : InProcess
{
    [Test]
    public void DerivativesMatchFiniteDifferences() =>
        ForAll(Gen.Select(Models, Gen.Int[2, 11], Gen.Int[1, 2]), 100, (sample, random) =>
        {
            using var energy = Line(
                sample.Item1 with
                {
                    ResidualStiffness = 0.01 * random.Next(2),
                },
                sample.Item2,
                sample.Item3
            );
            AssertDerivatives(energy, random);
        });

    [Test]
    public void VectorAndScalarKernelsAgree() =>
        ForAll(Gen.Select(Models, Gen.Int[2, 21], Gen.Int[1, 2]), 30, (sample, random) =>
        {
            using var wide = Line(sample.Item1, sample.Item2, sample.Item3);
            using var scalar = Line(sample.Item1, sample.Item2, sample.Item3, vectorized: false);
            AssertSameEnergy(wide, scalar, random);
        });

    [Test]
    public void AssemblyAllocatesNothing()
    {
        using var energy = Line(Compliant, 50);
        double[] x = RandomState(energy, new Random(1));
        double[] gradient = new double[x.Length];
        var hessian = new SparseMatrix(energy.Pattern);
        long allocated = 0;
        for (int pass = 0; pass < 2; pass++)
        {
            allocated = -GC.GetAllocatedBytesForCurrentThread();
            energy.Evaluate(1 + pass, x, gradient);
            energy.Hessian(1, x, hessian);
            allocated += GC.GetAllocatedBytesForCurrentThread();
        }

        Assert.That(allocated, Is.Zero);
    }

    [TestCase(1, 2)]
    [TestCase(2, 4)]
    public void EnergyAndEigenvalueConvergeAtTheirOrder(int order, int expected)
    {
        (double Energy, double Eigenvalue) Solve(int elements)
        {
            using var energy = Line(Compliant with { Edges = EdgeCondition.Free }, elements, order);
            using var workspace = new Workspace(energy);
            using var analyzer = new StabilityAnalyzer(workspace, new(), irreversible: false);
            double[] x = workspace.Layout.NewVector();
            var bounds = new Bounds(energy);
            var result = new DescentSolver(workspace, 1e-12, 100).Solve(0.8, x, bounds);
            return (result.Energy, analyzer.Analyze(0.8, x, bounds, default).Bifurcation.Value);
        }

        var (coarse, middle, fine) = (Solve(16), Solve(32), Solve(64));
        Assert.That(
            Math.Log2((coarse.Energy - middle.Energy) / (middle.Energy - fine.Energy)),
            Is.EqualTo(expected).Within(0.1)
        );
        Assert.That(
            Math.Log2((coarse.Eigenvalue - middle.Eigenvalue) / (middle.Eigenvalue - fine.Eigenvalue)),
            Is.EqualTo(expected).Within(0.1)
        );
    }

    [Test]
    public void EuclideanNormSumsNodalValues()
    {
        using var film = new Film(Line(Stiff, 7), irreversible: true);
        double[] z = RandomState(film.Energy, new Random(2));
        double[] product = new double[z.Length];
        film.Energy.Mass(ModeNorm.Euclidean).Multiply(z, product);
        var fields = film.Fields(0, z);
        Assert.That(
            Vectors.Dot(z, product),
            Is.EqualTo(fields["u"].Concat(fields.Alpha).Sum(value => value * value)).Within(1e-12)
        );
    }

    [TestCase(1, 1)]
    [TestCase(4, 3)]
    [TestCase(37, 19)]
    public void ProfilesGiveTheirModeAndCracks(int mode, int cracks)
    {
        double[] damage =
        [
            .. Enumerable
                .Range(0, 801)
                .Select(i =>
                    0.6 + (0.35 * Math.Cos(mode * Math.PI * i / 800)) + (0.02 * Math.Cos(2 * Math.PI * i / 800))
                ),
        ];
        Assert.That((DamageProfile.Mode(damage), DamageProfile.Cracks(damage, 10).Count), Is.EqualTo((mode, cracks)));
    }

    internal static void AssertSameEnergy(FilmEnergy first, FilmEnergy second, Random random)
    {
        double[] x = RandomState(first, random);
        double[][] gradients = [new double[x.Length], new double[x.Length]];
        SparseMatrix[] hessians = [new(first.Pattern), new(second.Pattern)];
        first.Hessian(1.3, x, hessians[0]);
        second.Hessian(1.3, x, hessians[1]);
        Assert.That(
            first.Evaluate(1.3, x, gradients[0]),
            Is.EqualTo(second.Evaluate(1.3, x, gradients[1])).Within(1e-11)
        );
        Assert.That(gradients[0], Is.EqualTo(gradients[1]).Within(1e-11));
        Assert.That(hessians[0].Values[..^1].ToArray(), Is.EqualTo(hessians[1].Values[..^1].ToArray()).Within(1e-11));
    }

    internal static void AssertDerivatives(FilmEnergy energy, Random random)
    {
        const double H = 1e-6;
        double load = 3 * random.NextDouble();
        double[] x = RandomState(energy, random);
        var (gradient, above, below, column) = (
            new double[x.Length],
            new double[x.Length],
            new double[x.Length],
            new double[x.Length]
        );
        var hessian = new SparseMatrix(energy.Pattern);
        energy.Evaluate(load, x, gradient);
        energy.Hessian(load, x, hessian);
        for (int i = 0; i < x.Length; i++)
        {
            double[] unit = [.. x.Select((_, j) => j == i ? 1.0 : 0)];
            double rise =
                energy.Evaluate(load, [.. x.Zip(unit, (a, b) => a + (H * b))], above)
                - energy.Evaluate(load, [.. x.Zip(unit, (a, b) => a - (H * b))], below);
            hessian.Multiply(unit, column);
            Assert.That(gradient[i], Is.EqualTo(rise / (2 * H)).Within(1e-7));
            Assert.That(column, Is.EqualTo(above.Zip(below, (a, b) => (a - b) / (2 * H)).ToArray()).Within(1e-7));
        }
    }
}
