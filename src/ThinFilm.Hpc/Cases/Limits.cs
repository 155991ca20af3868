namespace ThinFilm.Hpc.Cases;

/// <summary>Sizes beyond any real use, past which input is refused before anything is allocated for it.</summary>
internal static class Limits
{
    public const int CaseFileBytes = 1 << 20;
    public const int TableBytes = 64 << 20;
    public const int MeshFileBytes = 1 << 30;
    public const int Cases = 1_000_000;
    public const int FaultsShown = 20;
    public const int Nesting = 16;
    public const int Elements = 5_000_000;
    public const int Steps = 10_000_000;
    public const double Load = 1e6;
}
