using ThinFilm.Hpc.Continuation;
using ThinFilm.Hpc.Mechanics;

namespace ThinFilm.Hpc.Archive;

/// <summary>Turns the branches of a map into frames, and a history back into the atlas from which the map goes on.</summary>
internal sealed class BranchFrames(Film film)
{
    private const string Bifurcations = "restart/bifurcations";
    private const string Arms = "restart/arms";
    private const int Scalars = 5;

    private readonly Column<PointRecord>[] columns = PointColumn.All();
    private readonly CrackWatch watch = new(film);
    private int states;

    public Frame Record(Branch branch)
    {
        var frame = new Frame();
        var measured = branch.Stations.ConvertAll(station => AddStation(frame, branch, station));
        frame
            .Add("branches/id", branch.Id)
            .Add("branches/parent", (double?)branch.Parent)
            .Add("branches/depth", branch.Depth)
            .Add("branches/mode", ModeOf(branch, measured))
            .Add("branches/end", Names.Of(branch.End))
            .Add("branches/joins", (double?)branch.Joins);
        branch.Bifurcations.ForEach(junction => AddJunction(frame, Bifurcations, junction));
        branch.Arms.ForEach(junction => AddJunction(frame, Arms, junction));
        return frame.Replace("restart/scalars", [branch.Id + 1, states, watch.Sharpest]);
    }

    /// <summary>Returns the number of branches stored.</summary>
    /// <param name="read">A stored dataset's numbers, or none.</param>
    public int Restore(Func<string, double[]> read, Atlas atlas)
    {
        if (read("restart/scalars") is not [var branches, var storedStates, var sharpest])
        {
            return 0;
        }

        states = (int)storedStates;
        watch.Restore(sharpest, read);
        atlas.Add(ReadJunctions(read(Bifurcations)), ReadJunctions(read(Arms)));
        return (int)branches;
    }

    private static void AddJunction(Frame frame, string dataset, Junction junction) =>
        frame.AddRow(
            dataset,
            [
                junction.Branch,
                junction.Depth,
                junction.Destabilizes ? 1 : 0,
                junction.At.Load,
                junction.Direction.Load,
                .. junction.At.X,
                .. junction.Direction.X,
            ]
        );

    /// <summary>A primary branch is named after the mode that it starts as; any other, after its most uneven state.</summary>
    private int ModeOf(Branch branch, List<FilmMeasures> measured)
    {
        if (branch.Depth == 0)
        {
            return 0;
        }

        int ModeOfShape(double[] shape) => DamageProfile.DominantCosine(film.Fields(0, shape).Alpha).Mode;
        if (branch.Depth == 1)
        {
            return ModeOfShape(branch.Arms[0].Direction.X);
        }

        int mostUneven = measured.Index().MaxBy(point => point.Item.DamageGradientNorm).Index;
        return ModeOfShape(branch.Stations[mostUneven].At.X);
    }

    private IEnumerable<Junction> ReadJunctions(double[] rows)
    {
        int n = film.Energy.Pattern.Layout.Owned;
        return rows.Chunk(Scalars + (2 * n))
            .Select(row => new Junction(
                (int)row[0],
                (int)row[1],
                new Place(row[Scalars..^n], row[3]),
                new Place(row[^n..], row[4]),
                row[2] != 0
            ));
    }

    private FilmMeasures AddStation(Frame frame, Branch branch, Station station)
    {
        var (x, load) = station.At;
        var fields = film.Fields(load, x);
        var measures = film.Measure(load, x, fields);
        bool isState = station.Kind == PointKind.State;
        int? state = isState ? states++ : null;
        double energySlope = measures.Stress + (film.Energy.Model.Rho * load);
        frame.AddRecord(columns, new PointRecord(branch.Id, station, measures, energySlope, state));
        if (isState)
        {
            frame.AddState("fields", fields);
            watch.Observe(frame, measures, fields.Alpha);
        }

        return measures;
    }
}
