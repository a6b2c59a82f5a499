using Spa3G.Coordinator.Input.Genotypes;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genes;

/// <summary>Turns gene definitions into the study's genes, and drops those that are empty or too large.</summary>
internal sealed class GeneAssembler(
    GeneCatalog catalog,
    List<ImportedVariant> imported,
    InputOptions options,
    InputLog log
)
{
    private readonly List<string> _empty = [];
    private readonly List<string> _constant = [];
    private readonly List<string> _large = [];
    private readonly List<string> _notRare = [];

    /// <summary>Null without --burden.</summary>
    public BurdenMaker? Burdens { get; init; }

    /// <summary>Whether these are only some of the genes, of which none need be left.</summary>
    public bool IsShare { get; init; }

    // Without --with-common, a gene's common variants never arrive, so it may only seem to be empty.
    private string VariantSought =>
        options is { Burden: { } below, WithCommon: false } ? $"variant as rare as {below} (--burden)" : "variant";

    /// <returns>Genes whose variants are indices into the imported ones.</returns>
    public List<Gene> Assemble(List<GeneDefinition> definitions, GeneMembers members, SnpWeights? weights)
    {
        var genes = new List<Gene>();
        var variants = new List<int>();
        long memberships = 0;
        foreach (GeneDefinition definition in definitions)
        {
            List<int> held = members.Of(definition);
            if (definition.Mask is not null && held.Count > 0)
            {
                genes.AddRange(BurdenOf(definition, held, weights is not null) is { } burden ? [burden] : []);
                continue;
            }

            variants.Clear();
            foreach (int variant in held)
            {
                if (
                    imported[variant].Offset >= 0
                    && (weights is null || weights.Of(imported[variant].Variant, definition.Name) > 0)
                )
                {
                    variants.Add(variant);
                }
            }

            if (variants.Count == 0 || variants.Count > options.MaxGeneSnps)
            {
                (
                    held.Count == 0 ? _empty
                    : variants.Count == 0 ? _constant
                    : _large
                ).Add(definition.Name);
                log.DroppedGenes.Add(definition.Name);
                continue;
            }

            if (variants.Count > InputLimits.GeneSnps)
            {
                throw new InputException(
                    $"{catalog.Path}: gene {Phrase.Quote(definition.Name)} holds "
                        + $"{Phrase.Count(variants.Count, "SNP")}, "
                        + $"and the limit is {Phrase.Number(InputLimits.GeneSnps)}. "
                        + "Check its range, or leave large genes out with --max-gene-snps."
                );
            }

            memberships += variants.Count;
            InputLimits.Check(memberships, InputLimits.Memberships, "variants in genes", catalog.Path);
            genes.Add(
                Place(definition, variants.ToArray(), weights is null ? null : WeightsOf(definition, variants, weights))
            );
        }

        if (IsShare)
        {
            return genes;
        }

        if (_empty.Count == definitions.Count && options.OnlyGenes.Count == 0)
        {
            throw new InputException(
                $"No gene of {catalog.Path} holds a {VariantSought}. {members.Compare(definitions, options)}"
            );
        }

        if (
            !options.TestsSingleGenes
            && genes is [{ Origin: { } only }, _, ..]
            && genes.TrueForAll(gene => gene.Origin == only)
        )
        {
            throw new InputException(
                $"{Phrase.List(genes.Select(gene => gene.Name))} are units of one gene, which are not paired."
            );
        }

        members.ReportUnmatched(definitions, log);
        ReportScattered(genes);
        Burdens?.Report(options, log);
        Report(genes.Count, weights is not null);
        return genes;
    }

    private Gene? BurdenOf(GeneDefinition definition, List<int> held, bool weighted)
    {
        int[] rare = Burdens!.RareAmong(held, definition.Mask!);
        double[]? weights = weighted ? [1] : null;
        Gene? burden = rare.Length == 0 ? null : Burdens.Make(Place(definition, rare, weights), definition.Mask!);
        if (burden is null)
        {
            _notRare.Add(definition.Name);
            log.DroppedGenes.Add(definition.Name);
        }

        return burden;
    }

    private double[] WeightsOf(GeneDefinition gene, List<int> variants, SnpWeights weights) =>
        [.. variants.Select(variant => weights.Of(imported[variant].Variant, gene.Name))];

    private Gene Place(GeneDefinition definition, int[] variants, double[]? weights)
    {
        string? chromosome = imported[variants[0]].Variant.Chromosome;
        long start = long.MaxValue;
        long end = 0;
        foreach (int index in variants)
        {
            Variant variant = imported[index].Variant;
            chromosome = chromosome == variant.Chromosome ? chromosome : null;
            start = Math.Min(start, variant.Position);
            end = Math.Max(end, variant.Position);
        }

        if (
            definition.Ranges is [var first, ..]
            && definition.Ranges.TrueForAll(range => range.Chromosome == first.Chromosome)
        )
        {
            chromosome = chromosome ?? first.Chromosome;
            start = first.Start;
            end = first.End;
            definition.Ranges.ForEach(range => (start, end) = (Math.Min(start, range.Start), Math.Max(end, range.End)));
        }

        Gene gene = chromosome is null or Chromosomes.Unknown
            ? new Gene(definition.Name, null, 0, 0, variants, weights)
            : new Gene(definition.Name, chromosome, start, end, variants, weights);
        return gene with
        {
            Origin = definition.Origin,
            GenesInside = definition.Inside?.Select(inside => inside.Name).ToArray(),
        };
    }

    // Where most sets span chromosomes they are pathways; a few that do may be two genes of one name.
    private void ReportScattered(List<Gene> genes)
    {
        List<Gene> scattered = genes.FindAll(gene => gene.Chromosome is null);
        if (options.Pathways is null && scattered.Count > 0 && 2 * scattered.Count <= genes.Count)
        {
            log.Warn(
                $"{catalog.Path}: a set whose SNPs lie on no one chromosome is tested as one gene: "
                    + $"{Phrase.List(scattered.Select(gene => gene.Name))}. If it is several, give each its own name."
            );
        }
    }

    private void Report(int kept, bool weighted)
    {
        string[] reasons =
        [
            Reason(_empty, $"no {VariantSought}"),
            Reason(_constant, weighted ? "no SNP that varies and has a weight above 0" : "no SNP that varies"),
            Reason(_notRare, $"no carrier of a variant as rare as {options.Burden} (--burden)"),
            Reason(_large, $"more than {Phrase.Count(options.MaxGeneSnps ?? 0, "SNP")} (--max-gene-snps)"),
        ];
        if (kept < (options.TestsSingleGenes ? 1 : 2) || kept < options.OnlyGenes.Count)
        {
            throw new InputException(
                (
                    $"{catalog.Path} leaves "
                    + $"{Phrase.Count(kept, "gene")}{(options.TestsSingleGenes ? "" : ", and a pair needs two")}. "
                    + $"{string.Join(' ', reasons.Where(reason => reason.Length > 0))}"
                ).TrimEnd()
            );
        }

        foreach (string reason in reasons.Where(reason => reason.Length > 0))
        {
            Action<string> say = reason == reasons[^1] ? log.Warn : log.Note;
            say(reason);
        }

        static string Reason(List<string> genes, string what) =>
            genes.Count == 0 ? "" : $"Dropped {Phrase.Count(genes.Count, "gene")} with {what}: {Phrase.List(genes)}.";
    }
}
