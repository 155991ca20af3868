using System.Xml.Linq;

namespace ThinFilm.Hpc.Archive;

/// <summary>An XDMF description of a history's fields, which ParaView plays over the loads. It holds no data of its own.</summary>
internal static class Xdmf
{
    public const string FileName = "film.xdmf";

    private static readonly string[] FieldNames = ["alpha", "u", "v"];
    private static readonly string[] ModeNames = ["bifurcation", "cone"];

    public static void Write(ResultDirectory directory, History history)
    {
        int dimension = history.Integer("dimension") ?? 1;
        int nodes = history.Rows("mesh/xyz");
        int cells = history.Rows("mesh/cells");
        bool isMap = history.Command == "map";
        double[] loads = isMap
            ? [.. history.Numbers("points/load").Zip(history.Numbers("points/state")).Where(point => !double.IsNaN(point.Second)).Select(point => point.First)]
            : history.Numbers("steps/load");
        var fields = FieldNames.Select(name => (Name: name, Path: $"fields/{name}", Components: name == "alpha" ? 1 : dimension))
            .Concat(ModeNames.Select(name => (Name: $"{name}_mode", Path: $"modes/{name}/alpha", Components: 1)))
            .Where(field => history.Rows(field.Path) == loads.Length).ToList();

        // Time must rise, so it is the distance travelled along the load path: the load itself, until the first unloading.
        decimal time = 0;
        XElement Step(double load, int step)
        {
            time = isMap ? step : step == 0 ? (decimal)load : time + Math.Abs((decimal)load - (decimal)loads[step - 1]);
            return Element("Grid", [("Name", "film"), ("GridType", "Uniform")],
                Element("Time", [("Value", time)]),
                Element("Topology", [("TopologyType", dimension == 1 ? "Polyline" : "Triangle"), ("NumberOfElements", cells), ("NodesPerElement", dimension + 1)],
                    Stored("mesh/cells", $"{cells} {dimension + 1}", "Int", 4)),
                Element("Geometry", [("GeometryType", "XYZ")], Stored("mesh/xyz", $"{nodes} 3")),
                Element("Attribute", [("Name", "load"), ("AttributeType", "Scalar"), ("Center", "Grid")],
                    Element("DataItem", [("Dimensions", 1), ("NumberType", "Float"), ("Precision", 8), ("Format", "XML")], load)),
                fields.Select(field => Element("Attribute", [("Name", field.Name), ("AttributeType", field.Components == 1 ? "Scalar" : "Vector"), ("Center", "Node")],
                    Row(field.Path, step, loads.Length, field.Components == 1 ? [nodes] : [nodes, field.Components]))));
        }

        var series = new XStreamingElement("Grid", new XAttribute("Name", "film"), new XAttribute("GridType", "Collection"), new XAttribute("CollectionType", "Temporal"), loads.Select(Step));
        directory.Replace(FileName, new XStreamingElement("Xdmf", new XAttribute("Version", "2.0"), new XStreamingElement("Domain", series)).Save, durable: false);
    }

    private static XElement Element(string name, (string Name, object Value)[] attributes, params object[] content) =>
        new(name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)), content);

    private static XElement Stored(string dataset, string shape, string type = "Float", int bytes = 8) =>
        Element("DataItem", [("Dimensions", shape), ("NumberType", type), ("Precision", bytes), ("Format", "HDF")], $"{History.FileName}:/{dataset}");

    private static XElement Row(string dataset, int row, int rows, int[] shape)
    {
        int[] startStrideCount = [row, .. new int[shape.Length], .. Enumerable.Repeat(1, shape.Length + 2), .. shape];
        return Element("DataItem", [("ItemType", "HyperSlab"), ("Dimensions", string.Join(' ', shape)), ("NumberType", "Float"), ("Precision", 8)],
            Element("DataItem", [("Dimensions", $"3 {shape.Length + 1}"), ("NumberType", "Int"), ("Format", "XML")], string.Join(' ', startStrideCount)),
            Stored(dataset, $"{rows} {string.Join(' ', shape)}"));
    }
}
