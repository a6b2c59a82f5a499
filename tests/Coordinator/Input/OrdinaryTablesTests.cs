using System.Globalization;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Input;

[Parallelizable(ParallelScope.All)]
internal sealed class OrdinaryTablesTests
{
    [TestCase("height.txt")]
    [TestCase("traits.txt")]
    public void RsHeaderMayBeOneFieldShort(string file)
    {
        using var folder = new CaseFolder("pheno-ragged-header");

        Assert.That(folder.Results("height.txt", file), Is.EqualTo(folder.Results("height.txt", "SMALL/traits.tsv")));
    }

    [TestCase(null)]
    [TestCase("MMM dd, yyyy")]
    [TestCase("dd/MM/yyyy")]
    [TestCase("M/d/yy")]
    public void ManyDatesAreANumberOfDays(string? format)
    {
        using var folder = new CaseFolder("covariate-dates");
        Respell(folder, "days.tsv", date => $"{date.DayOfYear}");
        if (format is not null)
        {
            Respell(folder, "field.tsv", date => date.ToString(format, CultureInfo.InvariantCulture));
        }

        Assert.That(folder.Results("field.tsv", "days.tsv"), Is.EqualTo(folder.Results()));
        Assert.That(folder.Log, Does.Contain("'harvested' holds dates"));
    }

    [Test]
    public void AsCategoriesADayIsOneHoweverItIsSpelt()
    {
        using var folder = new CaseFolder("covariate-dates");

        Assert.That(
            folder.Run("field.tsv", "field.tsv --covar-categorical harvested").Succeeded().Error,
            Does.Contain("harvested (40 categories)")
        );
    }

    [Test]
    public void DatesThatMayStartWithTheDayOrTheMonthAreRefused()
    {
        using var folder = new CaseFolder("covariate-dates");
        Respell(folder, "field.tsv", date => $"{1 + date.Day % 12}/{date.Month}/2021");

        folder.AssertRefused("may start with the day or with the month");
    }

    [TestCase("#node1\tnode2\tscore", "{0}\t{1}\t0.9")]
    [TestCase("node1\tnode2\tscore", "{0}\t{1}\t0.9")]
    [TestCase("stringId_A\tstringId_B\tpreferredName_A\tpreferredName_B", "9606.P1\t9606.P2\t{0}\t{1}")]
    public void StringsTablesChooseThePairs(string header, string line)
    {
        using var folder = new CaseFolder("pheno-ragged-header");
        string[][] pairs =
        [
            ["INTB", "INTA"],
            ["INTA", "INTB"],
            ["ONE", "WIDE"],
        ];
        folder.Files.Write(
            "string.tsv",
            string.Join(
                '\n',
                pairs
                    .Select(pair => string.Format(CultureInfo.InvariantCulture, line, pair[0], pair[1]))
                    .Prepend(header)
            )
        );

        folder.Run("height.txt", "height.txt --pairs string.tsv").Succeeded();

        Assert.That(folder.Hits().Select(row => row.Genes), Is.EquivalentTo([("INTA", "INTB"), ("ONE", "WIDE")]));
        Assert.That(folder.Log, Does.Not.Contain("string.tsv names").And.Not.Contain("string.tsv: skipped"));
    }

    [TestCase("X")]
    [TestCase("23")]
    public void Chromosome25IsAPartOfX(string name)
    {
        using var folder = new CaseFolder("par-code-25");
        folder.Edit("genes.txt", text => text.Replace("X\t", $"{name}\t"));

        Assert.That(folder.Results("robust", "robust --follow-up-p 1"), Has.Length.EqualTo(36));
        Assert.That(
            folder.Hits().Single(row => row.Genes == ("INTA", "INTB")).Number("p_robust"),
            Is.EqualTo(3.4120e-4).Within(0.01).Percent
        );
    }

    private static void Respell(CaseFolder folder, string name, Func<DateTime, string> spell)
    {
        IEnumerable<string> lines = Tsv.Read(folder.Files["field.tsv"])
            .Select(row => $"{row["IID"]}\t{spell(DateTime.Parse(row["harvested"], CultureInfo.InvariantCulture))}");
        folder.Files.Write(name, string.Join('\n', lines.Prepend("IID\tharvested")));
    }
}
