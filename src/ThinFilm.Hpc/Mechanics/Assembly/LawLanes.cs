using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ThinFilm.Hpc.Mechanics.Assembly;

/// <summary>A damage law's functions a and w, with their derivatives, at one point of several elements.</summary>
internal struct LawLanes<T>
    where T : unmanaged, ILanes<T>
{
    public T A;
    public T ASlope;
    public T ACurvature;
    public T W;
    public T WSlope;
    public T WCurvature;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LawLanes<T> At(FilmModel model, T damage)
    {
        if (model.Law is not StandardLaw law)
        {
            return LaneByLane(model, damage);
        }

        T sound = 1 - damage;
        return new LawLanes<T>
        {
            A = (sound * sound) + model.ResidualStiffness,
            ASlope = -2 * sound,
            ACurvature = 2,
            W = (law.Linear + (law.Quadratic * damage)) * damage,
            WSlope = law.Linear + (2 * law.Quadratic * damage),
            WCurvature = 2 * law.Quadratic,
        };
    }

    private static LawLanes<T> LaneByLane(FilmModel model, T damage)
    {
        LawLanes<T> result = default;
        for (int lane = 0; lane < T.Count; lane++)
        {
            double at = Lanes(ref damage)[lane];
            (double a, Lanes(ref result.ASlope)[lane], Lanes(ref result.ACurvature)[lane]) = model.Law.Stiffness(at);
            (Lanes(ref result.W)[lane], Lanes(ref result.WSlope)[lane], Lanes(ref result.WCurvature)[lane]) = model.Law.Dissipation(at);
            Lanes(ref result.A)[lane] = a + model.ResidualStiffness;
        }

        return result;
    }

    private static Span<double> Lanes(ref T lanes) => MemoryMarshal.Cast<T, double>(new Span<T>(ref lanes));
}
