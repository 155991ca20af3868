namespace ThinFilm.Hpc.Mechanics.Survey;

/// <summary>A point of the plane, or the step from one point to another.</summary>
internal readonly record struct Spot(double X, double Y)
{
    public double Length => Math.Sqrt(Dot(this));

    public static Spot operator +(Spot a, Spot b) => new(a.X + b.X, a.Y + b.Y);

    public static Spot operator -(Spot a, Spot b) => new(a.X - b.X, a.Y - b.Y);

    public static Spot operator *(double factor, Spot a) => new(factor * a.X, factor * a.Y);

    public double Dot(Spot other) => (X * other.X) + (Y * other.Y);

    /// <summary>Positive if the other points to the left of this.</summary>
    public double Cross(Spot other) => (X * other.Y) - (Y * other.X);

    /// <summary>The angle to the other, positive to the left.</summary>
    public double TurnTo(Spot other) => Math.Atan2(Cross(other), Dot(other));
}
