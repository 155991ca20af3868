using ThinFilm.Hpc.Mechanics;

namespace ThinFilm.Hpc.Cases;

/// <summary>The sections [imperfection.toughness], [imperfection.thickness] and [imperfection.damage].</summary>
internal sealed class ImperfectionKeys(CaseReader reader, int dimension, PhysicalScales? scales, (double Low, double High)[] box)
{
    private static readonly string[] Leaves = ["kind", "amplitude", "mode", "position", "width", "correlation_length", "seed", "file"];
    private static readonly string[] Headings = ["x", "y", "value"];

    private enum Kind
    {
        Cosine,
        Flaw,
        Random,
        Table,
    }

    private string Extent => $"which spans {string.Join(" by ", box.Select(range => $"{range.Low * (scales?.Length ?? 1):g6} to {range.High * (scales?.Length ?? 1):g6}"))}{(scales is null ? "" : " m")}";

    public Imperfections Read(bool irreversible)
    {
        var read = new Imperfections(ReadOne("imperfection.toughness", isDamage: false), ReadOne("imperfection.thickness", isDamage: false), ReadOne("imperfection.damage", isDamage: true));
        if (read.Damage is not null && !irreversible)
        {
            reader.Fault("imperfection.damage.kind", "initial damage would heal at once in a reversible run; vary the toughness instead");
        }

        return read;
    }

    private Profile? ReadOne(string section, bool isDamage)
    {
        // Asking makes every key known, so that a misspelt one gets its suggestion.
        if (Array.FindAll(Leaves, leaf => reader.Has($"{section}.{leaf}")) is [])
        {
            return null;
        }

        var kind = reader.Choice<Kind>($"{section}.kind", null);
        if (kind == Kind.Table)
        {
            var allowed = isDamage ? Allowed.Between(0, 1) : Allowed.Between(1e-3, 1e3);
            return reader.ReadFile($"{section}.file", Limits.TableBytes, (path, bytes, _) => ReadGrid(new Table(path, bytes, IsHeading, string.Join(", ", Headings)), allowed), required: true);
        }

        double size = reader.Number($"{section}.amplitude", Allowed.Between(kind == Kind.Cosine && !isDamage ? -0.99 : 0, isDamage ? 1 : 0.99));
        var shape = kind switch
        {
            Kind.Cosine => Profiles.Cosine(PerAxis($"{section}.mode", reader.Numbers($"{section}.mode", Allowed.Between(0, 1e6)))),
            Kind.Flaw => ReadFlaw(section),
            _ => Profiles.Random(reader.Integer($"{section}.seed", 0, int.MaxValue, 0), Width($"{section}.correlation_length")),
        };
        return (kind, isDamage) switch
        {
            (Kind.Cosine, false) => point => 1 + (size * shape(point)),
            (Kind.Cosine, true) => point => size * (1 + shape(point)) / 2,
            (Kind.Flaw, false) => point => 1 - (size * shape(point)),

            // Lognormal, so that it stays positive; its mean is 1.
            (_, false) => point => Math.Exp((size * shape(point)) - (size * size / 2)),
            (_, true) => point => Math.Clamp(size * shape(point), 0, 1),
        };
    }

    private Profile ReadFlaw(string section)
    {
        double[] centre = PerAxis($"{section}.position", Distances($"{section}.position", Allowed.Between(-1e6, 1e6)));
        double width = Width($"{section}.width");
        if (centre.Where((at, axis) => MissesFilm(axis, at - (2 * width), at + (2 * width))).Any())
        {
            reader.Fault($"{section}.position", $"lies outside the film, {Extent}");
        }

        return Profiles.Flaw(centre, width);
    }

    private bool MissesFilm(int axis, double low, double high) => !reader.HasFaults && (high < box[axis].Low || low > box[axis].High);

    private double[] Distances(string key, Allowed allowed) => scales is null
        ? reader.Numbers(key, allowed)
        : reader.Quantities(key, Units.Distance, new(metres => allowed.Accepts(metres / scales.Length), "of a sensible size")).Select(metres => metres / scales.Length).ToArray();

    private double Width(string key) => scales is null
        ? reader.Number(key, Allowed.Between(1e-9, 1e6))
        : reader.Quantity(key, Units.Distance, new(metres => metres / scales.Length is >= 1e-9 and <= 1e6, "positive")) / scales.Length;

    private double[] PerAxis(string key, double[] values)
    {
        if (values.Length > dimension)
        {
            reader.Fault(key, $"takes at most one value for each of the film's {dimension} axes");
        }

        return values;
    }

    private static bool IsHeading(string cell) => Headings.Contains(Table.NameAndUnit(cell).Name);

    private Profile ReadGrid(Table table, Allowed allowed)
    {
        double[] Axis(string name) => table.Column(name, scales is null ? null : Units.Distance).Select(value => value / (scales?.Length ?? 1)).ToArray();
        double[] x = Axis("x");
        double[] y = dimension == 2 && table.Has("y") ? Axis("y") : new double[x.Length];
        double[] values = table.Column("value", null, allowed);
        double[] xs = [.. x.Distinct().Order()];
        double[] ys = [.. y.Distinct().Order()];
        if (new[] { xs, ys }.Where((lines, axis) => lines.Length > 1 && MissesFilm(axis, lines[0], lines[^1])).Any())
        {
            throw new InputException($"{table.Header.Origin}: the table lies outside the film, {Extent}");
        }

        return (long)xs.Length * ys.Length == values.Length && x.Zip(y).Distinct().Count() == values.Length
            ? Profiles.Grid(xs, ys, [.. Enumerable.Range(0, values.Length).OrderBy(row => (y[row], x[row])).Select(row => values[row])])
            : throw new InputException($"{table.Header.Origin}: the rows must give each {(ys.Length > 1 ? "point of a grid in x and y" : "x")} exactly once");
    }
}
