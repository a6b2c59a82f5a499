using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Studies;

namespace Spa3G.Worker.Omnibus;

/// <summary>A tag's code as small integers, straight from the genotypes of all the study's samples.</summary>
internal readonly struct TagLevels
{
    /// <summary>Levels to one unit of the code. The largest is twice this.</summary>
    public const int PerUnit = 32;

    private readonly Study _study;
    private readonly int _variant;
    private readonly int _copy;
    private readonly double _mean;

    // The level of each of PLINK's codes, at the code plus four.
    private readonly Vector128<byte> _ofCall;

    public TagLevels(Study study, TagSet tags, int tag)
    {
        int snp = tags.SnpOf(tag, study.Kernel);
        _study = study;
        _variant = tags.Snps.Variants[snp];
        _copy = study.Kernel == KernelKind.Ibs ? tags.Codes[tag] % 2 : -1;
        _mean = tags.Snps.Means[snp];
        for (int call = 0; call < 4; call++)
        {
            _ofCall = _ofCall.WithElement(4 + call, (byte)Level(HardCall.DosageOf(call)));
        }
    }

    /// <summary>The level of the mean dosage, before rounding.</summary>
    public double Centre => PerUnit * Code(_mean);

    /// <param name="firstSample">A multiple of four.</param>
    /// <param name="levels">Whole vectors. Past the last sample they get any level.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Fill(int firstSample, Span<short> levels, Scratch work)
    {
        ReadOnlySpan<byte> calls = _study.Genotypes.HardCalls(_variant);
        if (calls.IsEmpty)
        {
            FillFromDosages(firstSample, levels, work);
            return;
        }

        calls = calls[(firstSample / 4)..];
        Span<Vector128<short>> target = MemoryMarshal.Cast<short, Vector128<short>>(levels);
        Span<ushort> words = stackalloc ushort[target.Length];
        calls[..Math.Min(calls.Length, 2 * words.Length)].CopyTo(MemoryMarshal.AsBytes(words));

        // Each lane moves its own call to the top, and from there down to an index.
        var shifts = Vector128.Create((ushort)(1 << 14), 1 << 12, 1 << 10, 1 << 8, 1 << 6, 1 << 4, 1 << 2, 1);
        var four = Vector128.Create((ushort)4);
        Vector128<byte> ofCall = _ofCall;
        for (int word = 0; word < target.Length; word++)
        {
            Vector128<ushort> indices = ((Vector128.Create(words[word]) * shifts) >>> 14) | four;
            target[word] = Vector128.ShuffleNative(ofCall, indices.AsByte()).AsInt16();
        }
    }

    private void FillFromDosages(int firstSample, Span<short> levels, Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        Span<double> dosages = work.Take(Math.Min(levels.Length, _study.SampleIds.Count - firstSample));
        _study.Genotypes.Read(_variant, firstSample, dosages);
        for (int sample = 0; sample < dosages.Length; sample++)
        {
            levels[sample] = Level(dosages[sample]);
        }
    }

    private short Level(double dosage) =>
        (short)double.ConvertToIntegerNative<int>(PerUnit * Code(double.IsNaN(dosage) ? _mean : dosage) + 0.5);

    // Under identity by state a SNP has a code for the first copy of its allele, and one for the second.
    private double Code(double dosage) => _copy < 0 ? dosage : 2 * Math.Clamp(dosage - _copy, 0, 1);
}
