namespace Spa3G.Tests.Support;

/// <summary>Commands on the small cohort.</summary>
internal static class SmallScan
{
    public static string[] Inputs(string? genes = null, string? traits = null) =>
        [
            "--bfile",
            TestPaths.Small("small"),
            "--genes",
            genes ?? TestPaths.Small("genes.txt"),
            "--pheno",
            traits ?? TestPaths.Small("traits.tsv"),
        ];

    public static CliResult Height(string folder, params string[] options) =>
        Cli.Run(["scan", .. Inputs(), "--trait", "height", "--out", folder, .. options]).Succeeded();

    /// <summary>
    /// Traits t00, t01 and so on: height plus noise. Every second one lacks a sample, so two sample sets interleave.
    /// </summary>
    public static string WriteTraits(ScratchFolder scratch, int count)
    {
        var random = new Random(7);
        IEnumerable<string> lines = Tsv.Read(TestPaths.Small("traits.tsv"))
            .Select(
                (row, sample) =>
                    row["IID"]
                    + string.Concat(
                        Enumerable
                            .Range(0, count)
                            .Select(trait =>
                                sample == 0 && trait % 2 == 1
                                    ? "\tNA"
                                    : $"\t{row.Number("height") + (2 * random.NextDouble()):F4}"
                            )
                    )
            );
        string header = "IID" + string.Concat(Enumerable.Range(0, count).Select(trait => $"\tt{trait:D2}"));
        return scratch.Write("many.tsv", string.Join('\n', lines.Prepend(header)) + "\n");
    }
}
