using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Evolution;
using ThinFilm.Interop;
using ThinFilm.Interop.Mpi;
using ThinFilm.Interop.Petsc;

namespace ThinFilm.Tests.Numerics;

public class InteropTests : InProcess
{
    [Test]
    public void NativeErrorsCarryPetscsMessage() =>
        Assert.That(
            () => new PetscMatrix(Ranks.Self, [0, 1], [7]),
            Throws.TypeOf<NativeException>().With.Message.Contains("Column too large")
        );

    [Test]
    public void AnExceptionInACallbackReachesTheCaller()
    {
        using var solver = new SlepcEigensolver(
            Ranks.Self,
            3,
            (x, y) => x.CopyTo(y),
            (_, _) => throw new FormatException("mine"),
            1,
            3,
            1e-8,
            10
        );
        Assert.That(() => solver.Solve(0, [1, 2, 3]), Throws.TypeOf<FormatException>().With.Message.EqualTo("mine"));
    }

    [Test]
    public void ATinyPivotFallsBackToMumps([Values(0, 1e-18)] double pivot)
    {
        var matrix = new SparseMatrix(SparsityPattern.FromGroups(new Layout(Ranks.Self, 3, []), [0, 1, 2], 3));
        new[] { pivot, 1, 1, 1, 2, 1, 1, 1, -3 }.CopyTo(matrix.Edit(), 0);
        using var factorization = new Factorization(matrix.Pattern);
        double[] solution = new double[3];
        Assert.That(factorization.Factor(new(matrix), [true, true, true]), Is.EqualTo(2));
        factorization.Solve([5, 8, -6], solution);
        Assert.That(solution, Is.EqualTo(new[] { 1.0, 2, 3 }).Within(1e-12));
    }

    [Test]
    public void TenThousandSolvesLeakNothing()
    {
        static (double Native, long Managed) After(int evolutions)
        {
            for (int evolution = 0; evolution < evolutions; evolution++)
            {
                using var energy = Line(Stiff, 4, 1);
                using var evolver = new Evolver(energy, new() { Irreversible = evolution % 10 == 0 }, new());
                var last = new LoadPath([0.02, 2], 0.02)
                    .Loads()
                    .Aggregate(evolver.Start(), (previous, load) => evolver.Advance(previous, load).Checkpoint);
                Assert.That(last.Step, Is.EqualTo(99));
            }

            return (NativeRuntime.AllocatedBytes(), GC.GetTotalMemory(forceFullCollection: true));
        }

        var warm = After(2);
        var later = After(100);
        Assert.That(later.Native, Is.Positive.And.EqualTo(warm.Native));
        Assert.That(later.Managed - warm.Managed, Is.LessThan(200_000));
    }
}
