using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Spa3G.Shared.Studies;

/// <summary>
/// One variant in the study file: a byte that names the encoding, then the samples. Every encoding gives back
/// exactly the doubles that were read, and a short one that can is used.
/// </summary>
public static class GenotypeRecord
{
    /// <summary>Two bits a sample.</summary>
    public const byte HardCalls = 0;

    /// <summary>A table of 16 doubles, then four bits a sample: hard calls with a few filled values.</summary>
    private const byte Palette = 1;

    /// <summary>16 bits a sample, in steps of 0.0001: dosages as imputation programs print them.</summary>
    private const byte Decimals = 2;

    private const byte Doubles = 3;

    /// <summary>A <see cref="StepList"/> of all samples: dosages from pgen and BGEN.</summary>
    private const byte AllSteps = 4;

    /// <summary><see cref="PatchedCalls"/>: such dosages, where most are whole.</summary>
    private const byte FewSteps = 5;

    /// <summary>A <see cref="RecordReference"/> to the original file.</summary>
    public const byte Elsewhere = 6;

    private const int PaletteSize = 16;
    private const double Steps = 10_000;

    public static int LongestLength(int samples) => 1 + sizeof(double) * (samples + PaletteSize);

    /// <returns>The record's length.</returns>
    public static int Encode(ReadOnlySpan<double> dosages, Span<byte> record)
    {
        Span<byte> body = record[1..];
        if (TryPalette(dosages, body))
        {
            record[0] = Palette;
            return 1 + PaletteSize * sizeof(double) + (dosages.Length + 1) / 2;
        }

        if (TryDecimals(dosages, MemoryMarshal.Cast<byte, ushort>(body)))
        {
            record[0] = Decimals;
            return 1 + sizeof(ushort) * dosages.Length;
        }

        record[0] = Doubles;
        MemoryMarshal.AsBytes(dosages).CopyTo(body);
        return 1 + sizeof(double) * dosages.Length;
    }

    /// <returns>The record's length.</returns>
    public static int Encode(in RecordReference reference, Span<byte> record)
    {
        record[0] = Elsewhere;
        MemoryMarshal.Write(record[1..], in reference);
        return 1 + Unsafe.SizeOf<RecordReference>();
    }

    /// <summary>Encodes <see cref="DosageSteps"/>.</summary>
    /// <returns>The record's length.</returns>
    public static int Encode(ReadOnlySpan<int> steps, int perCopy, Span<byte> record)
    {
        int most = PatchedCalls.MostPatches(steps.Length, perCopy);
        int fractional = DosageSteps.CountFractional(steps, perCopy, most);
        if (fractional <= most)
        {
            record[0] = FewSteps;
            return 1 + PatchedCalls.Write(steps, perCopy, fractional, record[1..]);
        }

        record[0] = AllSteps;
        return 1 + StepList.Write(steps, perCopy, record[1..]);
    }

    /// <param name="record">May run on past the record's end.</param>
    /// <param name="firstSample">A multiple of four.</param>
    public static void Decode(ReadOnlySpan<byte> record, int firstSample, Span<double> dosages)
    {
        ReadOnlySpan<byte> body = record[1..];
        switch (record[0])
        {
            case HardCalls:
                HardCall.Unpack(body[(firstSample / 4)..], dosages);
                break;
            case Palette:
                ReadOnlySpan<double> palette = MemoryMarshal.Cast<byte, double>(body);
                body = body[(PaletteSize * sizeof(double) + firstSample / 2)..];
                for (int i = 0; i < dosages.Length; i++)
                {
                    dosages[i] = palette[(body[i / 2] >> (i % 2 * 4)) & 15];
                }

                break;
            case Decimals:
                ReadOnlySpan<ushort> steps = MemoryMarshal.Cast<byte, ushort>(body)[firstSample..];
                for (int i = 0; i < dosages.Length; i++)
                {
                    dosages[i] = steps[i] == ushort.MaxValue ? double.NaN : steps[i] / Steps;
                }

                break;
            case AllSteps:
                new StepList(body).CopyTo(firstSample, dosages);
                break;
            case FewSteps:
                PatchedCalls.Read(body, firstSample, dosages);
                break;
            default:
                MemoryMarshal.Cast<byte, double>(body).Slice(firstSample, dosages.Length).CopyTo(dosages);
                break;
        }
    }

    private static bool TryPalette(ReadOnlySpan<double> dosages, Span<byte> body)
    {
        body[..(PaletteSize * sizeof(double) + (dosages.Length + 1) / 2)].Clear();
        Span<double> palette = MemoryMarshal.Cast<byte, double>(body)[..PaletteSize];
        Span<byte> entries = body[(PaletteSize * sizeof(double))..];
        int used = 0;
        for (int i = 0; i < dosages.Length; i++)
        {
            int entry = 0;
            while (entry < used && !palette[entry].Equals(dosages[i]))
            {
                entry++;
            }

            if (entry == PaletteSize)
            {
                return false;
            }

            palette[entry] = dosages[i];
            used = Math.Max(used, entry + 1);
            entries[i / 2] |= (byte)(entry << (i % 2 * 4));
        }

        return true;
    }

    private static bool TryDecimals(ReadOnlySpan<double> dosages, Span<ushort> steps)
    {
        for (int i = 0; i < dosages.Length; i++)
        {
            bool missing = double.IsNaN(dosages[i]);
            steps[i] = missing ? ushort.MaxValue : (ushort)(dosages[i] * Steps + 0.5);
            if (!missing && steps[i] / Steps != dosages[i])
            {
                return false;
            }
        }

        return true;
    }
}
