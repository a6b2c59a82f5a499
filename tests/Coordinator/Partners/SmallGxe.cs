using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Partners;

/// <summary>gxe on the small cohort.</summary>
internal static class SmallGxe
{
    public static string[] Inputs(string? covariates = null, string? traits = null) =>
        [
            .. SmallScan.Inputs(traits: traits ?? TestPaths.Small("exposed.tsv")),
            "--covar",
            covariates ?? TestPaths.Small("covariates.tsv"),
        ];

    public static CliResult Run(string folder, string options) =>
        Cli.Run(["gxe", .. Inputs(), .. options.Split(' '), "--out", folder]);

    public static List<TsvRow> Rows(string folder, string options)
    {
        Run(folder, options).Succeeded();
        return Tsv.Read(Path.Combine(folder, "gxe.tsv"));
    }
}
