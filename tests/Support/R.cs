using System.Globalization;

namespace Spa3G.Tests.Support;

internal static class R
{
    /// <summary>Runs a script in a folder, and returns the numbers that it gives to `say`.</summary>
    public static double[] Numbers(ScratchFolder folder, string script)
    {
        const string Start = """
            setwd(commandArgs(TRUE)[1])
            say <- function(...) cat(format(c(...), digits = 12), "")
            tight <- list(epsilon = 1e-14, maxit = 99)

            """;
        string output = Cli.Run(
                Cli.StartInfo(Prerequisite.Program("Rscript"), folder.Write("check.R", Start + script), folder.Root)
            )
            .Succeeded()
            .Output;
        return
        [
            .. output
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(text => double.Parse(text, CultureInfo.InvariantCulture)),
        ];
    }

    public static void RequirePackage(string name)
    {
        CliResult loading = Cli.Run(Cli.StartInfo(Prerequisite.Program("Rscript"), "-e", $"loadNamespace('{name}')"));
        Prerequisite.Require(loading.ExitCode == 0, $"R's package {name} is not installed");
    }
}
