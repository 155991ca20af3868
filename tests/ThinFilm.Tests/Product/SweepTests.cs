namespace ThinFilm.Tests.Product;

[Parallelizable(ParallelScope.All)]
public class SweepTests
{
    internal static readonly string[] Small =
    [
        "mesh.elements=40",
        "loading.step=0.1",
        "sweep.model.ell=[0.08, 0.16, 0.24]",
        "sweep.model.lambda.count=3",
    ];

    [Test]
    public void ResultsAreTheSameOnAnyNumberOfRanks()
    {
        using var alone = Scratch.Solve("sweep", "sweep", Small);
        Assert.That((alone.Number("cases"), alone.Number("completed"), alone.Number("failed")), Is.EqualTo((9, 9, 0)));
        Assert.That(
            alone.Table("cases.csv").Take(3).Select(row => row["model.lambda"]),
            Is.EqualTo(new[] { 0.15, Math.Sqrt(0.18), 1.2 }).Within(1e-11)
        );
        Assert.That(Directory.GetFiles(alone.Out, "report.html", SearchOption.AllDirectories), Has.Length.EqualTo(1));
        Assert.That(alone.Read("figures/regimes.svg"), Does.Contain("cracked"));
        foreach (int ranks in new[] { 2, 4 })
        {
            using var spread = new Scratch();
            Command.OnRanks(ranks, spread.Arguments("sweep", "sweep", Small)).Expect(0);
            Results.AssertIdentical(alone.Out, spread.Out);
        }
    }

    [TestCase("linear", "lower_limit_load", "1.5916")]
    [TestCase("map", "first_bifurcation_load", "1.591")]
    [TestCase("crosscheck", "verdict", "spurious_localization")]
    public void EveryCommandSweepsTheRowsOfATable(string command, string column, string expected)
    {
        using var result = new Scratch();
        string table = result.Write(
            "rows.csv",
            "Two films\r\n\r\nmodel.ell;Model.Law\r\n0,158114;AT2\r\n;\r\n0,2;\r\n"
        );
        Command
            .OnRanks(
                2,
                result.Arguments(
                    "sweep",
                    "stiff-irreversible",
                    $"sweep.command={command}",
                    $"sweep.table={table}",
                    "mesh.elements=40",
                    "loading.path=[1.4, 2]",
                    "map.depth=1"
                )
            )
            .Expect(0);
        Assert.That(result.Table("cases.csv").Select(row => row["model.ell"]), Is.EqualTo(new[] { 0.158114, 0.2 }));
        Assert.That(result.Table("cases.csv")[0].Cells[column], Does.StartWith(expected));
    }

    [Test]
    public void AFailedCaseIsRecordedAndTheOthersGoOn()
    {
        using var result = new Scratch();
        Command
            .OnRanks(
                2,
                result.Arguments(
                    "sweep",
                    "stiff-reversible",
                    "mesh.elements=40",
                    "loading.step=0.1",
                    "sweep.evolution.max_iterations=[2, 500, 600]"
                )
            )
            .Expect(1);
        Assert.That(
            result.Table("cases.csv").Select(row => row.Cells["status"]),
            Is.EqualTo(new[] { "failed", "complete", "complete" })
        );
        Assert.That(result.Read("cases.csv"), Does.Contain("at load 1.6"));
    }

    [Test]
    public void OneBadCaseStopsAllBeforeAnyStarts()
    {
        using var result = new Scratch();
        Assert.That(
            Command.OnRanks(2, result.Arguments("sweep", "sweep", "sweep.model.ell=[0.1, -1]")).Expect(2).Error,
            Does.Contain("model.ell: must be")
        );
        Assert.That(
            Command.Thinfilm(result.Arguments("sweep", "sweep", "--dry-run")).Expect(0).Output,
            Does.Match(@"25 cases .* \d+\.\d MB")
        );
        Assert.That(Directory.Exists(result.Out), Is.False);
    }

    [Test]
    public void ResumeAddsValuesAndLoadsButRefusesOtherChanges()
    {
        using var whole = Scratch.Solve("sweep", "sweep", Small);
        using var grown = Scratch.Solve(
            "sweep",
            "sweep",
            [.. Small, "sweep.model.ell=[0.16]", "loading.path=[0, 1.5]"]
        );
        Assert.That(
            Command
                .Thinfilm(grown.Arguments("sweep", "sweep", [.. Small, "model.law=at1", "--resume"]))
                .Expect(2)
                .Error,
            Does.Contain("model.law was \"at2\"")
        );
        Assert.That(
            Command
                .Thinfilm(grown.Arguments("sweep", "sweep", [.. Small, "sweep.model.ell=[0.2]", "--resume"]))
                .Expect(2)
                .Error,
            Does.Contain("model.ell is no longer swept over 0.16")
        );
        Command.OnRanks(3, grown.Arguments("sweep", "sweep", [.. Small, "--resume"])).Expect(0);
        Results.AssertIdentical(whole.Out, grown.Out);
    }

    [Test]
    public void CommandsForOneRankSaySo([Values("run", "map", "linear")] string command)
    {
        using var result = new Scratch();
        Assert.That(
            Command.OnRanks(2, result.Arguments(command, "stiff-reversible")).Expect(2).Error,
            Does.Contain("over 2 ranks")
        );
        Assert.That(Directory.Exists(result.Out), Is.False);
    }
}
