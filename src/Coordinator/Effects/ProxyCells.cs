using Spa3G.Coordinator.Formatting;
using Spa3G.Shared.Statistics.Axes;

namespace Spa3G.Coordinator.Effects;

/// <summary>The columns proxies1 and proxies2 of one trait's lines. Many lines share a SNP.</summary>
internal sealed class ProxyCells(AxesCohort cohort)
{
    public const string Header = "proxies1 proxies2";

    private readonly Dictionary<int, string?> _ofVariant = [];

    public void Write(TsvWriter table, SnpEffect? snps)
    {
        table.Text(snps is null ? null : Of(snps.FirstVariant));
        table.Text(snps is null ? null : Of(snps.SecondVariant));
    }

    private string? Of(int variant) =>
        _ofVariant.TryGetValue(variant, out string? text)
            ? text
            : _ofVariant[variant] = SnpSite.Join(SnpSite.ProxiesOf(cohort, variant));
}
