using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genotypes;

/// <summary>The option that leaves a variant out for its genotypes.</summary>
internal enum Rejection
{
    None,
    Geno,
    Maf,
    Mac,
    MinInfo,
    Common,
}

/// <summary>
/// Applies --extract, --geno, --maf, --mac and --min-info. As in PLINK, rates are over the samples left by --keep and
/// --remove.
/// </summary>
internal sealed class VariantFilter
{
    // A rate that equals its threshold passes, however the division rounds.
    public const double Slack = 1e-12;

    private readonly InputOptions _options;
    private readonly InputLog _log;
    private readonly HashSet<string> _unmatched = [];
    private readonly VariantNames? _extract;
    private readonly long[] _rejected = new long[(int)Rejection.Common + 1];
    private long _listed;
    private long _unlisted;
    private long _excluded;

    /// <param name="variants">A pass over all variants, which is made only if --extract names sites.</param>
    public VariantFilter(InputOptions options, IEnumerable<Variant> variants, bool referenceIsKnown, InputLog log)
    {
        _options = options;
        _log = log;
        if (options.Extract is not null)
        {
            _unmatched = NameList.Read(options.Extract, log);
            _extract = new VariantNames(_unmatched, referenceIsKnown);
            _extract.SeeAllIfNeeded(variants);
        }
    }

    public bool Admits(in Variant variant)
    {
        if (variant.Position < 0)
        {
            _excluded++;
            return false;
        }

        string[] names = _extract?.Of(variant) ?? [];
        foreach (string name in names)
        {
            _unmatched.Remove(name);
        }

        bool admitted = _extract is null || names.Length > 0;
        (admitted ? ref _listed : ref _unlisted)++;
        return admitted;
    }

    public bool Admits(Calls calls)
    {
        Rejection rejection = Judge(calls);
        Count(rejection);
        return rejection == Rejection.None;
    }

    /// <summary>Changes nothing, so any thread may ask. <see cref="Count"/> takes the answer.</summary>
    public Rejection Judge(Calls calls)
    {
        if (_options is { Geno: null, Maf: null, Mac: null, MinInfo: null })
        {
            return Rejection.None;
        }

        int missing = calls.CountMissing();
        if ((double)missing / calls.Samples > _options.Geno + Slack)
        {
            return Rejection.Geno;
        }

        int called = Math.Max(1, calls.Samples - missing);
        (double sum, double squares) = calls.Sums();
        double frequency = sum / (2.0 * called);
        double minorFrequency = Math.Min(frequency, 1 - frequency);
        return minorFrequency < _options.Maf - Slack ? Rejection.Maf
            : minorFrequency < _options.Mac / (2.0 * called) - Slack ? Rejection.Mac
            : minorFrequency > 0 && Quality(frequency, squares / called) < _options.MinInfo - Slack ? Rejection.MinInfo
            : Rejection.None;
    }

    public void Count(Rejection rejection) => _rejected[(int)rejection]++;

    public void Report()
    {
        if (_extract is not null && _listed == 0)
        {
            throw new InputException(
                $"--extract: none of the {Phrase.Count(_extract.Count, "ID")} in "
                    + $"{_options.Extract} ({Phrase.List(_unmatched, 3)}) is a variant of the genotype files."
            );
        }

        _log.WarnOf($"{_options.Extract} lists what the genotypes lack", "variant", [.. _unmatched]);
        _log.Count("Genotypes", _excluded, "variant", "left out for a negative position, as in PLINK");
        _log.Count("--extract", _unlisted, "variant", "left out");
        _log.Count("--geno", _rejected[(int)Rejection.Geno], "variant", "left out for too many missing calls");
        _log.Count("--maf", _rejected[(int)Rejection.Maf], "variant", "left out as too rare");
        _log.Count("--mac", _rejected[(int)Rejection.Mac], "variant", "left out as too rare");
        _log.Count("--min-info", _rejected[(int)Rejection.MinInfo], "variant", "left out as poorly imputed");
        _log.Count(
            "--burden",
            _rejected[(int)Rejection.Common],
            "variant",
            "left out as common; --with-common tests them too"
        );
    }

    /// <summary>MaCH's r2: the dosages' variance over 2p(1 - p), which known genotypes have in equilibrium.</summary>
    private static double Quality(double frequency, double meanSquare) =>
        (meanSquare - 4 * frequency * frequency) / (2 * frequency * (1 - frequency));
}
