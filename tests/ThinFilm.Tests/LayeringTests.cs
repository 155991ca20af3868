using System.Text.RegularExpressions;

namespace ThinFilm.Tests;

public class LayeringTests
{
    // Cases reads the settings of the folders before it, and only Studies may use it.
    private static readonly string[] Order =
    [
        "Algebra",
        "Fem",
        "Mechanics",
        "Equilibrium",
        "Stability",
        "Evolution|Continuation",
        "Archive",
        "Findings",
        "Reports",
        "Cases",
        "Studies",
    ];

    private static readonly string Library = Path.Combine(Command.Root, "src/ThinFilm.Hpc");

    [Test]
    public void NoFolderUsesOneToItsRight()
    {
        var offences = Order
            .Index()
            .SelectMany(level =>
                level
                    .Item.Split('|')
                    .SelectMany(folder =>
                    {
                        var forbidden = new Regex(
                            $@"(using ThinFilm\.Hpc\.|[ (<])({string.Join('|', Order[level.Index..].SelectMany(names => names.Split('|')).Except([folder]).Append("Cli"))})(;|\.[A-Z]\w+[.( ;])"
                        );
                        return Sources(folder).Where(file => forbidden.IsMatch(File.ReadAllText(file)));
                    })
            );
        Assert.That(offences, Is.Empty);
    }

    [Test]
    public void EveryFolderHasItsPlace()
    {
        var folders = Directory.GetDirectories(Library).Select(Path.GetFileName).Except(["bin", "obj"]);
        Assert.That(folders, Is.EquivalentTo(Order.SelectMany(names => names.Split('|'))));
    }

    [Test]
    public void SolversKnowNoFilm([Values("Equilibrium", "Stability", "Evolution", "Continuation")] string folder)
    {
        var offences = Sources(folder)
            .Where(file => File.ReadAllText(file).Contains("Mechanics", StringComparison.Ordinal));
        Assert.That(offences, Is.Empty);
    }

    [Test]
    public void OnlyReportsDraw([Values("Archive", "Findings")] string folder)
    {
        var drawing = new Regex(@"\b(OxyPlot|Drawing)\b|<(html|svg)\b");
        Assert.That(Sources(folder).Where(file => drawing.IsMatch(File.ReadAllText(file))), Is.Empty);
    }

    private static string[] Sources(string folder) =>
        Directory.GetFiles(Path.Combine(Library, folder), "*.cs", SearchOption.AllDirectories);
}
