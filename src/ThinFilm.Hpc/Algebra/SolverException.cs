namespace ThinFilm.Hpc.Algebra;

/// <summary>A numerical method gave up; the message says why.</summary>
internal sealed class SolverException(string reason) : Exception(reason);
