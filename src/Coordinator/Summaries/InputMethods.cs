using System.Text.RegularExpressions;
using Spa3G.Coordinator.Shards;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Summaries;

/// <summary>The sentences of a methods paragraph that tell how the data were prepared.</summary>
/// <param name="pairsGenes">False where each gene is tested on its own.</param>
internal sealed partial class InputMethods(
    Study study,
    IReadOnlyList<RunOption> options,
    IReadOnlyList<InputFingerprint> files,
    FilledCalls? filled,
    bool pairsGenes = true
)
{
    public const int MostNamed = 12;

    public static InputMethods Of(FinishedRun run) =>
        new(run.Study, run.Manifest.Options, run.Manifest.Inputs, run.Manifest.Filled);

    public bool HasPathways => files.Any(file => file.Role == "--pathways");

    // For text that holds no user's name.
    public string InUnits(string text) =>
        Unit is { } unit ? Gene().Replace(text, word => word.Value[0] == 'G' ? unit : unit.ToLowerInvariant()) : text;

    public string Preparation() =>
        string.Concat(
            options.Select(option =>
                option switch
                {
                    ("--window-kb", var size) => $"Gene ranges were extended by {size} kb on each side. ",
                    ("--windows", var size) => $"The windows tiled each chromosome, and were {size} base pairs long. ",
                    ("--windows-in", _) =>
                        "Positions were those of the genetic map, with 1 cM as 1,000,000 base pairs. ",
                    ("--burden", var most) => Burdens(most),
                    ("--maf", var least) => $"SNPs with a minor allele frequency below {least} were removed. ",
                    ("--mac", var least) => $"SNPs with a minor allele count below {least} were removed. ",
                    ("--min-info", var least) => $"SNPs with an imputation quality below {least} were removed. ",
                    ("--geno", var most) => $"SNPs with a missing call rate above {most} were removed. ",
                    ("--max-gene-snps", var most) => InUnits($"Genes with more than {most} SNPs were left out. "),
                    ("--condition", var snps) =>
                        $"The tests were conditioned on the additive effects of {snps.Replace(",", ", ")}. ",
                    ("--outlier-iqr", var ranges) =>
                        $"Trait values more than {ranges} interquartile ranges beyond the quartiles were removed. ",
                    ("--transform", "box-cox") => "Trait values were Box-Cox transformed. ",
                    ("--transform", "inverse-normal") =>
                        "Trait values were given a rank-based inverse normal transformation. ",
                    _ => "",
                }
            )
        );

    public string Filling()
    {
        const string ByMean = "replaced by the SNP's mean";
        const string ByNeighbour = "imputed from a linked neighbour";
        return filled switch
        {
            null when options.Contains(new RunOption("--fill", "linked")) => $"Any missing calls were {ByNeighbour}. ",
            null => $"Any missing calls were {ByMean}. ",
            { ByMap: > 0 and var share } =>
                $"Genotypes, of which {Percent(share)} were missing, were replaced by their expectations given the "
                    + "flanking markers, from a hidden Markov model with Haldane's map function "
                    + "and an error rate of 0.0001. ",
            (0, 0) => "No genotype call was missing. ",
            (var mean, 0) => $"Missing calls, {Percent(mean)} of all, were {ByMean}. ",
            (0, var linked) => $"Missing calls, {Percent(linked)} of all, were {ByNeighbour}. ",
            var (mean, linked) =>
                $"Missing calls were {ByNeighbour} ({Percent(linked)} of all calls), or else {ByMean} "
                    + $"({Percent(mean)}). ",
        };

        static string Percent(double share) => share < 1e-4 ? "under 0.01%" : $"{100 * share:g2}%";
    }

    public string Covariates(IEnumerable<int> traits)
    {
        List<string> names =
        [
            .. traits
                .Select(trait => study.SampleSets[study.Traits[trait].SampleSet])
                .SelectMany(set => set.Covariates.SkipLast(set.Conditions))
                .Select(column => column.Name)
                .Distinct(),
        ];
        string listed = names.Count <= MostNamed ? string.Join(", ", names) : $"{names.Count} covariate columns";
        return names.Count == 0 ? "No covariates were included. " : $"The tests were adjusted for {listed}. ";
    }

    private string? Unit =>
        study.Burdens.Count == study.Genes.Count ? "Burden"
        : study.Burdens.Count > 0 ? "Unit"
        : HasPathways ? "Pathway"
        : options.Any(option => option.Name == "--windows") ? "Window"
        : null;

    [GeneratedRegex(@"\b[Gg]ene(?=s?\b)")]
    private static partial Regex Gene();

    private string Burdens(string most)
    {
        bool hasMasks = study.Burdens.Any(burden => burden.Name != $"{burden.Origin}.all");
        string masks = hasMasks
            ? " Each mask of functional categories gave a burden of its own, of the alternative alleles."
            : "";
        string common =
            study.Burdens.Count < study.Genes.Count ? " The common SNPs of a gene were tested as one more unit." : "";
        string apart = pairsGenes && study.PairsWithinGenes.Any() ? " Units of one gene were not paired." : "";
        return "A burden was a sample's largest count of a minor allele, "
            + "among the variants with a frequency of at most "
            + $"{most}.{masks}{common}{apart} ";
    }
}
