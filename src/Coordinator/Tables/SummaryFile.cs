using System.Text.Encodings.Web;
using System.Text.Json;
using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Shards;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Tables;

/// <summary>summary.json. It holds no time and no machine's name, so a repeated run gives the same file.</summary>
internal static class SummaryFile
{
    private const int FlushBytes = 1 << 16;

    public static JsonWriterOptions Layout =>
        new()
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };

    public static void Write(Stream file, FinishedRun run, List<TraitSummary> traits, List<string> warnings)
    {
        using var json = new Utf8JsonWriter(file, Layout);
        json.WriteStartObject();
        json.WriteString("program_version", run.Manifest.ProgramVersion);
        json.WriteString("deciding_p", run.Test.Deciding.Name);
        json.WriteFinite("alpha", run.Settings.Alpha);
        json.WriteStrings("warnings", warnings);
        json.WriteStartObject("verdicts");
        foreach (Verdict verdict in Verdicts.PastThreshold)
        {
            json.WriteStartObject(verdict.Name()!);
            json.WriteNumber("hits", traits.Sum(trait => trait.Verdicts[verdict]));
            json.WriteString("meaning", verdict.Meaning());
            json.WriteEndObject();
        }

        json.WriteEndObject();
        WriteReasons(json, traits);
        json.WriteStartArray("traits");
        foreach (TraitSummary trait in traits)
        {
            WriteTrait(json, run, trait);
            if (json.BytesPending > FlushBytes)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
        json.WriteEndObject();
        json.Flush();
        file.Write("\n"u8);
    }

    private static void WriteReasons(Utf8JsonWriter json, List<TraitSummary> traits)
    {
        json.WriteStartObject("reasons");
        foreach (Reason reason in Reasons.All)
        {
            json.WriteStartObject(reason.Name()!);
            json.WriteString("verdict", reason.ToVerdict().Name());
            json.WriteNumber("signals", traits.Sum(trait => trait.SignalsByReason[(int)reason]));
            json.WriteNumber("hits", traits.Sum(trait => trait.HitsByReason[(int)reason]));
            json.WriteString("meaning", reason.Meaning());
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    private static void WriteTrait(Utf8JsonWriter json, FinishedRun run, TraitSummary trait)
    {
        json.WriteStartObject();
        json.WriteString("name", trait.Name);
        json.WriteNumber("n", trait.Samples);
        json.WriteNumber("genes", trait.Genes);
        json.WriteNumber("pairs", trait.Plan.Pairs);
        json.WriteNumber("kept", trait.Kept);
        json.WriteNumber("followed_up", trait.FollowedUp);
        json.WriteFinite("lambda", trait.Lambda);
        json.WriteNumber("significant", trait.Significant);
        json.WriteNumber("locus_pairs", trait.LocusPairs);
        json.WriteNumber("interactions_genome_wide", trait.HitsByLevel[(int)InteractionLevel.GenomeWide]);
        json.WriteNumber("interactions_suggestive", trait.HitsByLevel[(int)InteractionLevel.Suggestive]);
        json.WriteNumber("interactions_nominal", trait.HitsByLevel[(int)InteractionLevel.Nominal]);
        json.WriteNumber("untestable", trait.Untestable);
        json.WriteNumber("not_converged", trait.NotConverged);
        json.WriteFinite("keep_p", trait.Plan.KeepP);
        json.WriteFinite("follow_up_p", trait.Plan.FollowUpP);
        json.WriteFinite("genome_wide_p", trait.GenomeWideP);
        json.WriteFinite("suggestive_p", trait.SuggestiveP);
        json.WriteFinite("main_effect_p", trait.MainEffectP);
        json.WriteFinite("heritability", trait.Plan.Heritability ?? double.NaN);
        json.WriteNumber("permutations", run.Settings.Permutations);
        json.WriteFinite("permutation_threshold", trait.PermutationThreshold);
        json.WriteString("permutation_null", trait.Permutations is null ? null : run.Test.PermutationNull);
        json.WriteNumber("failed", trait.Failed);
        foreach (Verdict verdict in Verdicts.PastThreshold)
        {
            json.WriteNumber(verdict.Name()!, trait.Verdicts[verdict]);
        }

        json.WriteNumber("supported_locus_pairs", trait.SupportedLocusPairs);
        WriteGenes(json, "background_genes", run.Study, trait.BackgroundGenes);
        json.WriteFinite(
            "past_permutation_threshold",
            trait.Permutations is null ? double.NaN : trait.PastPermutationThreshold
        );
        WriteGenes(json, "lead_genes", run.Study, trait.Plan.LeadGenes);
        json.WriteFinite("one_lead_p", trait.Plan.Threshold(leads: 1, trait.Alpha));
        json.WriteFinite("two_leads_p", trait.Plan.Threshold(leads: 2, trait.Alpha));
        json.WriteFinite("detectable_share", trait.Detectable?.Share ?? double.NaN);
        json.WriteFinite("detectable_odds_ratio", trait.Detectable?.OddsRatio ?? double.NaN);
        json.WriteString("heritability_basis", HeritabilityBasis.Of(run, trait));
        json.WriteFinite("cases", trait.Cases);
        json.WriteNumber("signals", trait.SignalCount);
        json.WriteNumber("supported_signals", trait.SupportedSignals);
        json.WriteNumber("signals_surviving_traits", trait.SurvivingSignals);
        json.WriteNumber("scale_signals", trait.ScaleSignals);
        json.WriteFinite("variance_ratio", trait.VarianceRatio ?? double.NaN);
        json.WriteEndObject();
    }

    private static void WriteGenes(Utf8JsonWriter json, string name, Study study, int[]? genes)
    {
        json.WritePropertyName(name);
        json.WriteTree(genes?.Select(gene => study.Genes[gene].Name));
    }
}
