using System.CommandLine;
using Spa3G.Coordinator.Simulation;

namespace Spa3G.Coordinator.Commands;

internal sealed class SimulateCommand
{
    private const int MostPairsNamed = 10;

    private readonly Option<string> _out = new("--out") { Description = "The prefix of the files to write", HelpName = "PREFIX", Required = true };
    private readonly Option<string> _samples = OptionValues.Text("--samples", "N", "Samples in the cohort", "1000");
    private readonly Option<string> _genes = OptionValues.Text("--gene-count", "G", "Genes, spread over 22 chromosomes", "100");
    private readonly Option<string> _snps = OptionValues.Text("--snps-per-gene", "L", "Adjacent common SNPs in each gene", "10");
    private readonly Option<string> _missing = OptionValues.Text("--missing-rate", "P", "The share of genotype calls to hide", "0");
    private readonly Option<string> _covariates = OptionValues.Text("--covariate-count", "C", "Normal covariates that affect the trait", "0");
    private readonly Option<string> _planted = OptionValues.Text("--planted-pairs", "K", "Gene pairs that affect the trait", "0, or 1 if an effect is described");
    private readonly SimulationOptions _trait = new(lists: false);
    private readonly ThreadsOption _threads = new();

    public Subcommand Create()
    {
        var command = new Subcommand(
            "simulate",
            "Simulate a cohort with a known truth, or a trait for your own genotypes",
            "spa3g simulate --samples 2000 --gene-count 500 --snps-per-gene 10 --planted-pairs 1 --seed 1 --out cohort")
        {
            _out, _samples, _genes, _snps, _missing, _covariates, _planted,
        };
        _trait.AddTo(command);
        _threads.AddTo(command);
        command.SetAction(Run);
        return command;
    }

    private int Run(ParseResult parsed)
    {
        string prefix = parsed.GetRequiredValue(_out);
        TraitDesign design = ReadDesign(parsed);
        var genome = new SimulatedGenome(
            parsed.Integer(_samples, 4, SimulationOptions.MostSamples) ?? 1000, parsed.Integer(_genes, 2, 500_000) ?? 100, parsed.Integer(_snps, 1, 20_000) ?? 10, design.Seed);
        double missingRate = SimulationOptions.BelowOne(_missing, parsed.GetValue(_missing) ?? "0");
        SimulatedTrait trait = Simulator.WriteCohort(genome, design, missingRate, prefix, _threads.Read(parsed));
        Log.Info($"Simulated {genome.GeneCount:N0} genes of {Units.Count(genome.SnpsPerGene, "SNP")} in {genome.Samples.Count:N0} samples.");
        Describe(trait, prefix, ["--bfile", prefix, "--genes", prefix + SimulationFiles.Genes]);
        return ExitCode.Done;
    }

    private TraitDesign ReadDesign(ParseResult parsed)
    {
        int planted = parsed.Integer(_planted, 0, 100_000) ?? (_trait.Effects.Any(option => SimulationOptions.Given(parsed, option)) ? 1 : 0);
        TraitModel model = _trait.Models(parsed).Single();
        return new TraitDesign(
            model is VarianceComponentModel shared ? shared with { Pairs = Math.Max(1, planted) } : model,
            planted,
            _trait.Errors(parsed),
            parsed.Integer(_covariates, 0, 1000) ?? 0,
            _trait.Seed(parsed));
    }

    private static void Describe(SimulatedTrait trait, string prefix, string[] genotypeArguments)
    {
        Log.Info(trait.Planted.Count switch
        {
            0 => "No gene affects the trait.",
            <= MostPairsNamed => $"Planted: {string.Join(", ", trait.Planted.Select(pair => $"{pair.Gene1} x {pair.Gene2}"))}.",
            _ => $"Planted {trait.Planted.Count:N0} pairs.",
        });
        string[] covariates = trait.Covariates.Count > 0 ? ["--covar", prefix + SimulationFiles.Covariates] : [];
        string[] scan = ["spa3g", "scan", .. genotypeArguments, "--pheno", prefix + SimulationFiles.Traits, .. covariates, "--out", prefix + "-scan"];
        Log.Info($"The truth is in {prefix + SimulationFiles.Truth}. To scan the cohort:");
        Log.Info($"  {string.Join(' ', scan.Select(Quote))}");
    }

    private static string Quote(string word) =>
        word.All(letter => char.IsLetterOrDigit(letter) || "-_./".Contains(letter)) ? word : $"'{word.Replace("'", "'\\''")}'";
}
