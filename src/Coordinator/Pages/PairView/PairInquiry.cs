using System.Text;
using Spa3G.Coordinator.Input;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Preparation;
using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Coordinator.Shards;
using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Studies;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Coordinator.Pages.PairView;

/// <summary>The work of `spa3g pair`, from input files or from a finished run.</summary>
/// <param name="withKernels">Null to make the tests on the full kernels if they are quick.</param>
internal sealed class PairInquiry(
    string[] genes,
    Compute compute,
    bool? withKernels,
    string folder,
    IReadOnlyList<string> command
)
{
    public void OfInputs(InputOptions inputs, PairQuestions questions)
    {
        using var scratch = new TemporaryFolder();
        InputSummary summary = StudyBuilder.Build(
            inputs with
            {
                OnlyGenes = genes,
            },
            new ImportSite(scratch["pair"], KeepsAllVariants: false, compute.Threads)
        );
        summary.Print();
        questions = WithLevels(questions, () => inputs);
        string[] spelt = NamesOfGenes(scratch["pair"]);

        // The background may take any gene, the threshold counts them all, and a SNP's name depends on all others.
        InputSummary ofAll = StudyBuilder.Build(
            inputs,
            new ImportSite(scratch["all"], inputs.KinshipAuto, compute.Threads)
        );
        using StudyFile all = StudyBuilder.Open(inputs, scratch["all"], compute.Threads, compute.MemoryBytes);
        List<string> names = [.. all.Study.Genes.Select(gene => gene.Name)];
        var places = new GenePair(names.IndexOf(spelt[0]), names.IndexOf(spelt[1]));
        var subject = new PairSubject(all.Study, Trait: 0, places, summary.Warnings) { IsRelated = inputs.IsRelated };
        bool kernels = TakesKernels(subject);
        TraitModels models = Fitted(subject, inputs.KinshipFit, inputs.VarianceRatio);

        // Extracting two genes' SNPs saves time, and must not loosen the threshold.
        int genesLeftOut = inputs.Extract is null ? 0 : ofAll.DroppedGenes.Count;
        Report(
            subject,
            models,
            PairThresholds.Of(models.Trait(0), new ScanSettings().Alpha, genesLeftOut),
            questions,
            kernels
        );
    }

    /// <param name="inputs">The run's files, which only --by reads.</param>
    public void OfRun(FinishedRun run, IReadOnlyList<string> traits, PairQuestions questions, Func<InputOptions> inputs)
    {
        var subject = PairSubject.In(run, traits, genes);
        questions = WithLevels(questions, inputs);
        bool kernels = TakesKernels(subject);
        TraitModels models = run.Axes is { IsOmnibus: true }
            ? run.Models
            : Fitted(subject, run.Settings.KinshipFit, run.Manifest.IsCalibrated ? run.Settings.VarianceRatio : 1);
        Report(subject, models, PairThresholds.Of(models.Trait(subject.Trait), run), questions, kernels);
    }

    private static PairQuestions WithLevels(PairQuestions questions, Func<InputOptions> inputs) =>
        questions.By is null ? questions : questions with { Levels = Strata.Read(inputs(), questions.By, Log.Warn) };

    // As the gene file spells them, and in its order.
    private static string[] NamesOfGenes(string studyOfPair)
    {
        using var file = StudyFile.Open(studyOfPair);
        int traits = file.Study.Traits.Count;
        return traits == 1
            ? [.. file.Study.Genes.Select(gene => gene.Name)]
            : throw new InputException(
                $"spa3g pair looks at one trait, and {traits:N0} were given. Choose one with --trait."
            );
    }

    private TraitModels Fitted(PairSubject subject, KinshipFit fit, double? varianceRatio)
    {
        Study study = subject.Study;
        PolygenicModel? kinship = null;
        if (subject.IsRelated)
        {
            KinshipRoute route = KinshipModels.Choose(
                study,
                fit,
                PlanningMemory.SpareForKinship(study, compute.MemoryBytes)
            );
            kinship = KinshipModels.Of(
                study,
                study.Traits[subject.Trait].SampleSet,
                route,
                compute.Threads,
                varianceRatio
            );
        }

        return TraitModels.OnDemand(study, _ => kinship, compute.Threads, omnibus: true);
    }

    private bool TakesKernels(PairSubject subject)
    {
        if (withKernels == true && subject.IsRelated && subject.Study.SampleIds.Count > Relatedness.MostSamples)
        {
            throw new InputException(
                $"--kernel-fits always needs a kinship matrix, which takes at most {Relatedness.MostSamples:N0} "
                    + "samples. Leave the option out."
            );
        }

        if (withKernels is bool chosen)
        {
            return chosen;
        }

        double seconds = KernelView.ExpectedSeconds(subject.Own, subject.IsRelated);
        if (seconds > KernelView.QuickSeconds)
        {
            Log.Info(
                "Skipping the tests and fits on the full kernels, which could take "
                    + $"{Units.Duration(seconds)}; --kernel-fits always makes them."
            );
        }

        return seconds <= KernelView.QuickSeconds;
    }

    private void Report(
        PairSubject subject,
        TraitModels models,
        PairThresholds thresholds,
        PairQuestions questions,
        bool kernels
    )
    {
        ILinearAlgebra algebra = compute.OpenLinearAlgebra();
        var robust = RobustView.Of(
            models,
            models.Trait(subject.Trait),
            subject.Genes,
            thresholds,
            algebra,
            compute.Threads
        );
        List<string> warnings =
        [
            .. CovariateSnps.Warnings(subject.Own, compute.Threads),
            .. subject.IsRelated ? DuplicateSamples.Warnings(subject.Study) : [],
            .. robust.Warnings,
        ];
        warnings.ForEach(Log.Warn);

        var pair = new PairAnalysis(subject.Own, robust, questions, kernels, algebra, compute.Threads);
        PairFiles.Write(folder, pair, [.. subject.Warnings.Union(warnings)], command);
        using Stream output = Console.OpenStandardOutput();
        output.Write(Encoding.UTF8.GetBytes(PairText.Of(pair)));
        string strata = questions.By is null ? "" : $", {PairFiles.StrataName}";
        string kept =
            pair.SnpPairs.Count > SnpPairRanking.MostKept
                ? $", which has the best {SnpPairRanking.MostKept:N0} SNP pairs"
                : "";
        Log.Info(
            $"\nWrote {Path.Combine(folder, PairFiles.PageName)}, "
                + $"and beside it {PairFiles.OmnibusName}, {PairFiles.RobustName}, {PairFiles.TestsName}, "
                + $"{PairFiles.FitsName}, {PairFiles.BlupsName}, {PairFiles.PartsName}{strata} and "
                + $"{PairFiles.SnpPairsName}{kept}."
        );
    }
}
