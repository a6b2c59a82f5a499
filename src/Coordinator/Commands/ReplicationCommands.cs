using System.CommandLine;
using Spa3G.Coordinator.Input;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Pages;
using Spa3G.Coordinator.Preparation;
using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Coordinator.Replication;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Studies;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Coordinator.Commands;

/// <summary>`replicate` and `meta`.</summary>
internal static class ReplicationCommands
{
    private static readonly double UsualAlpha = new ScanSettings().Alpha;

    public static Subcommand Replicate()
    {
        var signals = new Argument<string>("SIGNALS")
        {
            Description = "Another cohort's signals.tsv; or its hits.tsv or export, or several of those joined",
        };
        Option<string> output = OptionValues.Text("--out", "DIR", $"The folder for {ReplicationTable.Name} (required)");
        Option<string> alpha = AlphaOption();
        var command = new Subcommand(
            "replicate",
            "Test another cohort's signals in this one: the same SNP pair in the same direction, and the two genes",
            "spa3g replicate discovery/signals.tsv --bfile second --genes genes.txt --pheno second.tsv --out "
                + "replication"
        )
        {
            signals,
            output,
            alpha,
        };
        var inputOptions = new InputOptionSet();
        var computeOptions = new ComputeOptionSet();
        inputOptions.AddTo(command);
        computeOptions.AddTo(command);
        command.SetAction(parsed =>
        {
            string folder = parsed.Folder(output);
            double level = parsed.Probability(alpha, allowZero: false) ?? UsualAlpha;
            InputOptions inputs = inputOptions.Read(parsed);
            var log = new InputLog();
            List<Discovery> discoveries = Discovery.Read(parsed.GetRequiredValue(signals), log);
            log.Summary.Print();
            inputs.Validate();
            (Attempt[] attempts, List<string> warnings) =
                discoveries.Count == 0 ? ([], []) : Test(discoveries, inputs, computeOptions.Read(parsed), level);
            warnings.ForEach(Log.Warn);
            Directory.CreateDirectory(folder);
            ReplicationTable.Write(folder, attempts);
            ReplicationPage.Write(folder, attempts, warnings);
            Log.Info(
                $"{ReplicationTable.Summary(attempts)}\nWrote {Path.Combine(folder, ReplicationTable.Name)}, "
                    + $"and {ReplicationPage.Name} beside it."
            );
            return ExitCode.Done;
        });
        return command;
    }

    public static Subcommand Meta()
    {
        var files = new Argument<string[]>("FILE")
        {
            Description = "Each cohort's signals.tsv, replication.tsv or export with --effects",
            Arity = ArgumentArity.OneOrMore,
        };
        Option<string> output = OptionValues.Text(
            "--out",
            "DIR",
            $"The folder for {MetaFiles.TableName} and {MetaFiles.PageName} (required)"
        );
        Option<string> alpha = AlphaOption();
        var command = new Subcommand(
            "meta",
            "Pool each signal's effects over cohorts by inverse variance, with and without the discovery",
            "spa3g meta discovery/signals.tsv second/replication.tsv third/replication.tsv --out pooled"
        )
        {
            files,
            output,
            alpha,
        };
        command.SetAction(parsed =>
        {
            string folder = parsed.Folder(output);
            string[] paths = parsed.GetRequiredValue(files);
            if (paths.Length < 2)
            {
                throw new InputException(
                    $"{paths[0]} is the only file given, and pooling needs those of two cohorts or more."
                );
            }

            var log = new InputLog();
            List<PooledSignal> signals = MetaAnalysis.Of(
                paths,
                parsed.Probability(alpha, allowZero: false) ?? UsualAlpha,
                log
            );
            log.Summary.Print();
            Directory.CreateDirectory(folder);
            MetaFiles.Write(folder, signals, log.Summary.Warnings);
            Log.Info(
                $"{MetaFiles.Summary(signals)}\nWrote {Path.Combine(folder, MetaFiles.TableName)}, and the "
                    + $"forest plots in {MetaFiles.PageName} beside it."
            );
            return ExitCode.Done;
        });
        return command;
    }

    private static Option<string> AlphaOption() =>
        OptionValues.Text("--alpha", "A", "The error rate over all the signals", $"{UsualAlpha}");

    private static (Attempt[] Attempts, List<string> Warnings) Test(
        List<Discovery> discoveries,
        InputOptions inputs,
        Compute compute,
        double alpha
    )
    {
        string[] traits = [.. discoveries.Select(discovery => discovery.Trait).Distinct()];
        Predicate<Variant> mayMatch = SnpMatcher.MayMatch(discoveries);
        bool isNamed = inputs.Traits.Count > 0;
        inputs = inputs with
        {
            Pairs = null,
            FocusGenes = null,
            FocusSnps = null,
            AllTraits = inputs.AllTraits || !isNamed,
            WantedTraits = isNamed ? [] : traits,
            WantedVariants = mayMatch,
            TwoValuedTraits = TwoValuedTraits.Cases,
        };
        using var scratch = new TemporaryFolder();
        InputSummary summary = StudyBuilder.Build(
            inputs,
            new ImportSite(scratch["study"], inputs.KinshipAuto, compute.Threads)
        );
        summary.Print();
        using StudyFile file = StudyBuilder.Open(inputs, scratch["study"], compute.Threads, compute.MemoryBytes);
        Study study = file.Study;

        List<string> names = [.. study.Traits.Select(trait => trait.Name)];
        bool isRenamed = traits.Length == 1 && names.Count == 1;
        if (!isRenamed && !traits.Intersect(names, StringComparer.OrdinalIgnoreCase).Any())
        {
            throw new InputException(
                $"--trait gives {Phrase.List(names)}, and the signals are of {Phrase.List(traits)}. Give the "
                    + "traits the same names."
            );
        }

        bool related = inputs.IsRelated;
        KinshipRoute? route = related
            ? KinshipModels.Choose(study, inputs.KinshipFit, PlanningMemory.SpareForKinship(study, compute.MemoryBytes))
            : null;
        var models = TraitModels.OnDemand(study, KinshipOf, compute.Threads, omnibus: true);
        var matcher = new SnpMatcher(study, mayMatch)
        {
            TrustsPositions = inputs.Crosses.Count == 0 || inputs.Map is not null,
        };
        var replicator = new Replicator(study, models, matcher, compute.OpenLinearAlgebra())
        {
            Definitions = summary.Definitions,
            Threads = compute.Threads,
        };
        Attempt[] attempts = replicator.Run(discoveries, TraitOf, alpha);
        replicator.Warnings.AddRange(related ? DuplicateSamples.Warnings(study) : []);
        return (attempts, replicator.Warnings);

        PolygenicModel? KinshipOf(int set) =>
            route is null ? null : KinshipModels.Of(study, set, route, compute.Threads, inputs.VarianceRatio);

        int TraitOf(Discovery discovery) =>
            isRenamed ? 0
            : names.Contains(discovery.Trait) ? names.IndexOf(discovery.Trait)
            : names.FindIndex(name => name.Equals(discovery.Trait, StringComparison.OrdinalIgnoreCase));
    }
}
