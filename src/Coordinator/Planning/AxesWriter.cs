using System.Diagnostics;
using System.Runtime.InteropServices;
using Spa3G.Coordinator.Messages;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Planning;

/// <summary>
/// Writes the content of axes.bin: every gene's axes once a sample set, and every trait's fit. Neither threads nor an
/// interruption change a byte. The file's notes are the places of the genes whose axes could not be computed.
/// </summary>
/// <param name="rounded">For each gene, whether the screen will need its axes.</param>
internal sealed class AxesWriter(Study study, KinshipSource kinship, bool[] rounded, int threads, ResumableFile file)
{
    // Records are made on all threads, about this many bytes at a time, and then written in order.
    private const long WindowBytes = 128 << 20;
    private const int TypicalAxes = 8;

    // A checkpoint can come only between windows.
    private const double CheckpointSeconds = 2;
    private const int MostGenesForThread = 512;
    private const int MostTraitsForThread = 8;

    private readonly long[] _offsets = new long[AxesFile.RecordCount(study)];
    private readonly Stopwatch _sinceCheckpoint = Stopwatch.StartNew();
    private long _genesDone;
    private long _traitsDone;

    private bool IsReplaying => file.Position < file.KeptBytes;

    public (double Share, string Line) Progress()
    {
        long genes = (long)study.Genes.Count * study.SampleSets.Count;
        long genesDone = Interlocked.Read(ref _genesDone);
        long traitsDone = Interlocked.Read(ref _traitsDone);
        string sets = study.SampleSets.Count > 1 ? $" over {study.SampleSets.Count:N0} sample sets" : "";
        return (
            ((double)genesDone / genes + (double)traitsDone / study.Traits.Count) / 2,
            $"the axes of {genesDone:N0} of {Units.Count(genes, "gene")}{sets}, "
                + $"and the backgrounds of {traitsDone:N0} of {Units.Count(study.Traits.Count, "trait")}"
        );
    }

    public void Write()
    {
        if (IsReplaying)
        {
            file.Reader.Position = AxesFile.Magic.Length;
        }
        else
        {
            file.Append(AxesFile.Magic);
        }

        ILookup<int, int> traitsOfSet = Enumerable
            .Range(0, study.Traits.Count)
            .ToLookup(trait => study.Traits[trait].SampleSet);
        for (int set = 0; set < study.SampleSets.Count; set++)
        {
            WriteSet(new CohortAxes(new AxesCohort(study, set)), [.. traitsOfSet[set]]);
        }

        file.Append(MemoryMarshal.AsBytes(_offsets.AsSpan()));
    }

    private void WriteSet(CohortAxes axes, int[] traits)
    {
        int keptGenes = ReplayGenes(axes);
        int[] left = traits[ReplayTraits(traits)..];
        if (left.Length == 0)
        {
            return;
        }

        double[][] shares = WriteGenes(axes, keptGenes, left);
        int samples = axes.Cohort.SampleCount;
        PolygenicModel? model =
            kinship == KinshipSource.None
                ? null
                : new PolygenicModel(Relationships.Matrix(study, axes.Cohort.Set, threads), samples);
        int window = Window(32L * samples + 8L * study.Genes.Count, MostTraitsForThread);
        foreach (int[] members in Enumerable.Range(0, left.Length).Chunk(window))
        {
            WriteWindow(members, TraitRecord, member => AxesFile.PlaceOfTrait(study, left[member]));
        }

        byte[] TraitRecord(int member)
        {
            Trait trait = study.Traits[left[member]];
            int[] background = axes.ChooseBackground(trait, shares[member]);
            byte[] record = AxesRecords.Encode(RobustTrait.Fit(axes, trait, background, shares[member], model));
            Interlocked.Increment(ref _traitsDone);
            return record;
        }
    }

    // Returns each trait's shares, for which the genes that were kept are expanded again.
    private double[][] WriteGenes(CohortAxes axes, int kept, int[] traits)
    {
        AxesCohort cohort = axes.Cohort;
        TraitResidual[] residuals =
        [
            .. traits.Select(trait => new TraitResidual(cohort.Cohort, study.Traits[trait].Values)),
        ];
        double[][] shares = [.. traits.Select(_ => new double[study.Genes.Count])];
        Crew.For(threads, kept, gene => GeneRecord(gene));
        int window = Window(2L * TypicalAxes * cohort.SampleCount, MostGenesForThread);
        foreach (int[] genes in Enumerable.Range(kept, study.Genes.Count - kept).Chunk(window))
        {
            WriteWindow(genes, GeneRecord, gene => AxesFile.PlaceOfGene(study, cohort.SetIndex, gene));
        }

        return shares;

        byte[]? GeneRecord(int gene)
        {
            Interlocked.Add(ref _genesDone, gene < kept ? 0 : 1);
            if (axes.Find(gene) is not { } recipe)
            {
                NoteIfBroken(cohort, gene);
                return null;
            }

            Scratch work = Scratch.OfThread;
            using Scratch.Frame frame = work.Enter();
            GeneAxes expanded = recipe.Expand(cohort, work.Take(recipe.Weights.Length, cohort.SampleCount), work);
            for (int member = 0; member < traits.Length; member++)
            {
                shares[member][gene] = OwnEffect.Share(cohort, expanded, residuals[member]);
            }

            return gene < kept ? null : AxesRecords.Encode(recipe, rounded[gene] ? RoundedAxes.Of(expanded) : default);
        }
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
        for (; gene < study.Genes.Count && IsReplaying; gene++)
        {
            int place = AxesFile.PlaceOfGene(study, axes.Cohort.SetIndex, gene);
            if (axes.Cohort.Varies(gene) && !file.Notes.Contains(place))
            {
                _offsets[place] = file.Position;
                axes.Keep(gene, AxesRecords.ReadGene(file.Reader));
            }

            Interlocked.Increment(ref _genesDone);
        }

        return gene;
    }

    private int ReplayTraits(int[] traits)
    {
        int member = 0;
        for (; member < traits.Length && IsReplaying; member++)
        {
            _offsets[AxesFile.PlaceOfTrait(study, traits[member])] = file.Position;
            AxesRecords.SkipTrait(file.Reader);
            Interlocked.Increment(ref _traitsDone);
        }

        return member;
    }

    private int Window(long typicalBytes, int mostForThread) =>
        (int)Math.Clamp(WindowBytes / typicalBytes, 2 * threads, mostForThread * threads);

    private void WriteWindow(int[] items, Func<int, byte[]?> make, Func<int, int> placeOf)
    {
        byte[]?[] records = new byte[items.Length][];
        Crew.For(threads, items.Length, index => records[index] = make(items[index]));
        for (int index = 0; index < items.Length; index++)
        {
            _offsets[placeOf(items[index])] = records[index] is null ? AxesFile.Absent : file.Position;
            file.Append(records[index]);
        }

        if (_sinceCheckpoint.Elapsed.TotalSeconds >= CheckpointSeconds)
        {
            file.Checkpoint();
            _sinceCheckpoint.Restart();
        }
    }
}
