using Spa3G.Coordinator.Effects;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Replication;

/// <summary>
/// One cohort's estimate of a SNP pair's effect: a line of signals.tsv, replication.tsv or an export.
/// </summary>
/// <param name="Snps">
/// For each side the discovery's SNP, with the allele that the effect is for, and then its proxies.
/// </param>
/// <param name="Effect">With its guarded standard error.</param>
internal sealed record Estimate(
    ResultLine Line,
    string[] Genes,
    SnpSite[][] Snps,
    Coefficient Effect,
    EffectContext Context
)
{
    public string Trait => Line.Name("trait");

    public bool IsReplication => Line.Has("outcome");

    /// <summary>Whether these samples may be the ones in which the pair was found.</summary>
    public bool MayBeSelected => !IsReplication || Line.Text("source") == ReplicationTable.FromHits;

    public Estimate Mirrored =>
        this with
        {
            Genes = [Genes[1], Genes[0]],
            Snps = [Snps[1], Snps[0]],
            Context = Context with { Masks = [Context.Masks[1], Context.Masks[0]] },
        };

    public string Key =>
        string.Join(
            '\t',
            Genes
                .Zip(Snps, (gene, sites) => $"{gene}\t{sites.FirstOrDefault()?.Variant.Id}")
                .Order(StringComparer.Ordinal)
                .Prepend(Trait)
        );

    public static Estimate Of(ResultLine line)
    {
        string prefix = line.Has("outcome") ? ReplicationTable.Discovery : "";
        Coefficient effect = line.Effect();
        EffectContext context = line.Context();
        return new Estimate(
            line,
            [line.Name("gene1"), line.Name("gene2")],
            [line.Sites(1, prefix), line.Sites(2, prefix)],
            effect with
            {
                Error = effect.Exists ? double.MaxNumber(effect.Error, context.GuardedError) : effect.Error,
            },
            context
        );
    }

    /// <summary>With the frequencies of its own samples.</summary>
    public Comparison Comparison() =>
        new(Effect, Line.Number("n"), [Line.Number("frequency1"), Line.Number("frequency2")], Context);
}
