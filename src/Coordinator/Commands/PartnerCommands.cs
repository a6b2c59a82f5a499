using System.CommandLine;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Coordinator.Partners;
using Spa3G.Coordinator.Partners.Testing;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Commands;

/// <summary>gxe and hubs, which test each gene against one variable.</summary>
internal static class PartnerCommands
{
    public static Subcommand Gxe() =>
        Create(
            new Subcommand(
                "gxe",
                "Test every gene for interaction with an exposure, such as sex, age or a drug; run again, it resumes",
                "spa3g gxe --bfile cohort --genes genes.txt --pheno traits.tsv --trait bmi --covar covariates.tsv "
                    + "--exposure sex --out bmi-sex"
            ),
            new Option<string[]>("--exposure")
            {
                HelpName = "A[,B]",
                Description =
                    "Columns of --covar or --pheno, each tested in turn: a number, or two or more levels (required)",
            }
        );

    public static Subcommand Hubs() =>
        Create(
            new Subcommand(
                "hubs",
                "Test every gene for interaction with the polygenic score of the other chromosomes; run again, "
                    + "it resumes",
                "spa3g hubs --bfile cohort --genes genes.txt --pheno traits.tsv --trait height --out height-hubs"
            ),
            exposure: null
        );

    private static Subcommand Create(Subcommand command, Option<string[]>? exposure)
    {
        Option<string> folder = OptionValues.Text(
            "--out",
            "DIR",
            "The folder for the results: new, empty, or this run's own, to resume it (required)"
        );
        var overwrite = new Option<bool>("--overwrite") { Description = "Replace the results that --out holds" };
        Option<string> alpha = ScanOptionSet.AlphaOption();
        var inputOptions = new InputOptionSet();
        var shareOptions = new ShareOptionSet(
            "prepare",
            "with --tasks, from Slurm's job array",
            "1, for the whole run"
        );
        var computeOptions = new ComputeOptionSet();
        new List<Option?> { exposure, folder, overwrite, alpha }
            .OfType<Option>()
            .ToList()
            .ForEach(command.Add);
        inputOptions.AddTo(command);
        shareOptions.AddTo(command);
        computeOptions.AddTo(command, withMemory: true);

        command.SetAction(parsed =>
        {
            InputOptions inputs = inputOptions.Read(parsed) with
            {
                Exposures = exposure is null ? [] : Exposures(parsed, exposure),
            };
            var request = new PartnerRequest(
                parsed.Folder(folder),
                inputs,
                parsed.Probability(alpha, allowZero: false) ?? new ScanSettings().Alpha
            )
            {
                CommandLine = CommandLine.Arguments,
                StudyWords = [.. inputOptions.WordsOfStudy(parsed)],
                Overwrites = parsed.GetValue(overwrite),
            };
            Compute compute = computeOptions.Read(parsed);
            // A job array is more often one of traits, so it shares the genes only when it is told to.
            Share share = shareOptions.AreGiven(parsed) ? shareOptions.Read(parsed) : Share.Everything;
            return LongRun.Execute(request.Folder, compute, mpi: null, _ =>
                new PartnerRun(request, compute).Run(share)
            );
        });
        return command;
    }

    private static string[] Exposures(ParseResult parsed, Option<string[]> option) =>
        CommaList.Split(parsed.GetValue(option) ?? []) is [_, ..] names
            ? [.. names.Distinct(StringComparer.OrdinalIgnoreCase)]
            : throw new InputException($"{option.Name} is required: name a column of --covar or --pheno, such as sex.");
}
