using System.Text.Json;
using System.Text.Json.Serialization;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Preparation;
using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Coordinator.Tallies;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Partners.Testing;

/// <summary>Tests a study's traits in turn. A trait that a stopped run has finished is not fitted again.</summary>
internal static class PartnerScans
{
    private static readonly JsonSerializerOptions KeptForm = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        IgnoreReadOnlyProperties = true,
    };

    public static IEnumerable<(PartnerScan Scan, PartnerRow[] Rows)> Of(PartnerStudy study)
    {
        PreparedSet? set = null;
        foreach (
            IGrouping<int, int> traits in Enumerable
                .Range(0, study.Study.Traits.Count)
                .GroupBy(trait => study.Study.Traits[trait].SampleSet)
        )
        {
            set = new PreparedSet(study, traits.Key, set);
            foreach ((int member, int trait) in traits.Index())
            {
                yield return Of(study, set, trait, set.Shares[member]);
                study.Progress.EndTrait();
            }
        }
    }

    private static (PartnerScan, PartnerRow[]) Of(PartnerStudy study, PreparedSet set, int trait, double[] shares)
    {
        string name = $"trait {trait} {study.Alpha}";
        var rows = new PartnerRows(study, set, name);
        if (
            rows.AreWhole
            && study.Kept.Find(name, piece => JsonSerializer.Deserialize<PartnerScan>(piece, KeptForm)!) is { } kept
        )
        {
            Log.Info($"The tests of {kept.Trait} against {kept.Partner} were finished before.");
            return (kept, rows.All());
        }

        study.Progress.BeginFit(study.Study.Traits[trait].Name);
        PartnerScan scan = Test(study, new FittedTrait(set, trait, shares), rows);
        study.Kept.Keep(name, JsonSerializer.SerializeToUtf8Bytes(scan, KeptForm));
        return (scan, rows.All());
    }

    private static PartnerScan Test(PartnerStudy study, FittedTrait fitted, PartnerRows rows)
    {
        (Trait trait, RobustTrait fit) = (fitted.Model.Trait, fitted.Model.Fit);
        int genes = fitted.Set.GeneCount;
        double threshold = study.Alpha / Math.Max(1, genes);
        ITraitPartner partner = study.Import.Phenotypes.Exposure is { } exposure
            ? new ExposurePartner(fitted, exposure, study.SamplesInUse(fitted.Model.Cohort.Set))
            : new ScorePartner(study, fitted);
        rows.Complete(fitted, partner, threshold);
        PartnerRow[] all = rows.All();
        return new PartnerScan(
            trait.Name,
            partner.Name,
            trait.Values.Length,
            trait.IsDisease ? Vectors.Sum(trait.CutInTwo()) : double.NaN,
            genes,
            threshold
        )
        {
            Tags = partner.Tags,
            Score = partner.Quality,
            Kinship = fit.Kinship,
            BackgroundGenes = [.. fit.BackgroundGenes.Select(gene => study.Study.Genes[gene].Name)],
            HasApproximateRows = all.Any(row => row.IsApproximate),
            Lambda = Inflation(all.Select(row => row.LogPComponents)),
            LambdaOfRelatives = Inflation(all.Select(row => row.Scores.Relatives)),
            Loci = new PartnerLoci(study, fitted, partner).Of(all),
            Warnings =
            [
                .. KinshipModels.Warnings([(trait, fit)]),
                .. Separation.Afflicts(fit) ? new[] { Separation.Warning(study.Study, trait, fit) } : [],
            ],
        };
    }

    private static double Inflation(IEnumerable<double> logPs) =>
        logPs.Where(logP => !double.IsNaN(logP)).Select(logP => (float)logP).ToArray()
            is { Length: >= TraitTally.FewestForInflation } known
            ? ChiSquare.Inflation(known)
            : double.NaN;
}
