namespace ThinFilm.Hpc.Fem;

/// <summary>How a field may vary at one node.</summary>
internal abstract record Constraint
{
    public static readonly Constraint Free = new Unconstrained();
    public static readonly Constraint Fixed = new Held();

    /// <summary>How many unknowns a field of so many components keeps at the node.</summary>
    public abstract int Unknowns(int components);

    /// <summary>Which of those unknowns a component follows, and by what factor; null if it stays zero.</summary>
    public abstract (int Unknown, double Factor)? Of(int component);

    /// <summary>A vector that moves along one direction only, of unit length.</summary>
    public sealed record Along(double[] Direction) : Constraint
    {
        public override int Unknowns(int components) => 1;

        public override (int Unknown, double Factor)? Of(int component) =>
            Direction[component] == 0 ? null : (0, Direction[component]);
    }

    private sealed record Unconstrained : Constraint
    {
        public override int Unknowns(int components) => components;

        public override (int Unknown, double Factor)? Of(int component) => (component, 1);
    }

    private sealed record Held : Constraint
    {
        public override int Unknowns(int components) => 0;

        public override (int Unknown, double Factor)? Of(int component) => null;
    }
}
