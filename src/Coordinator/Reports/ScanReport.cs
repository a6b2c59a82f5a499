using System.Text.Json;
using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Results;
using Spa3G.Coordinator.Tables;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Reports;

/// <summary>
/// The data of report.html; report-data.js reads it back. Genes are named by their rank along the genome.
/// </summary>
internal sealed class ScanReport(Utf8JsonWriter json, FinishedRun run, RunTally tally)
{
    // Shared among the traits that are not drawn.
    private const int LeadsInAll = 12_000;

    private static readonly string[] Scripts =
    [
        "table.js",
        "report-data.js",
        "maps.js",
        "network.js",
        "quantiles.js",
        "trait-tables.js",
        "means.js",
        "curve.js",
        "verdicts.js",
        "signals.js",
        "trait-view.js",
        "overview.js",
        "report.js",
    ];

    private readonly int _leadsEach = Math.Max(1, LeadsInAll / Math.Max(1, tally.Traits.Count));

    private readonly DoubleCarriers _carriers = new(run.Study);

    public static void Write(Stream page, FinishedRun run, RunTally tally, List<string> warnings)
    {
        string subject = tally.Traits.Count == 1 ? tally.Traits[0].Name : $"{tally.Traits.Count:N0} traits";
        HtmlPage.Write(page, $"Spa3G: {subject}", Scripts, json => new ScanReport(json, run, tally).Write(warnings));
    }

    private void Write(List<string> warnings)
    {
        json.WriteStartObject();
        json.WriteString("version", run.Manifest.ProgramVersion);
        json.WriteString("deciding", run.Test.Deciding.Name);
        json.WriteString("interaction", run.Test.Interaction.Name);
        json.WriteString("leading", run.Test.Leading.Name);
        json.WriteString("kept", run.Test.Keeping.Name);
        json.WriteString("power", PowerOf(tally.Traits));
        json.WriteString("mapped", run.Test.Mapped.Name);
        json.WriteString("permuted", run.Test.Permuted.Name);
        json.WriteString("permutationNull", run.Test.PermutationNull);
        json.WriteStrings("meanings", Verdicts.PastThreshold.Select(verdict => verdict.Meaning()));
        json.WritePropertyName("reasons");
        JsonSerializer.Serialize(
            json,
            Reasons.All.Select(reason => new
            {
                name = reason.Name(),
                verdict = reason.ToVerdict().Name(),
                meaning = reason.Meaning(),
            })
        );
        json.WriteNumber("fewestShown", GenotypeMean.FewestShown);
        json.WriteString("test", run.Test.Title);
        json.WriteString("significant", run.Significance.Level);
        json.WriteString("threshold", run.Significance.Threshold);
        json.WriteString("corrected", run.Significance.Pairs);
        json.WriteFinite("alpha", run.Settings.Alpha);
        json.WriteNumber("permutations", run.Settings.Permutations);
        json.WriteFinite("leastR2", LocusGrouper.LeastR2);
        json.WriteNumber("traitCount", run.Study.Traits.Count);
        json.WriteStartArray("binStarts");
        Array.ForEach(tally.Drawn.Bins.Starts, json.WriteNumberValue);
        json.WriteEndArray();
        json.WriteStrings("warnings", warnings);
        json.WriteStrings("inputLog", run.Manifest.InputLog);
        json.WriteStrings("droppedGenes", run.Manifest.DroppedGenes);
        json.WriteStrings("command", run.Manifest.CommandLine);
        json.WriteString("methods", MethodsText.Of(run, tally.Traits));
        json.WriteString("citation", MethodsText.Citation);
        WriteGenes();
        json.WriteStartArray("traits");
        tally.Traits.ForEach(WriteTrait);
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private void WriteGenes()
    {
        json.WriteStartArray("genes");
        foreach (int index in tally.Layout.Order)
        {
            Gene gene = run.Study.Genes[index];
            json.WriteStartArray();
            json.WriteStringValue(gene.Name);
            json.WriteStringValue(gene.Chromosome);
            json.WriteNumberValue(gene.Start);
            Array.ForEach(gene.GenesInside ?? [], json.WriteStringValue);
            json.WriteEndArray();
        }

        json.WriteEndArray();
    }

    private void WriteTrait(TraitSummary trait)
    {
        TraitFigures? figures = tally.Drawn.FiguresOf(trait.Index);
        json.WriteStartArray();
        json.WriteStringValue(trait.Name);
        WriteValues(
            trait.Samples,
            trait.Genes,
            trait.Plan.Pairs,
            trait.Kept,
            trait.FollowedUp,
            trait.Significant,
            trait.LocusPairs,
            trait.HitsByLevel[0],
            trait.HitsByLevel[1],
            trait.HitsByLevel[2],
            trait.Lambda,
            trait.Plan.Cut,
            trait.Plan.FollowUpP,
            trait.Plan.Heritability ?? double.NaN,
            trait.PermutationThreshold,
            trait.SupportedLocusPairs,
            trait.Untestable,
            trait.GenomeWideP
        );
        WriteVerdicts(trait.Verdicts);
        WriteRanks(trait.BackgroundGenes);
        WriteOmnibus(trait);
        json.WriteStringValue(HeritabilityBasis.Of(run, trait));
        WriteValues(trait.Cases, trait.SignalCount, trait.SupportedSignals, trait.SurvivingSignals);
        WriteChecks(trait);
        WriteSignals(trait, figures is null ? _leadsEach : int.MaxValue);

        json.WriteStartArray();
        for (
            int best = 0;
            trait.FollowedUp == 0
                && best < Math.Min(trait.BestKept.Length, figures is null ? _leadsEach : int.MaxValue);
            best++
        )
        {
            WritePair(trait, trait.BestKept[best], locusPair: 0);
        }

        json.WriteEndArray();
        json.WriteStartArray();
        foreach (LocusPair pair in figures?.LocusPairs ?? trait.Leads.Take(_leadsEach))
        {
            WriteLocusPair(trait, pair);
        }

        json.WriteEndArray();
        if (figures is not null)
        {
            WriteFigures(trait, figures);
        }

        json.WriteEndArray();
        json.Flush();
    }

    private void WriteChecks(TraitSummary trait)
    {
        var checks = new
        {
            scaleSignals = trait.ScaleSignals,
            varianceRatio = trait.VarianceRatio,
            hitsByReason = Reasons
                .All.Where(reason => trait.HitsByReason[(int)reason] > 0)
                .ToDictionary(reason => reason.Name()!, reason => trait.HitsByReason[(int)reason]),
            curve = PageData.Of(trait.Curve),
        };
        JsonSerializer.Serialize(json, checks);
    }

    private void WriteSignals(TraitSummary trait, int most)
    {
        json.WriteStartArray();
        foreach (Signal signal in trait.Signals.Take(most))
        {
            json.WriteStartArray();
            WriteLocusPair(trait, signal.Lead);
            json.WriteScoreValue(signal.LogPAdjusted);
            json.WriteBooleanValue(signal.SurvivesTraits);
            WriteValues(signal.Hits, signal.LocusPairs, _carriers.Of(trait.Index, signal.Hit));
            json.WriteEndArray();
        }

        json.WriteEndArray();
    }

    private void WriteFigures(TraitSummary trait, TraitFigures figures)
    {
        json.WriteStartObject();
        figures.Overall.Write(json, "overall");
        figures.Interactions.Write(json, "interactions");
        figures.Quantiles.Write(json, "quantiles", trait.Plan.Pairs);
        json.WriteStartArray("hits");
        bool[] shown = new bool[figures.GeneLogP.Length];
        foreach (TraitFigures.Hit hit in figures.Hits)
        {
            WritePair(trait, hit.Row, hit.LocusPair);
            shown[hit.Row.Gene1] = true;
            shown[hit.Row.Gene2] = true;
        }

        json.WriteEndArray();
        json.WriteStartArray("geneTests");
        for (int gene = 0; gene < shown.Length; gene++)
        {
            if (shown[gene])
            {
                json.WriteNumberValue(tally.Layout.Rank[gene]);
                json.WriteScoreValue(figures.GeneLogP[gene]);
            }
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private void WritePair(TraitSummary trait, in PairRow row, int locusPair)
    {
        json.WriteStartArray();
        WriteValues(tally.Layout.Rank[row.Gene1], tally.Layout.Rank[row.Gene2], locusPair, (int)trait.LevelOf(row));
        json.WriteScoreValue(row.LogPOverall);
        json.WriteScoreValue(row.LogPOverallPaper);
        json.WriteScoreValue(row.LogPInteraction);
        json.WriteScoreValue(row.LogPInteractionPaper);
        json.WriteScoreValue(Math.Log(trait.AdjustedP(row)));
        WriteValues(
            Math.Round(row.MaxR2 * 100) / 100,
            row.SharedSnps,
            (int)row.Status,
            (int)row.Verdict,
            (int)row.Reason
        );
        if (row.Axes1 >= 0)
        {
            json.WriteScoreValue(row.LogPModel);
            json.WriteScoreValue(row.LogPRobust);
            json.WriteScoreValue(row.LogPRank);
            json.WriteFiniteValue(Math.Round(row.InteractionR2, 4));
        }

        if (row.Axes1 >= 0 && Verdicts.CarriedBy(row) is { } test)
        {
            json.WriteScoreValue(row.LogPAdjusted);
            json.WriteScoreValue(row.LogPAxes);
            json.WriteScoreValue(row.LogPSnps);
            json.WriteStringValue(test);
        }

        json.WriteEndArray();
    }

    private void WriteLocusPair(TraitSummary trait, LocusPair pair)
    {
        json.WriteStartArray();
        WritePair(trait, pair.Shown, pair.Number);
        (Locus first, Locus second) = pair.ShownIsReversed ? (pair.Second, pair.First) : (pair.First, pair.Second);
        WriteValues(
            pair.Hits,
            first.Genes,
            first.Start,
            first.End,
            second.Genes,
            second.Start,
            second.End,
            pair.Verdicts.Supported,
            pair.Signal ?? double.NaN,
            tally.Layout.Rank[first.IndexGene],
            tally.Layout.Rank[second.IndexGene]
        );
        if (pair.ShownEffect is { } effect)
        {
            WriteEffect(effect, pair.Means);
        }

        json.WriteEndArray();
    }

    private void WriteEffect(SnpEffect effect, List<GenotypeMean>? means)
    {
        json.WriteStartArray();
        foreach (
            Variant variant in (ReadOnlySpan<Variant>)
                [run.Study.Variants[effect.FirstVariant], run.Study.Variants[effect.SecondVariant]]
        )
        {
            json.WriteStringValue(variant.Name);
            json.WriteStringValue(variant.CountedAllele);
        }

        json.WriteBooleanValue(effect.IsLogOdds);
        WriteValues(effect.Effect, effect.StandardError);
        if (means is not null)
        {
            json.WriteStartArray();
            foreach (GenotypeMean cell in means.Where(cell => cell.Samples >= GenotypeMean.FewestShown))
            {
                WriteValues(cell.First, cell.Second, cell.Samples, cell.Mean, cell.StandardError);
            }

            json.WriteEndArray();
        }

        json.WriteEndArray();
    }

    private void WriteVerdicts(VerdictCounts counts)
    {
        json.WriteStartArray();
        Array.ForEach(Verdicts.PastThreshold, verdict => json.WriteNumberValue(counts[verdict]));
        json.WriteEndArray();
    }

    private static string? PowerOf(List<TraitSummary> traits) =>
        traits[0].Detectable is null ? null : OmnibusText.Power([.. traits.Select(trait => trait.Detectable!)]);

    private void WriteOmnibus(TraitSummary trait)
    {
        if (trait.Plan.Omnibus is not { } plan)
        {
            json.WriteNullValue();
            return;
        }

        json.WriteStartArray();
        json.WriteStringValue(OmnibusText.Thresholds(plan));
        json.WriteStringValue(PowerOf([trait]));
        json.WriteBooleanValue(plan.FollowsThresholds);
        WriteRanks(plan.Leads);
        json.WriteEndArray();
    }

    private void WriteRanks(int[]? genes)
    {
        if (genes is null)
        {
            json.WriteNullValue();
            return;
        }

        json.WriteStartArray();
        Array.ForEach(genes, gene => json.WriteNumberValue(tally.Layout.Rank[gene]));
        json.WriteEndArray();
    }

    private void WriteValues(params ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            json.WriteFiniteValue(value);
        }
    }
}
