using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using Spa3G.Coordinator.Messages;

namespace Spa3G.Coordinator.Commands;

/// <summary>The help, with an example, and for a command that reads a study, with its options under headings.</summary>
internal sealed class GroupedHelp(HelpAction help, string rootExample) : SynchronousCommandLineAction
{
    private const string ListHeading = "Options:";

    // An option that no group names is a command's own, and joins the first.
    private static readonly (string Heading, string Names)[] Groups =
    [
        ("Main options", "bfile genes pheno trait covar screen out"),
        ("Other genotype files", "pfile fam bim bgen sample ped vcf vcf-field geno-table map in-place"),
        ("Crosses", "cross cross-genotypes cross-type"),
        (
            "Genes, and the pairs to test",
            "gene-format window-kb windows pathways max-gene-snps pairs focus-genes focus-snps"
        ),
        ("Rare variants", "burden anno-file mask-def with-common"),
        ("Traits", "all-traits trait-type id-column minus-nine missing-code outlier-iqr transform"),
        (
            "Covariates and relatives",
            "covar-name covar-categorical condition polygenic kinship kinship-fit variance-ratio"
        ),
        ("Filters and missing calls", "keep remove extract maf mac min-info geno fill"),
        ("The test", "alpha keep-p follow-up-p permutations seed exhaustive weights kernel"),
        (
            "The run and the machine",
            "overwrite share-with-group task tasks config threads memory block-genes blas blas-library mpi "
                + "mpi-library mpi-timeout help"
        ),
    ];

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        Command command = parseResult.CommandResult.Command;
        TextWriter output = parseResult.InvocationConfiguration.Output;
        if (command.Options.Any(option => option.Name == "--bfile"))
        {
            WriteGroups(parseResult, output);
        }
        else
        {
            help.Invoke(parseResult);
        }

        output.WriteLine($"Example:\n  {(command as Subcommand)?.Example ?? rootExample}");
        return ExitCode.Done;
    }

    private static int GroupOf(Option option) =>
        Math.Max(0, Array.FindIndex(Groups, group => group.Names.Split(' ').Contains(option.Name[2..])));

    // The library lays out one list, so it is asked once for each group, with the others hidden.
    private void WriteGroups(ParseResult parsed, TextWriter output)
    {
        Option[] shown =
        [
            .. parsed
                .CommandResult.Command.Options.Concat(parsed.RootCommandResult.Command.Options)
                .Where(option => !option.Hidden),
        ];
        foreach (int group in shown.Select(GroupOf).Distinct().Order())
        {
            Array.ForEach(shown, option => option.Hidden = GroupOf(option) != group);
            using var text = new StringWriter();
            parsed.InvocationConfiguration.Output = text;
            help.Invoke(parsed);
            string[] parts = text.ToString().Split(ListHeading, 2);
            output.WriteLine($"{(group == 0 ? parts[0] : "")}{Groups[group].Heading}:{parts[1].TrimEnd()}\n");
        }
    }
}
