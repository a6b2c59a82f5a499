using Spa3G.Coordinator.Input.Genotypes;
using Spa3G.Coordinator.Input.Traits;
using Spa3G.Shared.Statistics.Partners;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Coordinator.Partners.Testing;

/// <summary>For each gene, the polygenic score of the other chromosomes, in its standard deviations.</summary>
internal sealed class ScorePartner : ITraitPartner
{
    private readonly FittedTrait _trait;
    private readonly ChromosomeScores _scores;

    public ScorePartner(PartnerStudy study, FittedTrait trait)
    {
        TraitModel model = trait.Model;
        _trait = trait;
        _scores = study.Import.Phenotypes.Scores is { } given
            ? Read(study, given.PredictionOf(model.Trait.Name)!)
            : Fit(study);
        double accuracy = _scores.Accuracy(model.Cohort.Covariates, model.Trait.Values);
        Quality = new ScoreQuality(accuracy, LeavesOutChromosomes: study.Inputs.FitsScores || _scores.Parts.Count > 0);
    }

    public string Name => "polygenic_score";

    public string[] Tags => [];

    public ScoreQuality Quality { get; }

    // The score of the genes' own chromosomes is a fixed effect too.
    public PartnerTest? TestOf(GeneGroup genes) =>
        _scores.Split(genes.Chromosomes) is { } rows ? _trait.Against(new Partner(rows.SliceRows(0, 1)), rows) : null;

    public SampleLevel[] LevelsOf(GeneGroup genes) =>
        SampleLevel.ByFifth(_scores.Split(genes.Chromosomes)!.Value.Row(0).ToArray());

    private ChromosomeScores Fit(PartnerStudy study)
    {
        (PreparedSet set, TraitModel model) = (_trait.Set, _trait.Model);
        if (set.Genome.Chromosomes.Length == 0)
        {
            // Every SNP is a singleton among this trait's samples.
            return new ChromosomeScores(new double[model.Trait.Values.Length], new Dictionary<string, double[]>());
        }

        double heritability =
            study.Inputs.KinshipAuto && !model.Trait.IsDisease
                ? model.Fit.Kinship!.Heritability
                : set.Genome.Heritability(_trait.Background.Rows, model.Fit.Unexplained);
        return OutOfFoldScores.Of(
            set.Axes,
            model.Trait,
            set.GroupsOf(model.Fit.BackgroundGenes),
            set.Genome,
            heritability
        );
    }

    private ChromosomeScores Read(PartnerStudy study, Prediction ofAll)
    {
        Prediction score = ofAll.Among(study.SamplesInUse(_trait.Model.Cohort.Set));
        Dictionary<string, double[]> parts = [];
        foreach (string chromosome in _trait.Set.Groups.SelectMany(group => group.Chromosomes).Distinct())
        {
            if (
                score.Without.Keys.FirstOrDefault(name =>
                    Chromosomes.Candidates(chromosome).Contains(Chromosomes.Plain(name))
                ) is
                { } row
            )
            {
                parts[chromosome] = [.. score.Whole.Zip(score.Without[row], (whole, without) => whole - without)];
            }
        }

        return new ChromosomeScores(score.Whole, parts);
    }
}
