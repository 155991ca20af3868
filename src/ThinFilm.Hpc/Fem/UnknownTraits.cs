namespace ThinFilm.Hpc.Fem;

/// <summary>What a solver may know of each unknown on this rank: the traits of its field, laid out for fast loops.</summary>
/// <param name="fieldOf">The field of each unknown.</param>
internal sealed class UnknownTraits(IReadOnlyList<Field> fields, Field[] fieldOf)
{
    public IReadOnlyList<Field> Fields => fields;

    public Field[] FieldOf => fieldOf;

    public double[] Lower { get; } = Array.ConvertAll(fieldOf, field => field.Lower);

    public double[] Upper { get; } = Array.ConvertAll(fieldOf, field => field.Upper);

    public bool[] IsBounded { get; } = Array.ConvertAll(fieldOf, field => field.IsBounded);

    public bool[] IsUnbounded { get; } = Array.ConvertAll(fieldOf, field => !field.IsBounded);

    /// <summary>The unknowns of the bounded fields, in order.</summary>
    public int[] Bounded { get; } = [.. Enumerable.Range(0, fieldOf.Length).Where(i => fieldOf[i].IsBounded)];

    public bool[] CannotHeal { get; } = Array.ConvertAll(fieldOf, field => !field.CanHeal);

    /// <summary>The unknowns of one field, in order.</summary>
    public int[] Of(Field field) =>
        [.. Enumerable.Range(0, fieldOf.Length).Where(i => ReferenceEquals(fieldOf[i], field))];
}
