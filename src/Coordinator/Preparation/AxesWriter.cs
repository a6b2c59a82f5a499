using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Preparation;

/// <summary>
/// Writes the content of axes.bin: every gene's axes once a sample set, and every trait's fit. Neither threads nor an
/// interruption change a byte. The file's notes are the places of the genes whose axes could not be computed.
/// </summary>
internal sealed class AxesWriter(Study study, AxesContent content, int threads, ResumableFile file)
{
    private const long UsualRecipeBytes = 32 << 10;

    private readonly RecordWriter _records = new(file, AxesFile.RecordCount(study, content.WithTags), threads);
    private long _genesDone;
    private long _traitsDone;
    private long _screenedDone;

    /// <summary>What the tasks of a shared plan have left.</summary>
    public KeptWork? Prepared { get; init; }

    /// <summary>By <see cref="AxesFile.PlaceOfGene"/>; see <see cref="AxesRecipe.AbsorbedShare"/>.</summary>
    public double?[] AbsorbedShares { get; } = new double?[study.SampleSets.Count * study.Genes.Count];

    /// <summary>Of a sample set's traits, in order.</summary>
    public static TraitResidual[] ResidualsOf(AxesCohort cohort) =>
        [
            .. cohort
                .Study.Traits.Where(trait => trait.SampleSet == cohort.SetIndex)
                .Select(trait => new TraitResidual(cohort.Cohort, trait.Values)),
        ];

    public (double Share, string Line) Progress()
    {
        long genes = (long)study.Genes.Count * study.SampleSets.Count;
        long genesDone = Interlocked.Read(ref _genesDone);
        long traitsDone = Interlocked.Read(ref _traitsDone);
        long screenedDone = Interlocked.Read(ref _screenedDone);
        string sets = study.SampleSets.Count > 1 ? $" over {study.SampleSets.Count:N0} sample sets" : "";
        string screened = screenedDone > 0 ? $"; {screenedDone:N0} genes are ready for the first pass" : "";
        return (
            ((double)(genesDone + screenedDone) / genes + (double)traitsDone / study.Traits.Count)
                / (content.WithTags ? 3 : 2),
            $"the principal components of {genesDone:N0} of {Units.Count(genes, "gene")}{sets}, "
                + $"and the background genes of {traitsDone:N0} "
                + $"of {Units.Count(study.Traits.Count, "trait")}{screened}"
        );
    }

    public void Write()
    {
        _records.Begin(AxesFile.Magic(content.WithTags));
        ILookup<int, int> traitsOfSet = Enumerable
            .Range(0, study.Traits.Count)
            .ToLookup(trait => study.Traits[trait].SampleSet);
        CohortAxes? earlier = null;
        for (int set = 0; set < study.SampleSets.Count; set++)
        {
            var axes = new CohortAxes(new AxesCohort(study, set)) { WithTags = content.WithTags };
            axes.KeepThoseOf(earlier);
            earlier = axes;
            ScreenedAxesWriter? screened = content.WithTags ? new ScreenedAxesWriter(axes, content, Prepared) : null;
            WriteSet(axes, [.. traitsOfSet[set]], screened);
            screened?.Write(_records, () => Interlocked.Increment(ref _screenedDone));
        }

        _records.End();
    }

    private void WriteSet(CohortAxes axes, int[] traits, ScreenedAxesWriter? screened)
    {
        int keptGenes = ReplayGenes(axes);
        int[] left = traits[ReplayTraits(traits, screened)..];
        if (left.Length == 0)
        {
            return;
        }

        double[][] shares = WriteGenes(axes, keptGenes)[^left.Length..];
        int samples = axes.Cohort.SampleCount;
        PolygenicModel? model =
            content.Kinship == KinshipSource.None
                ? null
                : KinshipModels.Of(
                    study,
                    axes.Cohort.SetIndex,
                    content.Route ?? KinshipModels.Matrices,
                    threads,
                    content.VarianceRatio
                );
        _records.Write(
            Enumerable.Range(0, left.Length),
            typicalBytes: 32L * samples + 8L * study.Genes.Count,
            TraitRecord,
            member => AxesFile.PlaceOfTrait(study, left[member])
        );

        byte[] TraitRecord(int member)
        {
            Trait trait = study.Traits[left[member]];
            int[] background = axes.ChooseBackground(trait, shares[member]);
            int[] leads = content.WithTags ? LeadGenes.Choose(axes, trait, shares[member]) : [];
            RobustTrait fit = RobustTrait.Fit(axes, trait, background, shares[member], model) with { Leads = leads };
            if (model is not null)
            {
                int spareThreads = Math.Max(1, threads / left.Length);
                fit = fit with { MixedShares = MixedMainEffects.Shares(axes, trait, fit, model, spareThreads) };
            }

            screened?.Note(trait, fit.Response);
            Interlocked.Increment(ref _traitsDone);
            return AxesRecords.Encode(fit, content.WithTags);
        }
    }

    // Returns each trait's shares, for which the genes that were kept are read again.
    private double[][] WriteGenes(CohortAxes axes, int kept)
    {
        AxesCohort cohort = axes.Cohort;
        TraitResidual[] residuals = ResidualsOf(cohort);
        double[][] shares = [.. residuals.Select(_ => new double[study.Genes.Count])];
        Crew.For(threads, kept, gene => Prepare(gene));
        _records.Write(
            Enumerable.Range(kept, study.Genes.Count - kept),
            typicalBytes: content.WithTags ? UsualRecipeBytes : 2L * AxesSearch.UsualAxes * cohort.SampleCount,
            GeneRecord,
            gene => AxesFile.PlaceOfGene(study, cohort.SetIndex, gene)
        );
        return shares;

        AxesRecipe? Prepare(int gene)
        {
            PreparedGene? prepared = PreparedGene.Find(Prepared, axes, gene, residuals.Length)
                ?? PreparedGene.Compute(axes, gene, residuals);
            if (prepared is null)
            {
                NoteIfBroken(cohort, gene);
                return null;
            }

            axes.Keep(gene, prepared.Recipe);
            AbsorbedShares[AxesFile.PlaceOfGene(study, cohort.SetIndex, gene)] = prepared.Recipe.AbsorbedShare;
            foreach ((int member, double share) in prepared.Shares.Index())
            {
                shares[member][gene] = share;
            }

            return prepared.Recipe;
        }

        byte[]? GeneRecord(int gene)
        {
            AxesRecipe? recipe = Prepare(gene);
            Interlocked.Increment(ref _genesDone);
            return recipe is null ? null : AxesRecords.Encode(recipe, Rounded(cohort, gene, recipe), content.WithTags);
        }
    }

    // The robust scan keeps them in the gene's own record.
    private RoundedAxes Rounded(AxesCohort cohort, int gene, AxesRecipe recipe)
    {
        using Scratch.Frame frame = Scratch.OfThread.Enter();
        return content.WithTags || !content.Rounded[gene] ? default
            : Prepared?.Find(PreparedGene.NameOfRounded(cohort, gene)) is { } piece ? AxesRecords.Rounded(piece)
            : RoundedAxes.Of(recipe.ExpandIn(cohort, Scratch.OfThread));
    }

    private void NoteIfBroken(AxesCohort cohort, int gene)
    {
        if (cohort.Varies(gene))
        {
            lock (file.Notes)
            {
                file.Notes.Add(AxesFile.PlaceOfGene(study, cohort.SetIndex, gene));
            }
        }
    }

    // Returns how many of the set's genes an earlier try got through.
    private int ReplayGenes(CohortAxes axes)
    {
        int gene = 0;
        for (; gene < study.Genes.Count && _records.IsReplaying; gene++)
        {
            int place = AxesFile.PlaceOfGene(study, axes.Cohort.SetIndex, gene);
            if (axes.Cohort.Varies(gene) && !file.Notes.Contains(place))
            {
                axes.Keep(gene, AxesRecords.ReadGene(_records.Replay(place), content.WithTags));
            }

            Interlocked.Increment(ref _genesDone);
        }

        return gene;
    }

    private int ReplayTraits(int[] traits, ScreenedAxesWriter? screened)
    {
        int member = 0;
        for (; member < traits.Length && _records.IsReplaying; member++)
        {
            Stream record = _records.Replay(AxesFile.PlaceOfTrait(study, traits[member]));
            RobustTrait fit = AxesRecords.ReadTrait(record, content.WithTags);
            screened?.Note(study.Traits[traits[member]], fit.Response);
            Interlocked.Increment(ref _traitsDone);
        }

        return member;
    }
}
