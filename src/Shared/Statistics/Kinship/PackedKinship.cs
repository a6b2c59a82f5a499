using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Shared.Statistics.Kinship;

/// <summary>
/// Products with K = Z Z' / m, for the m standardized SNPs Z, straight from the packed calls and in single precision.
/// Each sum has one order, so the result depends on neither threads nor the processor. For one caller at a time.
/// </summary>
public sealed class PackedKinship : IKinshipProduct
{
    /// <summary>So many vectors are multiplied at once.</summary>
    public const int Lanes = LaneArray.Lanes;

    // The vectors' entries at this many samples stay in the second cache.
    private const int MostChunkSamples = 8192;
    private const int OctetsInTask = 64;

    private readonly IGenotypes _genotypes;
    private readonly KinshipSnp[] _snps;
    private readonly int _chunkSamples;
    private readonly int _chunks;

    // Where each of the set's samples lies among the entries. The study's other samples stay at zero.
    private readonly int[] _slots;
    private readonly LaneArray _entries;
    private readonly LaneArray _scores;

    /// <param name="samples">Those of the set, among the study's.</param>
    public PackedKinship(Study study, int[] samples, KinshipSnp[] snps)
    {
        const int Whole = SnpOctet.SampleStep;
        int all = study.SampleIds.Count;
        int evenChunks = 2 * ((all + 2 * MostChunkSamples - 1) / (2 * MostChunkSamples));
        _genotypes = study.Genotypes;
        _snps = snps;
        _chunkSamples = (all / evenChunks + Whole) / Whole * Whole;
        _chunks = (all + _chunkSamples - 1) / _chunkSamples;
        _slots = Array.ConvertAll(samples, sample =>
            sample - sample % _chunkSamples + SnpOctet.SlotOf(sample % _chunkSamples, _chunkSamples)
        );
        _entries = new LaneArray(_chunks * _chunkSamples);
        _scores = new LaneArray(Octets * SnpOctet.Snps);
    }

    public int Count => _snps.Length;

    public IEnumerable<int> Variants => _snps.Select(snp => snp.Variant);

    private int Octets => (Count + SnpOctet.Snps - 1) / SnpOctet.Snps;

    public void Multiply(Matrix vectors, double[]? factors, Matrix images, int threads) =>
        Multiply(vectors, factors, images, threads, leftOut: null);

    /// <param name="leftOut">For each row, which of the SNPs have no part in its K. m still counts them.</param>
    public void Multiply(Matrix vectors, double[]? factors, Matrix images, int threads, bool[][]? leftOut)
    {
        for (int first = 0; first < vectors.Rows; first += Lanes)
        {
            int rows = Math.Min(Lanes, vectors.Rows - first);
            Load(vectors.SliceRows(first, rows), factors);
            _scores.All.Clear();
            Crew.For(threads, (Octets + OctetsInTask - 1) / OctetsInTask, () => WithOctet(AddScores));
            ClearScores(leftOut is null ? [] : leftOut.AsSpan(first, rows));
            _entries.All.Clear();
            Crew.For(threads, _chunks, () => WithOctet(AddImages));
            Store(images.SliceRows(first, rows), factors);
        }
    }

    private Action<int> WithOctet(Action<int, SnpOctet> body)
    {
        var octet = new SnpOctet(_genotypes, _chunkSamples);
        return index => body(index, octet);
    }

    private void Load(Matrix vectors, double[]? factors)
    {
        _entries.All.Clear();
        Span<float> entries = MemoryMarshal.Cast<Vector512<float>, float>(_entries.All);
        for (int i = 0; i < _slots.Length; i++)
        {
            double factor = factors?[i] ?? 1;
            for (int lane = 0; lane < vectors.Rows; lane++)
            {
                entries[_slots[i] * Lanes + lane] = (float)(factor * vectors[lane, i]);
            }
        }
    }

    private void ClearScores(ReadOnlySpan<bool[]> leftOut)
    {
        Span<float> scores = MemoryMarshal.Cast<Vector512<float>, float>(_scores.All);
        for (int lane = 0; lane < leftOut.Length; lane++)
        {
            for (int snp = 0; snp < Count; snp++)
            {
                scores[snp * Lanes + lane] *= leftOut[lane][snp] ? 0 : 1;
            }
        }
    }

    private void Store(Matrix images, double[]? factors)
    {
        Span<float> entries = MemoryMarshal.Cast<Vector512<float>, float>(_entries.All);
        for (int i = 0; i < _slots.Length; i++)
        {
            double factor = (factors?[i] ?? 1) / Math.Max(1, Count);
            for (int lane = 0; lane < images.Rows; lane++)
            {
                images[lane, i] = factor * entries[_slots[i] * Lanes + lane];
            }
        }
    }

    // Z'v, for one task's SNPs.
    private void AddScores(int task, SnpOctet octet)
    {
        int end = Math.Min(Octets, (task + 1) * OctetsInTask);
        for (int chunk = 0; chunk < _chunks; chunk++)
        {
            for (int index = task * OctetsInTask; index < end; index++)
            {
                octet.Load(SnpsOf(index), chunk * _chunkSamples);
                octet.AddScores(EntriesOf(chunk), _scores.All[(index * SnpOctet.Snps)..]);
            }
        }
    }

    // Z times the scores, at one chunk's samples.
    private void AddImages(int chunk, SnpOctet octet)
    {
        for (int index = 0; index < Octets; index++)
        {
            octet.Load(SnpsOf(index), chunk * _chunkSamples);
            octet.AddImages(_scores.All[(index * SnpOctet.Snps)..], EntriesOf(chunk));
        }
    }

    private ReadOnlySpan<KinshipSnp> SnpsOf(int octet) =>
        _snps.AsSpan((octet * SnpOctet.Snps)..Math.Min(Count, (octet + 1) * SnpOctet.Snps));

    private Span<Vector512<float>> EntriesOf(int chunk) => _entries.All.Slice(chunk * _chunkSamples, _chunkSamples);
}
