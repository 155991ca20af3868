using System.Text.RegularExpressions;

namespace ThinFilm.Tests;

public class LayeringTests
{
    // Cases reads the settings of the folders before it, and only Studies may use it.
    private static readonly string[] Order = ["Algebra", "Mechanics", "Equilibrium", "Stability", "Evolution|Continuation", "Archive", "Reports", "Cases", "Studies"];

    [Test]
    public void NoFolderUsesOneToItsRight()
    {
        var offences = Order.Index().SelectMany(level => level.Item.Split('|').SelectMany(folder =>
        {
            var forbidden = new Regex($@"(using ThinFilm\.Hpc\.|[ (<])({string.Join('|', Order[level.Index..].SelectMany(names => names.Split('|')).Except([folder]).Append("Cli"))})(;|\.[A-Z]\w+[.( ])");
            return Directory.GetFiles(Path.Combine(Command.Root, "src/ThinFilm.Hpc", folder), "*.cs", SearchOption.AllDirectories).Where(file => forbidden.IsMatch(File.ReadAllText(file)));
        }));
        Assert.That(offences, Is.Empty);
    }
}
