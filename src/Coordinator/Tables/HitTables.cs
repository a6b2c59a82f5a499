using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Shards;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Tables;

/// <summary>hits.tsv, loci.tsv and genes.tsv, written side by side, trait by trait.</summary>
internal sealed class HitTables
{
    private readonly Study _study;

    // The columns that hits.tsv alone has were released between these two.
    private readonly PairCellWriter _columns;
    private readonly PairCellWriter _laterColumns;
    private readonly LastColumns _lastColumns;
    private readonly byte[][] _geneNames;
    private readonly byte[][] _chromosomeNames;
    private readonly TsvWriter _hits;
    private readonly TsvWriter _loci;
    private readonly TsvWriter _genes;

    public HitTables(FinishedRun run, Stream hitsFile, Stream lociFile, Stream genesFile)
    {
        _study = run.Study;
        _lastColumns = new LastColumns(_study);

        _columns = new PairCellWriter(_study, PairColumns.Where(column => column.Since == 1));
        _laterColumns = new PairCellWriter(_study, PairColumns.Where(column => column.Since > 1));
        _geneNames = [.. _study.Genes.Select(gene => TsvWriter.Encode(gene.Name))];
        _chromosomeNames = [.. _study.Genes.Select(gene => TsvWriter.Encode(gene.Chromosome))];
        _hits = new TsvWriter(hitsFile);
        _loci = new TsvWriter(lociFile);
        _genes = new TsvWriter(genesFile);
        _hits.Header(
            $"{_columns.Header} interaction_level p_permutation locus_pair {_laterColumns.Header} " + LastColumns.Header
        );
        _loci.Header(
            "trait locus_pair gene1 gene2 chr1 start1 end1 genes1 chr2 start2 end2 genes2 hits max_r2 "
                + "p_overall p_interaction interaction_level best_p_overall "
                + "p_model p_robust p_rank verdict interaction_r2 supported linked fragile scale background_genes "
                + "snp1 allele1 other_allele1 snp2 allele2 other_allele2 effect effect_se odds_ratio "
                + $"p_adjusted carried_by signal {LastColumns.Header}"
        );
        _genes.Header(
            "trait gene chr start end snps p_gene main_effect locus hits partners "
                + "best_partner best_p_interaction interaction_level top_partners supported background genes_in"
        );
    }

    public void AddHit(TraitSummary trait, in PairRow hit, InteractionLevel level, int locusPair)
    {
        _columns.Write(_hits, hit);
        _hits.Cell(level.Name());
        _hits.Number(trait.AdjustedP(hit));
        _hits.Integer(locusPair);
        _laterColumns.Write(_hits, hit);
        _lastColumns.Write(_hits, trait.Index, hit);
        _hits.EndRow();
    }

    public void AddLocusPair(TraitSummary trait, LocusPair pair)
    {
        _loci.Text(trait.Name);
        WriteLocusPair(trait, pair);
        WriteVerdicts(trait, pair);
        WriteEffect(pair.LeadEffect);
        _loci.P(pair.Lead.LogPAdjusted);
        _loci.Text(Verdicts.CarriedBy(pair.Lead));
        _loci.Number(pair.Signal ?? double.NaN);
        _lastColumns.Write(_loci, trait.Index, pair.Lead);
        _loci.EndRow();
    }

    public void AddGenes(TraitHits trait)
    {
        byte[] name = TsvWriter.Encode(trait.Summary.Name);
        for (int gene = 0; gene < trait.GeneLogP.Length; gene++)
        {
            if (!double.IsNaN(trait.GeneLogP[gene]) || trait.Of(gene) is not null)
            {
                _genes.Cell(name);
                WriteGene(trait, gene);
            }
        }
    }

    public void Flush()
    {
        _hits.Flush();
        _loci.Flush();
        _genes.Flush();
    }

    private void WriteLocusPair(TraitSummary trait, LocusPair pair)
    {
        PairRow lead = pair.Lead;
        _loci.Integer(pair.Number);
        _loci.Cell(_geneNames[lead.Gene1]);
        _loci.Cell(_geneNames[lead.Gene2]);
        WritePlace(_loci, lead.Gene1, pair.First.Start, pair.First.End);
        _loci.Integer(pair.First.Genes);
        WritePlace(_loci, lead.Gene2, pair.Second.Start, pair.Second.End);
        _loci.Integer(pair.Second.Genes);
        _loci.Integer(pair.Hits);
        _loci.Number(lead.MaxR2);
        _loci.P(lead.LogPOverall);
        _loci.P(lead.LogPInteraction);
        _loci.Cell(trait.LevelOf(lead).Name());
        _loci.P(pair.BestLogPOverall);
    }

    private void WriteVerdicts(TraitSummary trait, LocusPair pair)
    {
        PairRow lead = pair.Lead;
        _loci.P(lead.LogPModel);
        _loci.P(lead.LogPRobust);
        _loci.P(lead.LogPRank);
        _loci.Text(lead.Verdict.Name());
        _loci.Number(lead.InteractionR2);
        foreach (Verdict verdict in Verdicts.PastThreshold)
        {
            _loci.Integer(pair.Verdicts[verdict]);
        }

        List<int> background =
        [
            .. (trait.BackgroundGenes ?? []).Where(gene => Holds(pair.First, gene) || Holds(pair.Second, gene)),
        ];
        _loci.Text(background.Count > 0 ? JoinNames(background) : null);
    }

    private bool Holds(Locus locus, int index)
    {
        Gene gene = _study.Genes[index];
        bool sameChromosome =
            gene.Chromosome is not null && gene.Chromosome == _study.Genes[locus.IndexGene].Chromosome;
        return index == locus.IndexGene
            || (sameChromosome && gene.End > 0 && gene.Start <= locus.End && gene.End >= locus.Start);
    }

    private void WriteEffect(SnpEffect? effect)
    {
        WriteSnp(effect?.FirstVariant);
        WriteSnp(effect?.SecondVariant);
        _loci.Number(effect?.Effect ?? double.NaN);
        _loci.Number(effect?.StandardError ?? double.NaN);
        _loci.Number(effect?.OddsRatio ?? double.NaN);
    }

    private void WriteSnp(int? index)
    {
        Variant variant = index is null ? default : _study.Variants[index.Value];
        _loci.Word(variant.Name);
        _loci.Word(variant.CountedAllele);
        _loci.Word(variant.OtherAllele);
    }

    private void WriteGene(TraitHits trait, int gene)
    {
        TraitSummary summary = trait.Summary;
        GeneHits? found = trait.Of(gene);
        double best = found?.BestLogPInteraction ?? double.NaN;
        _genes.Cell(_geneNames[gene]);
        WritePlace(_genes, gene, _study.Genes[gene].Start, _study.Genes[gene].End);
        _genes.Integer(_study.SampleSets[_study.Traits[summary.Index].SampleSet].VaryingSnps[gene]);
        _genes.P(trait.GeneLogP[gene]);
        _genes.Cell(summary.HasMainEffect(trait.GeneLogP[gene]) ? "TRUE"u8 : "FALSE"u8);
        _genes.Cell(trait.Loci.LocusOf(gene) is { } locus ? _geneNames[locus.IndexGene] : "NA"u8);
        _genes.Integer(found?.Hits ?? 0);
        _genes.Integer(found?.Partners ?? 0);
        _genes.Cell(double.IsNaN(best) ? "NA"u8 : _geneNames[found!.BestPartner]);
        _genes.P(best);
        _genes.Cell((found?.BestLevel ?? InteractionLevel.Untested).Name());
        _genes.Text(found is { Partners: > 0 } ? JoinNames(found.NamedPartners) : null);
        _genes.Integer(found?.Supported ?? 0);
        _genes.Cell(
            summary.BackgroundGenes is not { } background ? "NA"u8
            : background.Contains(gene) ? "TRUE"u8
            : "FALSE"u8
        );
        _genes.Text(LastColumns.GenesIn(_study.Genes[gene]));
        _genes.EndRow();
    }

    private string JoinNames(List<int> partners)
    {
        string[] names = new string[partners.Count];
        for (int partner = 0; partner < names.Length; partner++)
        {
            names[partner] = _study.Genes[partners[partner]].Name;
        }

        // Not a comma or a semicolon, at which a spreadsheet might split the cell and find a formula.
        return string.Join('|', names);
    }

    private void WritePlace(TsvWriter table, int gene, long start, long end)
    {
        table.Cell(_chromosomeNames[gene]);
        table.Range(_study.Genes[gene], start, end);
    }
}
