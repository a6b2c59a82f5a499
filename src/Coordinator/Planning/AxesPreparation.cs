using System.Runtime.InteropServices;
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
/// Writes axes.bin: every gene's axes once a sample set, and every trait's fit. Threads change no byte.
/// </summary>
internal sealed class AxesPreparation(Study study, KinshipSource kinship, int threads, Stream file)
{
    // Records are made on all threads, about this many bytes at a time, and then written in order.
    private const long WindowBytes = 128 << 20;
    private const int TypicalAxes = 8;

    private readonly long[] _offsets = new long[AxesFile.RecordCount(study)];

    public void Write()
    {
        file.Write(AxesFile.Magic);
        ILookup<int, int> traitsOfSet = Enumerable
            .Range(0, study.Traits.Count)
            .ToLookup(trait => study.Traits[trait].SampleSet);
        for (int set = 0; set < study.SampleSets.Count; set++)
        {
            WriteSet(set, [.. traitsOfSet[set]]);
        }

        file.Write(MemoryMarshal.AsBytes(_offsets.AsSpan()));
    }

    private void WriteSet(int set, int[] traits)
    {
        var axes = new CohortAxes(new AxesCohort(study, set));
        int samples = axes.Cohort.SampleCount;
        TraitResidual[] residuals =
        [
            .. traits.Select(trait => new TraitResidual(axes.Cohort.Cohort, study.Traits[trait].Values)),
        ];
        double[][] shares = [.. traits.Select(_ => new double[study.Genes.Count])];
        WriteRecords(study.Genes.Count, 2L * TypicalAxes * samples, GeneRecord, gene =>
            AxesFile.PlaceOfGene(study, set, gene)
        );

        PolygenicModel? model =
            kinship == KinshipSource.None
                ? null
                : new PolygenicModel(Relationships.Matrix(study, axes.Cohort.Set, threads), samples);
        WriteRecords(traits.Length, 32L * samples + 8L * study.Genes.Count, TraitRecord, member =>
            AxesFile.PlaceOfTrait(study, traits[member])
        );

        byte[]? GeneRecord(int gene)
        {
            if (axes.Find(gene) is not { } recipe)
            {
                return null;
            }

            Scratch work = Scratch.OfThread;
            using Scratch.Frame frame = work.Enter();
            GeneAxes expanded = recipe.Expand(axes.Cohort, work.Take(recipe.Weights.Length, samples), work);
            for (int member = 0; member < traits.Length; member++)
            {
                shares[member][gene] = OwnEffect.Share(axes.Cohort, expanded, residuals[member]);
            }

            return AxesRecords.Encode(recipe, RoundedAxes.Of(expanded));
        }

        byte[] TraitRecord(int member)
        {
            Trait trait = study.Traits[traits[member]];
            int[] background = axes.ChooseBackground(trait, shares[member]);
            return AxesRecords.Encode(RobustTrait.Fit(axes, trait, background, shares[member], model));
        }
    }

    private void WriteRecords(int count, long typicalBytes, Func<int, byte[]?> make, Func<int, int> placeOf)
    {
        int window = (int)Math.Clamp(WindowBytes / typicalBytes, 2 * threads, 1 << 16);
        for (int start = 0; start < count; start += window)
        {
            byte[]?[] records = new byte[Math.Min(window, count - start)][];
            Crew.For(threads, records.Length, index => records[index] = make(start + index));
            for (int index = 0; index < records.Length; index++)
            {
                _offsets[placeOf(start + index)] = records[index] is null ? AxesFile.Absent : file.Position;
                file.Write(records[index]);
            }
        }
    }
}
