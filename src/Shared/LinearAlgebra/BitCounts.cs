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

    // .NET has no instruction that counts a vector's bits, so each half byte looks its count up.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long WideAgreement(
        ReadOnlySpan<Vector512<byte>> first,
        ReadOnlySpan<Vector512<byte>> second,
        ReadOnlySpan<Vector512<byte>> firstSigns,
        ReadOnlySpan<Vector512<byte>> secondSigns
    )
    {
        Vector512<byte> table = Vector512.Create(
            Vector128.Create((byte)0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4)
        );
        Vector512<byte> middle = Vector512.Create((byte)128);
        Vector512<long> total = Vector512<long>.Zero;
        for (int start = 0; start < first.Length; start += StepsInAByte)
        {
            Vector512<byte> sums = middle;
            int end = Math.Min(first.Length, start + StepsInAByte);
            for (int step = start; step < end; step++)
            {
                Vector512<byte> shared = first[step] & second[step];
                Vector512<byte> opposed = shared & (firstSigns[step] ^ secondSigns[step]);
                sums += CountsOf(shared ^ opposed, table) - CountsOf(opposed, table);
            }

            total += Avx512BW.SumAbsoluteDifferences(sums, Vector512<byte>.Zero).AsInt64() - Vector512.Create(8L * 128);
        }

        return Vector512.Sum(total);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<byte> CountsOf(Vector512<byte> bits, Vector512<byte> table)
    {
        Vector512<byte> half = Vector512.Create((byte)15);
        Vector512<byte> high = (bits.AsUInt16() >> 4).AsByte();
        return Avx512BW.Shuffle(table, bits & half) + Avx512BW.Shuffle(table, high & half);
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
