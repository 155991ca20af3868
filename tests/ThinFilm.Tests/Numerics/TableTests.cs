using ThinFilm.Hpc;
using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Cases;
using ThinFilm.Hpc.Studies;
using ThinFilm.Interop.Mpi;

namespace ThinFilm.Tests.Numerics;

public class TableTests : InProcess
{
    private const string Header = "strain (%),crack density (1/mm)";
    private const string Columns = "measurements.columns=['strain (%)', 'crack density (1/mm)']";
    private const string Scaled =
        "[model]\nell = 0.2\nlambda = 0.3\n[mesh]\nelements = 20\n[loading]\npath = [0, 0.5]\n";

    private const string Specimen = """
        [specimen]
        modulus = "200 GPa"
        thickness = "50 nm"
        length = "100 um"
        strength = "2 GPa"
        toughness = "40 J/m^2"
        layer_stiffness = "0.2 GPa/um"
        [mesh]
        elements = 20
        [loading]
        path = ["0 %", "0.6 %"]
        step = "0.3 %"
        """;

    [TestCase($",{Header}\n0,0.5,4\n1,2,50\n")]
    [TestCase($"#,sample,{Header}\n1,A,0.5,4\n2,A,2,50\n")]
    [TestCase($"{Header},,\n0.5,4,,\"in the SEM,\nat 5 kV\"\n2,50,,\n,,,checked\n")]
    [TestCase($"{Header},notes\n0.5,4,\"\"\"\"\n2,50,file 1\n")]
    [TestCase($"# {Header}\n5e-01,4e+00\n2e+00,5e+01\n")]
    [TestCase($"# {Header}\n5e-01 4e+00\n2e+00 5e+01\n")]
    [TestCase($"# strain (-), crack density (1/um), std\n{Header}\n0.5,4\n2,50\n")]
    [TestCase("# strain (%) crack density (1/mm)\n0.5  4\n2   50\n")]
    [TestCase("Strain\tCrack density\n%\tmm\\+(-1)\n\t20 nm oxide\nrun A\trun A\n0,5\t4\n2\t50\n")]
    [TestCase($"{Header}\n,100 nm oxide\n0.5,4\n2,50\n")]
    [TestCase("Strain;Crack density\n[-];[1/m]\n0,005;4000\n0,02;50000\n")]
    [TestCase("\"Strain\n(%)\",\"Crack\ndensity (mm⁻¹)\"\n0.5,4\n2,50\n")]
    [TestCase("strain / %,crack density / mm^-1\n0.5,4\n2,50\n")]
    [TestCase("strain, %;cracks/mm\n0,5;4\n2;50\n")]
    [TestCase("strain_pct,crack_density_per_mm\n0.5,4\n2,50\n")]
    [TestCase("Applied strain ε [%],Load (N),Linear crack density (mm−1)\n0.5,7,4\n2,9,50\n")]
    [TestCase("Strain,Crack density\n0.5%,4 /mm\n2 %,0.05 1/µm\n")]
    [TestCase("strain (%),crack density (10^-3 / µm)\n0.5,4\n2,50\n")]
    [TestCase("strain (%),mean crack spacing (microns)\n0.5,250\n2,20\n")]
    [TestCase($"{Header}\n0.500,4.000\n2.000,50.000\n")]
    [TestCase("strain (%);crack density (1/mm)\n0,500;4,000\n2,000;50,000\n")]
    [TestCase($"sample,{Header}\nA,0.5,4\nA,2,50\nTotal,2.5,54\n")]
    [TestCase("```csv\nstrain （％）,density （1/mm）\n-,-\n0.5,4\n2,50\n```\n")]
    [TestCase("0.5, 4\n2, 50\n", Columns)]
    [TestCase("0,5 4\n2 50\n", Columns)]
    [TestCase("7;4;0,5\n8;50;2\n", "measurements.columns=['', 'crack density (1/mm)', 'strain (%)']")]
    public void EveryFormGivesTheSamePoints(string text, params string[] changes)
    {
        var points = Measured(text, changes);
        Assert.That(points.Percent, Is.EqualTo(new[] { 0.5, 2 }).Within(1e-12));
        Assert.That(points.PerMillimetre, Is.EqualTo(new[] { 4.0, 50 }).Within(1e-12));
    }

    [TestCase($"{Header}\n1.250,3.500\n")]
    [TestCase("strain (%)\tcrack density (1/mm)\n1.250\t3.500\n")]
    [TestCase("strain (%);crack density (1/mm)\n1,250;3,500\n")]
    public void AStrainCannotBeThousandsOfPerCent(string text) =>
        Assert.That(Measured(text).PerMillimetre, Is.EqualTo(new[] { 3.5 }).Within(1e-12));

    [TestCase("strain (%)\tcrack density (1/m)\n1\t35,000\n", "thousands")]
    [TestCase("strain (%);crack density (1/m);date\n1;35.000;01.02.2024\n", "thousands")]
    [TestCase("strain (%);crack density (1/m)\n1;35,000.5\n", "between thousands")]
    [TestCase("strain;crack density (1/m)\n1,250 µε;35\n", "thousands")]
    [TestCase("strain (%);crack density (1/m)\n1;35 000\n", "between thousands")]
    [TestCase("strain (%),crack density (1/µm) x 10^-3\n1,3\n", "after the unit")]
    [TestCase("strain (%),crack density (1/µm) (thousandths)\n1,3\n", "after the unit")]
    [TestCase($"{Header}\n,x 1000\n1,3\n", "could scale")]
    [TestCase($"{Header}\n%,1/um\n1,3\n", "second unit")]
    [TestCase("Strain (%),Crack Density (1/Mm)\n1,3\n", "megametres; did you mean mm?")]
    [TestCase($"{Header}\n0,5,4\n", "decimal mark")]
    [TestCase($"{Header},,\n0,5,4,,note\n", "decimal mark")]
    [TestCase($"{Header},notes\n0,5,4\n", "decimal mark")]
    [TestCase($"{Header},std\n1,2,1\n1,5,4,\n", "decimal mark")]
    [TestCase($",{Header}\n0,0,5,4\n", "decimal mark")]
    [TestCase($"{Header},notes\n0.5,4,\"\n2,50,\"\n", "not closed")]
    [TestCase("strain (%);crack density (1/mm)\n1;0.5;4\n", "under no heading")]
    [TestCase("0,5,4\n", "decimal mark", Columns)]
    [TestCase("0.5,4\n", "measurements.columns = [")]
    [TestCase($"{Header}\n0.5,-4\n2,50\n", "not negative")]
    [TestCase($"{Header}\n0.5,\n2,50\n", "must be a number")]
    [TestCase("strain,crack density (1/mm)\n0.5%,4\n2,50\n", "needs its unit")]
    [TestCase("strain (-),crack density (1/mm)\n0.5%,4\n", "not in the heading's unit")]
    [TestCase("strain (%),spacing (um)\n0.5,250\n2,-\n", "cracks at a lower strain")]
    [TestCase($"{Header},crack density (1/mm)\n0.5,4,5\n", "has 2")]
    public void DoubtfulTablesAreRefusedWithTheCause(string text, string cause, params string[] changes) =>
        Assert.That(() => Measured(text, changes), Throws.TypeOf<InputException>().With.Message.Contains(cause));

    [TestCase("strain (%),spacing (um)\n0.1,\n0.2,inf\n1,–\n2,20\n", "no cracks: lines 2, 3, 4.")]
    [TestCase($"{Header}\n0.1,-0.14\n0.2,0\n1,-0.01\n2,50\n", "taken as 0: lines 2, 4.")]
    public void PointsBeforeTheFirstCrackHaveNoDensity(string text, string note)
    {
        Assert.That(Measured(text).PerMillimetre, Is.EqualTo(new[] { 0.0, 0, 0, 50 }).Within(1e-12));
        Assert.That(Read(Specimen, "measurements.file", text).Notes, Has.One.Contains(note));
    }

    [TestCase($"{Header},std\n2,50,5\n", 5)]
    [TestCase("strain (%),crack density ± SD (1/mm)\n2,50 ± 5\n", 5)]
    [TestCase($"{Header},±\n2,50,5\n", 5)]
    [TestCase($"{Header}\n2,50 ± 5\n", 5)]
    [TestCase("strain (%);crack density (1/mm)\n2,0 ± 0,1;50,0 +/- 10 %\n", 5)]
    [TestCase("strain (%),sd,crack density (1/mm),sd\n2,0.1,50,5\n", 5)]
    [TestCase($"{Header},strain error (%),crack density error (1/um)\n2,50,0.1,0.005\n", 5)]
    [TestCase($"{Header},relative error (%)\n2,50,10\n", 5)]
    [TestCase("strain (%),spacing (um),Std. dev.\n2,20,2\n", 5)]
    [TestCase("strain (%),error,crack density (1/mm)\n2,0.1,50\n", null)]
    [TestCase($"{Header},spacing (um),std\n2,50,20,2\n", null)]
    [TestCase($"{Header},error (%)\n2,50,10\n", null)]
    [TestCase($"{Header},SEM\n2,50,a.tif\n", null)]
    public void ErrorsGoToTheirOwnQuantity(string text, double? perMillimetre) =>
        Assert.That(Measured(text).Errors?.Single() ?? -1, Is.EqualTo(perMillimetre ?? -1).Within(1e-12));

    [Test]
    public void ErrorBarsAreDrawn()
    {
        int Strokes(string rows)
        {
            using var scratch = new Scratch();
            string file = scratch.Write("points.csv", $"{Header}\n{rows}");
            Simulation.Run(
                scratch.Write("case.toml", Specimen),
                scratch.Out,
                new RunOptions { Changes = [$"measurements.file={file}"] }
            );
            return scratch.Read("figures/crack-density.svg").Split("<polyline").Length;
        }

        Assert.That(
            Strokes("0.2,4 ± 1\n0.4,9\n0.5,20 ± 3\n") - Strokes("0.2,4\n0.4,9\n0.5,23\n"),
            Is.GreaterThanOrEqualTo(2)
        );
    }

    [TestCase("x,value\n0,1\n1,0.5\n", null)]
    [TestCase("x,value\n0,1\n100,0.5\n", "only 1 % of the table")]
    [TestCase("position,toughness factor\n0,1\n1e-4,0.5\n", "only 0.01 % of the film")]
    public void ASpanFarFromTheFilmsIsWarnedOf(string text, string? warning) =>
        Assert.That(
            Read(Scaled, "imperfection.toughness.file", text, "imperfection.toughness.kind=table").Warnings,
            warning is null ? Is.Empty : Has.One.Contains(warning)
        );

    [Test]
    public void AnImperfectionWithNoHeaderTakesItsColumnsFromTheCase()
    {
        string[] changes = ["imperfection.thickness.kind=table", "imperfection.thickness.columns=['value', 'x (mm)']"];
        var settings = Read(Specimen, "imperfection.thickness.file", "1\t0\n2\t0.1\n", changes);
        Assert.That(settings.Model.Imperfections.Thickness!([0.25]), Is.EqualTo(1.25).Within(1e-12));
    }

    [TestCase("specimen.thickness (nm),Specimen.Modulus [GPa]\n80,150\n120,140\n", null)]
    [TestCase("sample;specimen.thickness;specimen.modulus;notes\n;nm;GPa\nA;80;150;old\nB;120 nm;140\n", "B")]
    [TestCase(",specimen.thickness / nm,specimen.modulus\nA,80,150 GPa\nB,120,140 GPa\n", "B")]
    public void UnitsAndNamesLeaveASweepsDirectoriesAsTheyWere(string text, string? label)
    {
        using var scratch = new Scratch();
        var plain = new SweepPlan(
            Sweep(scratch, "specimen.thickness,specimen.modulus\n80 nm,150 GPa\n120 nm,140 GPa\n")
        );
        var plan = new SweepPlan(Sweep(scratch, text));
        Assert.That(
            (plan.Count, plan.Directory(0), plan.Directory(1)),
            Is.EqualTo((2, plain.Directory(0), plain.Directory(1)))
        );
        Assert.That(plan.Label(1), Is.EqualTo(label));
    }

    [TestCase("specimen.thickness (nm),modulus\n80,150\n", "unknown key")]
    [TestCase("specimen.thickness (nm)\n2 um\n", "must be a number in nm")]
    [TestCase("specimen.thickness (nm);sample\n1,200;A\n", "thousands")]
    public void DoubtfulSweepTablesAreRefused(string text, string cause)
    {
        using var scratch = new Scratch();
        Assert.That(
            () => new SweepPlan(Sweep(scratch, text)),
            Throws.TypeOf<InputException>().With.Message.Contains(cause)
        );
    }

    [Test]
    public void NamesOfSamplesReachTheResults()
    {
        using var scratch = new Scratch();
        var document = Sweep(scratch, "sample,specimen.thickness (nm)\nthin,40\nthick,80\n")
            .With(["sweep.command=linear", "specimen.edges=clamped", "sweep.mesh.elements=[20, 30]"]);
        var outcome = new SweepStudy(document).Execute(
            new Job(scratch.Out, ExistingResult.Refuse, true, new Unwatched(), Ranks.Self)
        );
        Assert.That(
            scratch.Table("cases.csv").Select(row => row.Cells["sample"]),
            Is.EqualTo(new[] { "thin", "thin", "thick", "thick" })
        );
        Assert.That(
            scratch.Read("report.html"),
            Does.Contain(">thick<").And.Contain("the names of the samples"),
            outcome.Reason
        );
    }

    private static CaseDocument Sweep(Scratch scratch, string table) =>
        CaseDocument.Parse(Specimen, "case.toml").With([$"sweep.table={scratch.Write("films.csv", table)}"]);

    private static Case Read(string toml, string key, string table, params string[] changes)
    {
        using var scratch = new Scratch();
        return Case.From(
            CaseDocument.Parse(toml, "case.toml").With([$"{key}={scratch.Write("t.csv", table)}", .. changes])
        );
    }

    private static (double[] Percent, double[] PerMillimetre, double[]? Errors) Measured(
        string table,
        params string[] changes
    )
    {
        var settings = Read(Specimen, "measurements.file", table, changes);
        var (points, scales) = (settings.Measurements!, settings.Specimen!.Scales);
        double PerMillimetre(double density) => 1e-3 * density / scales.Length;
        return (
            [.. points.Load.Select(load => 100 * load * scales.Strain)],
            [.. points.Density.Select(PerMillimetre)],
            points.DensityError?.Select(PerMillimetre).ToArray()
        );
    }

    private sealed class Unwatched : IMonitor
    {
        public string? StopReason => null;

        public void Saved(int done, int total, string detail) { }
    }
}
