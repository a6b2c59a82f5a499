using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Spa3G.Shared.LinearAlgebra;

/// <summary>Dot products of vectors that are held as bits.</summary>
public static class BitCounts
{
    // A byte's sum moves by at most 8 a step, so this many keep it within a signed byte.
    private const int StepsInAByte = 15;

    public static long Both(ReadOnlySpan<ulong> first, ReadOnlySpan<ulong> second)
    {
        long count = 0;
        for (int word = 0; word < first.Length; word++)
        {
            count += BitOperations.PopCount(first[word] & second[word]);
        }

        return count;
    }

    /// <summary>Of the bits that both have, those whose signs agree less those whose signs differ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long Agreement(
        SimdWidth width,
        ReadOnlySpan<ulong> first,
        ReadOnlySpan<ulong> second,
        ReadOnlySpan<ulong> firstSigns,
        ReadOnlySpan<ulong> secondSigns
    )
    {
        int vectorWords = width == SimdWidth.Avx512 ? Vector512<ulong>.Count : Vector256<ulong>.Count;
        int done = width == SimdWidth.Portable ? 0 : first.Length & -vectorWords;
        long sum =
            done == 0 ? 0
            : width == SimdWidth.Avx512 ? WideAgreement(Wide(first), Wide(second), Wide(firstSigns), Wide(secondSigns))
            : NarrowAgreement(Narrow(first), Narrow(second), Narrow(firstSigns), Narrow(secondSigns));
        for (int word = done; word < first.Length; word++)
        {
            ulong shared = first[word] & second[word];
            ulong opposed = shared & (firstSigns[word] ^ secondSigns[word]);
            sum += BitOperations.PopCount(shared) - (2 * BitOperations.PopCount(opposed));
        }

        return sum;
    }

    private static ReadOnlySpan<Vector512<byte>> Wide(ReadOnlySpan<ulong> words) =>
        MemoryMarshal.Cast<ulong, Vector512<byte>>(words);

    // .NET has no instruction that counts a vector's bits, so each bit first keeps a binary count of its own, of one
    // more than its agreement. Only what that carries into the eights is counted as it goes.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long WideAgreement(
        ReadOnlySpan<Vector512<byte>> first,
        ReadOnlySpan<Vector512<byte>> second,
        ReadOnlySpan<Vector512<byte>> firstSigns,
        ReadOnlySpan<Vector512<byte>> secondSigns
    )
    {
        ref Vector512<byte> x = ref MemoryMarshal.GetReference(first);
        ref Vector512<byte> y = ref MemoryMarshal.GetReference(second[..first.Length]);
        ref Vector512<byte> xSigns = ref MemoryMarshal.GetReference(firstSigns[..first.Length]);
        ref Vector512<byte> ySigns = ref MemoryMarshal.GetReference(secondSigns[..first.Length]);
        nint steps = first.Length;
        Vector512<byte> ones = default;
        Vector512<byte> twos = default;
        Vector512<byte> fours = default;
        Vector512<long> eights = default;
        nint at = 0;
        for (; at + 4 <= steps; at += 4)
        {
            Vector512<byte> a = AddAgreement(ref ones, ref x, ref y, ref xSigns, ref ySigns, at);
            Vector512<byte> b = AddAgreement(ref ones, ref x, ref y, ref xSigns, ref ySigns, at + 1);
            Vector512<byte> c = AddAgreement(ref ones, ref x, ref y, ref xSigns, ref ySigns, at + 2);
            Vector512<byte> d = AddAgreement(ref ones, ref x, ref y, ref xSigns, ref ySigns, at + 3);
            Vector512<byte> early = AddBits(ref twos, a, b);
            Vector512<byte> late = AddBits(ref twos, c, d);
            eights += CountsOf(AddBits(ref fours, early, late));
        }

        Vector512<long> pairs = (eights << 2) + (CountsOf(fours) << 1) + CountsOf(twos);
        for (; at < steps; at++)
        {
            pairs += CountsOf(AddAgreement(ref ones, ref x, ref y, ref xSigns, ref ySigns, at));
        }

        return Vector512.Sum((pairs << 1) + CountsOf(ones)) - 512L * steps;
    }

    // Adds 1 where a bit is not shared and 2 where the signs agree, and returns the carry.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<byte> AddAgreement(
        ref Vector512<byte> ones,
        ref Vector512<byte> x,
        ref Vector512<byte> y,
        ref Vector512<byte> xSigns,
        ref Vector512<byte> ySigns,
        nint at
    )
    {
        const byte NotSecondIfFirstElseThird = 0x3A;
        const byte FirstTwoAreEqual = 0xC3;
        Vector512<byte> shared = Unsafe.Add(ref x, at) & Unsafe.Add(ref y, at);
        Vector512<byte> differ = Unsafe.Add(ref xSigns, at) ^ Unsafe.Add(ref ySigns, at);
        Vector512<byte> carry = Avx512F.TernaryLogic(shared, differ, ones, NotSecondIfFirstElseThird);
        ones = Avx512F.TernaryLogic(ones, shared, shared, FirstTwoAreEqual);
        return carry;
    }

    // A full adder, which returns the carry.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<byte> AddBits(ref Vector512<byte> sums, Vector512<byte> x, Vector512<byte> y)
    {
        const byte Majority = 0xE8;
        const byte Parity = 0x96;
        Vector512<byte> carry = Avx512F.TernaryLogic(x, y, sums, Majority);
        sums = Avx512F.TernaryLogic(sums, x, y, Parity);
        return carry;
    }

    // Of each word. Each half byte looks its count up.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<long> CountsOf(Vector512<byte> bits)
    {
        const ulong LowCounts = 0x0302_0201_0201_0100;
        const ulong HighCounts = 0x0403_0302_0302_0201;
        Vector512<byte> table = Vector512
            .Create(LowCounts, HighCounts, LowCounts, HighCounts, LowCounts, HighCounts, LowCounts, HighCounts)
            .AsByte();
        Vector512<byte> half = Vector512.Create((byte)15);
        Vector512<byte> high = (bits.AsUInt16() >> 4).AsByte();
        Vector512<byte> counts = Avx512BW.Shuffle(table, bits & half) + Avx512BW.Shuffle(table, high & half);
        return Avx512BW.SumAbsoluteDifferences(counts, Vector512<byte>.Zero).AsInt64();
    }

    private static ReadOnlySpan<Vector256<byte>> Narrow(ReadOnlySpan<ulong> words) =>
        MemoryMarshal.Cast<ulong, Vector256<byte>>(words);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long NarrowAgreement(
        ReadOnlySpan<Vector256<byte>> first,
        ReadOnlySpan<Vector256<byte>> second,
        ReadOnlySpan<Vector256<byte>> firstSigns,
        ReadOnlySpan<Vector256<byte>> secondSigns
    )
    {
        Vector256<byte> table = Vector256.Create(
            Vector128.Create((byte)0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4)
        );
        Vector256<byte> middle = Vector256.Create((byte)128);
        Vector256<long> total = Vector256<long>.Zero;
        for (int start = 0; start < first.Length; start += StepsInAByte)
        {
            Vector256<byte> sums = middle;
            int end = Math.Min(first.Length, start + StepsInAByte);
            for (int step = start; step < end; step++)
            {
                Vector256<byte> shared = first[step] & second[step];
                Vector256<byte> opposed = shared & (firstSigns[step] ^ secondSigns[step]);
                sums += CountsOf(shared ^ opposed, table) - CountsOf(opposed, table);
            }

            total += Avx2.SumAbsoluteDifferences(sums, Vector256<byte>.Zero).AsInt64() - Vector256.Create(8L * 128);
        }

        return Vector256.Sum(total);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<byte> CountsOf(Vector256<byte> bits, Vector256<byte> table)
    {
        Vector256<byte> half = Vector256.Create((byte)15);
        Vector256<byte> high = (bits.AsUInt16() >> 4).AsByte();
        return Avx2.Shuffle(table, bits & half) + Avx2.Shuffle(table, high & half);
    }
}
