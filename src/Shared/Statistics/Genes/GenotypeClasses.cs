using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Genes;

/// <summary>
/// Groups the samples that have the same genotypes throughout a gene, so that each distinct row is worked on once.
/// </summary>
internal sealed class GenotypeClasses
{
    private const int CallsInKey = 32;

    private static readonly double[] DosageOfCode = [2, double.NaN, 1, 0];
    private static readonly ulong[] CodesOfByte = SpreadCodes();

    private readonly int[] _samples;
    private int[] _firstMember;

    private GenotypeClasses(int[] samples)
    {
        _samples = samples;
        ClassOf = new int[samples.Length];
        _firstMember = [0];
    }

    /// <summary>Classes are numbered in order of first appearance.</summary>
    public int[] ClassOf { get; }

    public int Count => _firstMember.Length;

    /// <summary>Also gives the dosages, one row a variant and one column a class, NaN where missing.</summary>
    public static GenotypeClasses Of(
        IGenotypes genotypes,
        int studySamples,
        int[] variants,
        int[] samples,
        Scratch scratch,
        out Matrix dosages
    )
    {
        var classes = new GenotypeClasses(samples);
        Span<double> column = scratch.Take(studySamples);
        Span<ulong> keys = MemoryMarshal.Cast<double, ulong>(scratch.Zeros((studySamples + 3) & ~3));
        int pending = 0;
        foreach (int variant in variants)
        {
            ReadOnlySpan<byte> calls = genotypes.HardCalls(variant);
            if (calls.IsEmpty)
            {
                genotypes.Read(variant, firstSample: 0, column);
                classes.Refine(MemoryMarshal.Cast<double, ulong>(column));
                continue;
            }

            AppendCalls(calls, keys);
            pending++;
            if (pending % CallsInKey == 0)
            {
                classes.Refine(keys);
            }
        }

        if (pending % CallsInKey != 0)
        {
            classes.Refine(keys);
        }

        dosages = scratch.Take(variants.Length, classes.Count);
        for (int row = 0; row < variants.Length; row++)
        {
            classes.ReadDosages(genotypes, variants[row], column, dosages.Row(row));
        }

        return classes;
    }

    private static ulong[] SpreadCodes()
    {
        var codes = new ulong[4 * 256];
        for (int i = 0; i < codes.Length; i++)
        {
            codes[i] = (ulong)(i / 4 >> 2 * (i % 4)) & 3;
        }

        return codes;
    }

    private static void AppendCalls(ReadOnlySpan<byte> calls, Span<ulong> keys)
    {
        ref ulong key = ref MemoryMarshal.GetReference(keys);
        ref ulong codes = ref MemoryMarshal.GetArrayDataReference(CodesOfByte);
        for (int i = 0; i < keys.Length / 4; i++)
        {
            (
                Vector256.LoadUnsafe(ref key, (nuint)(4 * i)) << 2 | Vector256.LoadUnsafe(ref codes, 4u * calls[i])
            ).StoreUnsafe(ref key, (nuint)(4 * i));
        }
    }

    private void ReadDosages(IGenotypes genotypes, int variant, Span<double> column, Span<double> dosages)
    {
        ReadOnlySpan<byte> calls = genotypes.HardCalls(variant);
        if (calls.IsEmpty)
        {
            genotypes.Read(variant, firstSample: 0, column);
        }

        for (int group = 0; group < dosages.Length; group++)
        {
            int sample = _samples[_firstMember[group]];
            dosages[group] = calls.IsEmpty ? column[sample] : DosageOfCode[calls[sample >> 2] >> 2 * (sample & 3) & 3];
        }
    }

    // Splits the classes by one key a study sample, through an open-addressing table of the new classes.
    private void Refine(ReadOnlySpan<ulong> keys)
    {
        int count = 0;
        int samples = _samples.Length;
        if (Count == samples)
        {
            return;
        }

        int bits = BitOperations.Log2((uint)samples) + 2;
        int[] rented = ArrayPool<int>.Shared.Rent((1 << bits) + 2 * samples);
        Span<int> table = rented.AsSpan(0, 1 << bits);
        Span<int> first = rented.AsSpan(1 << bits, samples);
        Span<int> parent = rented.AsSpan((1 << bits) + samples, samples);
        table.Fill(-1);
        for (int member = 0; member < samples; member++)
        {
            ulong key = keys[_samples[member]];
            int old = ClassOf[member];
            int slot = (int)((key ^ key >> 29 ^ (ulong)old * 0xD6E8FEB86659FD93) * 0x9E3779B97F4A7C15 >> 64 - bits);
            int group = table[slot];
            while (group >= 0 && (parent[group] != old || keys[_samples[first[group]]] != key))
            {
                slot = (slot + 1) & (table.Length - 1);
                group = table[slot];
            }

            if (group < 0)
            {
                group = count;
                count++;
                table[slot] = group;
                first[group] = member;
                parent[group] = old;
            }

            ClassOf[member] = group;
        }

        _firstMember = first[..count].ToArray();
        ArrayPool<int>.Shared.Return(rented);
    }
}
