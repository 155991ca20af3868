using ThinFilm.Hpc.Continuation;
using ThinFilm.Hpc.Mechanics;

namespace ThinFilm.Hpc.Archive;

/// <summary>All that is known of a point on a branch of a map.</summary>
/// <param name="EnergySlope">The energy's derivative with respect to the load.</param>
/// <param name="State">The row of its fields; null at an event, whose fields are not stored.</param>
internal sealed record PointRecord(int Branch, Station Station, FilmMeasures Measures, double EnergySlope, int? State);

/// <summary>The datasets under /points of a map: those listed here, and each measure of <see cref="Column"/>.</summary>
internal static class PointColumn
{
    public const string Group = "points";

    // This stands first because fields are set in the order of their lines, and each one below adds itself to it.
    private static readonly ColumnList<PointRecord> List = new(Group);

    public static readonly NumberColumn<PointRecord> Branch = List.Integer("branch", p => p.Branch);
    public static readonly ChoiceColumn<PointRecord, PointKind> Kind = List.Choice<PointKind>("kind", p =>
        p.Station.Kind
    );
    public static readonly NumberColumn<PointRecord> Load = List.Real("load", p => p.Station.At.Load);
    public static readonly NumberColumn<PointRecord> Energy = List.Real("energy", p => p.Measures.Energy);
    public static readonly NumberColumn<PointRecord> EnergySlope = List.Real("energy_slope", p => p.EnergySlope);
    public static readonly NumberColumn<PointRecord> NegativeModes = List.Integer("negative_modes", p =>
        p.Station.Negatives
    );
    public static readonly NumberColumn<PointRecord> Residual = List.Real("residual", p => p.Station.Residual);
    public static readonly NumberColumn<PointRecord> State = List.Real("state", p => p.State);

    public static Column<PointRecord>[] All() => [.. List.Columns, .. Column.Measures.Select(measure => measure.InMap)];
}
