namespace ThinFilm.Hpc.Evolution;

/// <summary>A load history: straight legs between corners, walked in equal steps, with a shorter one to land on each corner.</summary>
internal sealed record LoadPath(double[] Corners, double Step)
{
    /// <summary>A real number, so that an absurd path can be refused without overflow.</summary>
    public double Count => 1 + Enumerable.Range(0, Corners.Length - 1).Sum(StepsOnLeg);

    public IEnumerable<double> Loads()
    {
        yield return Corners[0];
        for (int leg = 0; leg + 1 < Corners.Length; leg++)
        {
            double steps = StepsOnLeg(leg);
            for (int k = 1; k <= steps; k++)
            {
                // Decimal arithmetic makes the third step of 0.1 exactly 0.3, as a user would look it up.
                decimal distance = k * (decimal)Step * Math.Sign(Corners[leg + 1] - Corners[leg]);
                yield return k == steps ? Corners[leg + 1] : (double)((decimal)Corners[leg] + distance);
            }
        }
    }

    private double StepsOnLeg(int leg) => Math.Ceiling((Math.Abs(Corners[leg + 1] - Corners[leg]) / Step) - 1e-9);
}
