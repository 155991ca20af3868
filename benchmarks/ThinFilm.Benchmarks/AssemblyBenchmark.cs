using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem.Meshes;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Interop.Mpi;

namespace ThinFilm.Benchmarks;

/// <summary>One residual and one Jacobian, with hardware vectors across elements and with the same kernel on scalars.</summary>
internal static class AssemblyBenchmark
{
    private const int Repeats = 100;

    public static void Run()
    {
        Compare("assembly, 1,000 quadratic elements", WholeMesh.Line(1000, 2, EdgeCondition.Clamped));
        Compare(
            "assembly, 5,000 triangles",
            Triangulation
                .Rectangle(1, 1, 50, 50)
                .WithEdges(EdgeCondition.Clamped, new Dictionary<string, EdgeCondition>())
        );
    }

    private static void Compare(string work, WholeMesh mesh)
    {
        var model = new FilmModel
        {
            Ell = 0.1,
            Lambda = 0.34,
            Dimension = mesh.Dimension,
        };
        using var scalar = new FilmEnergy(model, new MeshPart(mesh, Ranks.Self), vectorized: false);
        using var wide = new FilmEnergy(model, new MeshPart(mesh, Ranks.Self));
        double[] x =
        [
            .. wide.Traits.IsBounded.Select((isDamage, i) => (isDamage ? 1 : 1e-3) * Scramble.Unit((ulong)i)),
        ];
        double[] gradient = new double[x.Length];
        SparseMatrix[] hessians = [new(scalar.Pattern), new(wide.Pattern)];
        Action Assemble(FilmEnergy energy, SparseMatrix hessian) =>
            () =>
            {
                for (int repeat = 0; repeat < Repeats; repeat++)
                {
                    // The same load again would be answered from memory.
                    energy.Evaluate(1 + (repeat % 2), x, gradient);
                    energy.Hessian(1, x, hessian);
                }
            };
        double[] seconds = Timing.Medians(9, Assemble(scalar, hessians[0]), Assemble(wide, hessians[1]));
        Timing.Report(
            work,
            $"scalar {1e6 * seconds[0] / Repeats:0} µs, vector {1e6 * seconds[1] / Repeats:0} µs",
            seconds[0] / seconds[1],
            3
        );
        Timing.Require(
            hessians[0]
                .Values.ToArray()
                .Zip(hessians[1].Values.ToArray())
                .SkipLast(1)
                .All(pair => Math.Abs(pair.First - pair.Second) < 1e-10),
            "the Jacobians agree"
        );
    }
}
