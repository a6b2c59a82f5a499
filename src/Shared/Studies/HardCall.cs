using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Spa3G.Shared.Studies;

/// <summary>PLINK's two-bit codes, four samples a byte, low bits first.</summary>
public static class HardCall
{
    public const int Two = 0;
    public const int Missing = 1;
    public const int One = 2;
    public const int Zero = 3;

    /// <summary>The code of a dosage that is not whole.</summary>
    public const int Fractional = -1;

    /// <summary>The low bit of each code in a word.</summary>
    public const ulong LowBits = 0x5555_5555_5555_5555;

    private static readonly double[] ByteTable = TabulateBytes();

    /// <summary>The dosages of the four samples in each value of a byte.</summary>
    public static ReadOnlySpan<Vector256<double>> DosagesOfByte =>
        MemoryMarshal.Cast<double, Vector256<double>>(ByteTable);

    private static ReadOnlySpan<double> Dosages => [2, double.NaN, 1, 0];

    public static int Bytes(int samples) => (samples + 3) / 4;

    public static int Get(ReadOnlySpan<byte> packed, int sample) => (packed[sample >> 2] >> ((sample & 3) * 2)) & 3;

    /// <summary>The sample's two bits must be clear.</summary>
    public static void Set(Span<byte> packed, int sample, int code) =>
        packed[sample >> 2] |= (byte)(code << ((sample & 3) * 2));

    /// <summary>
    /// Packs the calls of some samples into words of their own. The bits past the last one are clear.
    /// </summary>
    /// <remarks>The samples are trusted.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Gather(ReadOnlySpan<byte> packed, ReadOnlySpan<int> samples, Span<ulong> words)
    {
        ref byte calls = ref MemoryMarshal.GetReference(packed);
        for (int word = 0; word < words.Length; word++)
        {
            ReadOnlySpan<int> part = samples.Slice(word * 32, Math.Min(32, samples.Length - word * 32));
            ulong bits = 0;
            foreach (int sample in part)
            {
                // The call enters at the top, where the shift drops its neighbours.
                ulong four = Unsafe.Add(ref calls, (uint)sample / 4);
                bits = (bits >> 2) | (four >> ((sample & 3) * 2) << 62);
            }

            words[word] = bits >> (64 - 2 * part.Length);
        }
    }

    /// <summary>Moves the bit of each of 32 samples to the low bit of its code.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Spread(uint bits)
    {
        ulong word = bits;
        word = (word | (word << 16)) & 0x0000_ffff_0000_ffff;
        word = (word | (word << 8)) & 0x00ff_00ff_00ff_00ff;
        word = (word | (word << 4)) & 0x0f0f_0f0f_0f0f_0f0f;
        word = (word | (word << 2)) & 0x3333_3333_3333_3333;
        return (word | (word << 1)) & LowBits;
    }

    public static int CodeOf(double dosage) =>
        dosage == 0 ? Zero
        : dosage == 1 ? One
        : dosage == 2 ? Two
        : double.IsNaN(dosage) ? Missing
        : Fractional;

    public static double DosageOf(int code) => Dosages[code];

    /// <returns>False if a dosage is fractional.</returns>
    public static bool TryPack(ReadOnlySpan<double> dosages, Span<byte> packed)
    {
        packed.Clear();
        for (int sample = 0; sample < dosages.Length; sample++)
        {
            int code = CodeOf(dosages[sample]);
            if (code == Fractional)
            {
                return false;
            }

            Set(packed, sample, code);
        }

        return true;
    }

    public static void Unpack(ReadOnlySpan<byte> packed, Span<double> dosages)
    {
        Span<Vector256<double>> fours = MemoryMarshal.Cast<double, Vector256<double>>(dosages);
        ReadOnlySpan<Vector256<double>> ofByte = DosagesOfByte;
        packed = packed[..Bytes(dosages.Length)];
        for (int i = 0; i < fours.Length; i++)
        {
            fours[i] = ofByte[packed[i]];
        }

        for (int sample = 4 * fours.Length; sample < dosages.Length; sample++)
        {
            dosages[sample] = DosageOf(Get(packed, sample));
        }
    }

    private static double[] TabulateBytes()
    {
        double[] table = new double[4 * 256];
        for (int i = 0; i < table.Length; i++)
        {
            table[i] = DosageOf(Get([(byte)(i / 4)], i % 4));
        }

        return table;
    }
}
