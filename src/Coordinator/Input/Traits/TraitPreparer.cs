using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Tables;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Traits;

/// <summary>The complete cases that traits share, as indices into the samples in use.</summary>
internal sealed record CompleteCases(int[] Samples, List<Covariate> Covariates, CovariateBasis Basis)
{
    public List<string> Constant { get; } = [];

    public List<string> Collinear { get; } = [];

    /// <summary>How many of the last covariates are an exposure, SNPs of --condition, or a polygenic score.</summary>
    public int Conditions { get; set; }

    /// <summary>Its place among the sample sets, once a trait uses it.</summary>
    public int Index { get; set; } = -1;

    /// <summary>Returns whether the column adds anything to those before it.</summary>
    public bool TryAdd(Covariate column)
    {
        if (Basis.TryAdd(column.Values))
        {
            Covariates.Add(column);
            return true;
        }

        (CovariateBasis.IsConstant(column.Values) ? Constant : Collinear).Add(column.Name);
        return false;
    }
}

/// <summary>
/// Gives each trait its complete cases, drops outliers, transforms it, and checks that it can be tested.
/// </summary>
/// <param name="usable">
/// The samples that have every covariate, and a place in the kinship matrix if there is one.
/// </param>
internal sealed class TraitPreparer(
    string path,
    CovariateColumns covariates,
    List<Covariate> conditions,
    bool[] usable,
    InputOptions options,
    InputLog log
)
{
    private const int FewestDegreesOfFreedom = 3;

    private readonly Dictionary<string, CompleteCases> _casesByPattern = [];
    private readonly List<string> _skipped = [];
    private readonly ShapeNotes _shapes = new(options.TwoValuedTraits);
    private readonly List<string> _powers = [];
    private readonly LostSamples _lost = new(covariates);
    private long _outliers;

    /// <summary>Null without --polygenic.</summary>
    public PolygenicScores? Scores { get; init; }

    public List<Trait> Traits { get; } = [];

    public List<CompleteCases> Sets { get; } = [];

    /// <param name="all">One value a sample in use, NaN where it is missing.</param>
    /// <param name="words">What 1 and 0 stand for, if the table has words.</param>
    public void Add(string name, double[] all, CaseWords? words = null)
    {
        Covariate? score = Scores?.Of(name);
        if (Scores is not null && score is null)
        {
            Skip(name, Scores.Lack);
            return;
        }

        if (score is not null)
        {
            Scores!.DropUnscored(name, score, usable, all);
        }

        if (covariates.Exposure is { } exposure && DropUnexposed(name, exposure, all) is { } unfit)
        {
            Skip(name, unfit);
            return;
        }

        CompleteCases cases = CasesOf(all, score);
        if (options.OutlierIqr is { } k && cases.Samples.Length > 0 && !AreCases(Subset.Of(all, cases.Samples)))
        {
            DropOutliers(all, cases.Samples, k);
            cases = CasesOf(all, score);
        }

        double[] values = Subset.Of(all, cases.Samples);
        string? fault = FaultOf(values, cases, out double[]? residual) ?? (AreCases(values) ? FaultOfCases() : null);
        if (fault is null && options.Transform != TraitTransform.None)
        {
            fault = Transform(name, ref values, cases) ?? FaultOf(values, cases, out residual);
        }

        string losses = _lost.Describe(all);
        if (fault is not null)
        {
            Skip(name, losses.Length > 0 ? $"{fault}; {losses}" : fault);
            return;
        }

        _lost.Keep(name, losses);

        if (cases.Index < 0)
        {
            cases.Index = Sets.Count;
            Sets.Add(cases);
        }

        bool isQuantitative = options.TraitType == TraitType.Quantitative && Trait.HasTwoValues(values);
        Traits.Add(new Trait(name, cases.Index, values, isQuantitative));
        _shapes.See(Traits[^1], residual!, words);
    }

    /// <summary>Leaves a trait out under --all-traits, and refuses it otherwise.</summary>
    public void Skip(string name, string fault) =>
        _skipped.Add(
            options.AllTraits
                ? $"{name} ({fault})"
                : throw new InputException($"{path}: trait {Phrase.Quote(name)} cannot be tested: it {fault}.")
        );

    public void Report()
    {
        if (Traits.Count == 0)
        {
            throw new InputException($"{path} has no trait that can be tested: {Phrase.List(_skipped)}.");
        }

        log.Count("--outlier-iqr", _outliers, "trait value", "dropped as outlying");
        if (_powers.Count > 0)
        {
            log.Note($"Box-Cox power: {Phrase.List(_powers)}.");
        }

        if (options.Transform == TraitTransform.InverseNormal)
        {
            log.Note("Trait values are replaced by the normal quantiles of their ranks.");
        }

        if (_skipped.Count > 0)
        {
            log.Warn($"Skipped {Phrase.Count(_skipped.Count, "trait")} of {path}: {Phrase.List(_skipped)}.");
        }

        log.WarnOf(
            "Dropped as constant among the analysed samples",
            "covariate",
            [.. Sets.SelectMany(set => set.Constant).Distinct()]
        );
        log.WarnOf(
            "Dropped as collinear with earlier ones",
            "covariate",
            [.. Sets.SelectMany(set => set.Collinear).Distinct()]
        );
        _lost.Report(log);
        _shapes.Report(log);
    }

    private static string? FaultOf(double[] values, CompleteCases cases, out double[]? residual)
    {
        residual = null;
        if (values.Length < cases.Basis.Rank + FewestDegreesOfFreedom)
        {
            return $"has {Phrase.Count(values.Length, "complete sample")}, "
                + $"too few{(cases.Covariates.Count > 0 ? " for its covariates" : "")}";
        }

        residual = cases.Basis.Residual(values);
        return residual is not null ? null
            : CovariateBasis.IsConstant(values) ? "is constant"
            : $"is wholly explained by the covariates, once {Phrase.Quote(LastNeeded(values, cases))} is among them";
    }

    private static string LastNeeded(double[] values, CompleteCases cases)
    {
        var basis = new CovariateBasis();
        return cases.Covariates.Find(column => basis.TryAdd(column.Values) && basis.Residual(values) is null)?.Name
            ?? "";
    }

    private bool AreCases(double[] values) =>
        options.TwoValuedTraits == TwoValuedTraits.Cases
        && options.TraitType != TraitType.Quantitative
        && Trait.HasTwoValues(values);

    private string? FaultOfCases() =>
        options.Transform != TraitTransform.None
            ? "has two values, which logistic regression takes as they are; leave out --transform"
            : null;

    /// <returns>Why the trait cannot be tested against the exposure, or null.</returns>
    private string? DropUnexposed(string name, CovariateColumn exposure, double[] all)
    {
        int[] measured =
        [
            .. Enumerable.Range(0, all.Length).Where(sample => usable[sample] && !double.IsNaN(all[sample])),
        ];
        int[] lost = Array.FindAll(measured, sample => double.IsNaN(exposure.Values[sample]));
        Array.ForEach(lost, sample => all[sample] = double.NaN);
        log.Count(name, lost.Length, "sample", $"left out for want of the exposure {exposure.Name}");
        return ExposureRules.Fault(exposure, measured);
    }

    private void DropOutliers(double[] all, int[] samples, double k)
    {
        (double low, double high) = TraitTransforms.Fences(Subset.Of(all, samples), k);
        foreach (int sample in samples)
        {
            if (all[sample] < low || all[sample] > high)
            {
                all[sample] = double.NaN;
                _outliers++;
            }
        }
    }

    /// <returns>Why the trait cannot be transformed, or null.</returns>
    private string? Transform(string name, ref double[] values, CompleteCases cases)
    {
        if (options.Transform == TraitTransform.InverseNormal)
        {
            values = Ranks.InverseNormal(values);
            return null;
        }

        if (values.Min() <= 0)
        {
            return Sentinels.FarValues(values) is [<= 0 and var code, ..]
                ? $"holds {Sentinels.Spell(code)}, unfit for Box-Cox; if that means missing, name it in --missing-code"
                : "has values of 0 or less, unfit for Box-Cox; use --transform inverse-normal";
        }

        double power = TraitTransforms.BoxCoxPower(values, cases.Basis);
        values = TraitTransforms.BoxCox(values, power);
        _powers.Add($"{name} {power:0.####}");
        return null;
    }

    private CompleteCases CasesOf(double[] all, Covariate? score)
    {
        char[] pattern = new char[(all.Length + 15) / 16];
        var samples = new List<int>(all.Length);
        for (int i = 0; i < all.Length; i++)
        {
            if (usable[i] && !double.IsNaN(all[i]))
            {
                pattern[i / 16] |= (char)(1 << (i % 16));
                samples.Add(i);
            }
        }

        string key = new string(pattern) + score?.Name;
        if (!_casesByPattern.TryGetValue(key, out CompleteCases? cases))
        {
            cases = new CompleteCases(samples.ToArray(), [], new CovariateBasis());
            _casesByPattern[key] = cases;
            foreach (Covariate column in covariates.Design(cases.Samples))
            {
                cases.TryAdd(column);
            }

            foreach (Covariate column in covariates.Exposure?.Design(cases.Samples) ?? [])
            {
                cases.Conditions += cases.TryAdd(column) ? 1 : 0;
            }

            foreach (Covariate condition in score is null ? conditions : conditions.Append(score))
            {
                double[] values = Subset.Of(condition.Values, cases.Samples);
                double mean = values.Where(double.IsFinite).DefaultIfEmpty().Average();
                double[] filled = Array.ConvertAll(values, value => double.IsNaN(value) ? mean : value);
                cases.Conditions += cases.TryAdd(condition with { Values = filled }) ? 1 : 0;
            }
        }

        return cases;
    }
}
