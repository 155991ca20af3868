using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Equilibrium;
using ThinFilm.Hpc.Fem.Meshes;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Interop.Mpi;

namespace ThinFilm.Tests.Numerics;

public class SecondCoreTests : InProcess
{
    [Test]
    public void EachHalfIsDoneOnceWhetherTheHelperIsAwakeOrNot()
    {
        const int Rounds = 3000;
        using var core = SecondCore.Allow();
        int[] done = new int[2];
        for (int round = 1; round <= Rounds; round++)
        {
            Thread.Sleep(round % 500 == 0 ? 5 : 0);
            SecondCore.Share(half =>
            {
                Thread.SpinWait(round % 50);
                done[half]++;
            });
            Assert.That(done, Is.All.EqualTo(round));
        }
    }

    [Test]
    public void AFaultInEitherHalfReachesTheCallerAndSpoilsNothing([Values(0, 1)] int faulty)
    {
        using var core = SecondCore.Allow();
        void Work(int half)
        {
            Thread.Sleep(20);
            ArgumentOutOfRangeException.ThrowIfEqual(half, faulty);
        }

        Assert.Throws<ArgumentOutOfRangeException>(() => SecondCore.Share(Work));
        int[] done = new int[2];
        SecondCore.Share(half => done[half]++);
        Assert.That(done, Is.All.EqualTo(1));
    }

    [Test]
    public void ALargePlaneGivesTheSameBitsOnTwoCoresAndTheNumbersOfOneCellAtATime() =>
        ForAll(Models, 3, (model, random) =>
        {
            var plane = random.Next(2) == 0 ? Triangulation.Disc(1, 22) : Triangulation.Rectangle(1, 0.6, 47, 29);
            var mesh = plane.WithEdges(EdgeCondition.Sliding, new Dictionary<string, EdgeCondition>());
            using var energy = new FilmEnergy(model with { Dimension = 2 }, new MeshPart(mesh, Ranks.Self));
            using var scalar = new FilmEnergy(energy.Model, new MeshPart(mesh, Ranks.Self), vectorized: false);
            double[] x = RandomState(energy, random, displacement: 1e-4);
            bool[] free = Array.ConvertAll(x, _ => random.Next(5) > 0);
            double[] alone = NewtonStep(energy, 0.1, x, free);
            Assert.That(NewtonStep(scalar, 0.1, x, free), Is.EqualTo(alone).Within(1e-9 * alone.Max(Math.Abs)));

            using var core = SecondCore.Allow();
            for (int repeat = 0; repeat < 5; repeat++)
            {
                energy.Evaluate(0.2, x, []);
                Assert.That(NewtonStep(energy, 0.1, x, free).SequenceEqual(alone));
            }
        });

    /// <summary>The step, once it is checked against the Hessian, followed by the energy.</summary>
    private static double[] NewtonStep(FilmEnergy energy, double load, double[] x, bool[] free)
    {
        using var workspace = new Workspace(energy);
        (double[] gradient, double[] step, double[] product) = (
            new double[x.Length],
            new double[x.Length],
            new double[x.Length]
        );
        double value = energy.Evaluate(load, x, gradient);
        workspace.UpdateHessian(load, x);
        Assert.That(workspace.Factorization.TryCholesky(new(workspace.Hessian), free));
        workspace.Factorization.Solve(gradient, step);
        workspace.Hessian.Multiply(step, product);
        Assert.That(
            product.Select((force, i) => Math.Abs(free[i] ? force - gradient[i] : step[i])).Max(),
            Is.LessThan(1e-10)
        );
        return [.. step, value];
    }
}
