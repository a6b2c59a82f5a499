using System.CommandLine;
using System.CommandLine.Parsing;
using Spa3G.Coordinator.Input;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Coordinator.Simulation;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Commands;

internal sealed class SimulateCommand
{
    private const int MostPairsNamed = 10;
    private const int MostGenes = 500_000;
    private const string DefaultMainEffectShare = "0.5";

    /// <summary>The options of a scan that also choose the genes and SNPs of --haplotypes.</summary>
    private static readonly string[] PanelOptions =
    [
        "--genes",
        "--gene-format",
        "--window-kb",
        "--max-gene-snps",
        "--extract",
        "--maf",
        "--geno",
    ];

    private readonly Option<string> _out = new("--out")
    {
        Description = "The prefix of the files to write",
        HelpName = "PREFIX",
        Required = true,
    };
    private readonly Option<string> _samples = OptionValues.Text("--samples", "N", "Samples in the cohort", "1000");
    private readonly Option<string> _genes = OptionValues.Text(
        "--gene-count",
        "G",
        "Genes, spread over 22 chromosomes",
        "100"
    );
    private readonly Option<string> _snps = OptionValues.Text(
        "--snps-per-gene",
        "L",
        "Adjacent common SNPs in each gene",
        "10"
    );
    private readonly Option<string> _siblings = OptionValues.Text(
        "--siblings",
        "N",
        "Make families of N full siblings, who follow each other in the files",
        "1"
    );
    private readonly Option<string> _missing = OptionValues.Text(
        "--missing-rate",
        "P",
        "The share of genotype calls to hide",
        "0"
    );
    private readonly Option<string> _covariates = OptionValues.Text(
        "--covariate-count",
        "C",
        "Normal covariates that affect the trait",
        "0"
    );
    private readonly Option<string> _planted = OptionValues.Text(
        "--planted-pairs",
        "K",
        "Gene pairs that affect the trait",
        "0, or 1 if an effect is described"
    );
    private readonly Option<string> _mainEffects = OptionValues.Text(
        "--main-effects",
        "K",
        "Further genes, each with one causal common SNP and no interaction",
        "0"
    );
    private readonly Option<string> _mainEffectShare = OptionValues.Text(
        "--main-effect-share",
        "S",
        "The share of the trait's variance that those genes explain together",
        DefaultMainEffectShare
    );
    private readonly Option<string> _prevalence = OptionValues.Text(
        "--prevalence",
        "P",
        "Make a disease with this share of cases, whose effects are log odds"
    );
    private readonly Option<string> _haplotypes = OptionValues.Text(
        "--haplotypes",
        "VCF",
        "Make the cohort from mosaics of these phased haplotypes, over the genes of --genes"
    );
    private readonly Option<string> _copies = OptionValues.Text(
        "--copies",
        "N",
        "Independent copies of each chromosome of --haplotypes",
        "1"
    );
    private readonly SimulationOptions _trait = new(lists: false);
    private readonly ThreadsOption _threads = new();
    private readonly InputOptionSet _inputs = new();
    private Option[] _ownGenotypes = [];

    public Subcommand Create()
    {
        var command = new Subcommand(
            "simulate",
            "Simulate a cohort with a known truth, or a trait for your own genotypes",
            "spa3g simulate --samples 2000 --gene-count 500 "
                + "--snps-per-gene 10 --planted-pairs 1 --seed 1 --out cohort\n"
                + "  spa3g simulate --haplotypes chr22.vcf.gz --genes genes.txt --copies 4 --out cohort\n"
                + "  spa3g simulate --bfile mine --genes genes.txt --planted-pairs 3 --out trial"
        )
        {
            _out,
            _samples,
            _genes,
            _snps,
            _siblings,
            _missing,
            _covariates,
            _planted,
            _mainEffects,
            _mainEffectShare,
            _prevalence,
            _haplotypes,
            _copies,
        };
        _trait.AddTo(command);
        _threads.AddTo(command);
        int simulating = command.Options.Count;
        _inputs.AddGenotypesTo(command);
        _ownGenotypes = [.. command.Options.Skip(simulating)];
        command.SetAction(Run);
        return command;
    }

    private int Run(ParseResult parsed)
    {
        string prefix = parsed.GetRequiredValue(_out);
        TraitDesign design = ReadDesign(parsed);
        string[] given =
        [
            .. _ownGenotypes
                .Select(parsed.GetResult)
                .OfType<OptionResult>()
                .SelectMany(result => result.Tokens.SelectMany(token => new[] { result.Option.Name, token.Value })),
        ];
        bool fromHaplotypes = SimulationOptions.Given(parsed, _haplotypes);
        if (!fromHaplotypes)
        {
            SimulationOptions.RefuseAny(parsed, "needs --haplotypes", _copies);
        }

        if (given.Length > 0 && !fromHaplotypes)
        {
            SimulationOptions.RefuseAny(
                parsed,
                $"describes simulated genotypes, so it cannot go with {given[0]}",
                _samples,
                _genes,
                _snps,
                _siblings,
                _missing
            );
            Describe(WriteTrait(_inputs.Read(parsed), design, prefix), prefix, given);
        }
        else
        {
            Describe(
                WriteCohort(parsed, design, prefix),
                prefix,
                ["--bfile", prefix, "--genes", prefix + SimulationFiles.Genes]
            );
        }

        return ExitCode.Done;
    }

    private SimulatedTrait WriteCohort(ParseResult parsed, TraitDesign design, string prefix)
    {
        int samples = parsed.Integer(_samples, 4, SimulationOptions.MostSamples) ?? 1000;
        double missingRate = SimulationOptions.BelowOne(_missing, parsed.GetValue(_missing) ?? "0");
        int threads = _threads.Read(parsed);
        ISimulatedCohort cohort = parsed.GetValue(_haplotypes) is { } vcf
            ? Mosaics(parsed, vcf, samples, design.Seed, threads)
            : CoalescentGenes(parsed, samples, design.Seed);
        return Simulator.WriteCohort(cohort, design, missingRate, prefix, threads);
    }

    private SimulatedGenome CoalescentGenes(ParseResult parsed, int samples, long seed)
    {
        int genes = parsed.Integer(_genes, 2, MostGenes) ?? 100;
        int snpsPerGene = parsed.Integer(_snps, 1, 20_000) ?? 10;
        Log.Info($"Simulating {genes:N0} genes of {Units.Count(snpsPerGene, "SNP")} in {samples:N0} samples.");
        return new SimulatedGenome(samples, genes, snpsPerGene, seed)
        {
            Siblings = parsed.Integer(_siblings, 1, samples) ?? 1,
        };
    }

    private MosaicGenome Mosaics(ParseResult parsed, string vcf, int samples, long seed, int threads)
    {
        SimulationOptions.RefuseAny(parsed, "cannot go with --haplotypes, whose genes are in --genes", _genes, _snps);
        Option[] unused = [_siblings, .. _ownGenotypes.Where(option => !PanelOptions.Contains(option.Name))];
        SimulationOptions.RefuseAny(parsed, "cannot go with --haplotypes", unused);
        int copies = parsed.Integer(_copies, 1, MostGenes) ?? 1;

        var log = new InputLog();
        HaplotypePanel panel = HaplotypePanelReader.Read(vcf, _inputs.Read(parsed), log);
        log.Summary.Print();
        long genes = (long)copies * panel.Genes.Count;
        if (genes > MostGenes)
        {
            throw new InputException($"--copies {copies} makes {genes:N0} genes, and the limit is {MostGenes:N0}.");
        }

        var genome = new MosaicGenome(panel, copies, samples, seed, threads);
        Log.Info(
            $"Simulating {genes:N0} genes with {genome.SnpCount:N0} SNPs in {samples:N0} samples, "
                + $"from {panel.Haplotypes:N0} haplotypes."
        );
        return genome;
    }

    private static SimulatedTrait WriteTrait(InputOptions inputs, TraitDesign design, string prefix)
    {
        // Beside the output, since the system's temporary folder is often too small for a genome.
        using var scratch = new TemporaryFolder(SimulationFiles.CreateFolder(prefix).FullName);
        StudyBuilder.BuildGenotypesOnly(inputs, scratch["study"]).Print();
        using var file = StudyFile.Open(scratch["study"]);
        return Simulator.WriteTrait(new StudyGenes(file.Study), design, prefix);
    }

    private TraitDesign ReadDesign(ParseResult parsed)
    {
        int planted = parsed.Integer(_planted, 0, 100_000)
            ?? (_trait.Effects.Any(option => SimulationOptions.Given(parsed, option)) ? 1 : 0);
        TraitModel model = _trait.Models(parsed).Single();
        int mainEffects = parsed.Integer(_mainEffects, 0, MostGenes) ?? 0;
        if (mainEffects == 0)
        {
            SimulationOptions.RefuseAny(parsed, "needs --main-effects of 1 or more", _mainEffectShare);
        }

        string share = parsed.GetValue(_mainEffectShare) ?? DefaultMainEffectShare;
        return new TraitDesign(
            model is VarianceComponentModel shared ? shared with { Pairs = Math.Max(1, planted) } : model,
            planted,
            _trait.Errors(parsed),
            parsed.Integer(_covariates, 0, 1000) ?? 0,
            _trait.Seed(parsed)
        )
        {
            MainEffects = mainEffects,
            MainEffectShare = SimulationOptions.BelowOne(_mainEffectShare, share),
            Prevalence = ReadPrevalence(parsed),
        };
    }

    private double? ReadPrevalence(ParseResult parsed)
    {
        if (parsed.GetValue(_prevalence) is not { } text)
        {
            return null;
        }

        SimulationOptions.RefuseAny(
            parsed,
            "describes a quantitative trait, so it cannot go with --prevalence",
            _trait.ErrorsOption
        );
        return SimulationOptions.Number(_prevalence, text, value => value is > 0 and < 1, "above 0 and below 1");
    }

    private static void Describe(SimulatedTrait trait, string prefix, string[] genotypeArguments)
    {
        Log.Info(
            trait.Planted.Count switch
            {
                0 when trait.MainEffects.Count > 0 => "No pair is planted.",
                0 => "No gene affects the trait.",
                <= MostPairsNamed =>
                    $"Planted: {string.Join(", ", trait.Planted.Select(pair => $"{pair.Gene1} x {pair.Gene2}"))}.",
                _ => $"Planted {trait.Planted.Count:N0} pairs.",
            }
        );
        bool isDisease = trait.Design.Prevalence is not null;
        if (isDisease)
        {
            int cases = trait.Values.Count(value => value == DiseaseModel.Case);
            Log.Info(
                $"The trait is a disease, with {Units.Count(cases, "case")} (2) "
                    + $"and {Units.Count(trait.Values.Length - cases, "control")} (1)."
            );
        }
        else if (trait.MainEffects.Count > 0)
        {
            Log.Info(
                $"Main effects of {Units.Count(trait.MainEffects.Count, "gene")} explain "
                    + $"{100 * trait.Design.MainEffectShare:g3}% of the trait's variance."
            );
        }

        string[] covariates = trait.Covariates.Count > 0 ? ["--covar", prefix + SimulationFiles.Covariates] : [];
        string[] scan =
        [
            "spa3g",
            "scan",
            .. genotypeArguments,
            "--pheno",
            prefix + SimulationFiles.Traits,
            .. covariates,
            .. isDisease ? ["--screen", "omnibus"] : Array.Empty<string>(),
            "--out",
            prefix + "-scan",
        ];
        Log.Info($"The truth is in {prefix + SimulationFiles.Truth}. To scan the cohort:");
        Log.Info($"  {Shell.Join(scan)}");
    }
}
