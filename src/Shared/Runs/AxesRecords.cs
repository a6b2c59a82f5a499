using System.Runtime.InteropServices;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Shared.Runs;

/// <summary>
/// The records of <see cref="AxesFile"/>. Each is a fixed sequence of arrays, and an array is its length as a 64-bit
/// integer, its little-endian entries, and zeros up to a multiple of eight bytes. In an omnibus scan a
/// gene's record ends with its tags, and a trait's with its lead genes.
/// </summary>
public static class AxesRecords
{
    // The bytes of an entry, for each array of a record.
    private static readonly int[] GeneEntries = [8, 8, 8, 2, 4, 8, 8, 8, 8];
    private static readonly int[] TraitEntries = [4, 8, 8, 8, 8, 8, 8, 8];
    private static readonly int[] TagEntries = [4, 8, 8];
    private static readonly int[] IndexEntries = [4];

    /// <summary>What the screen reads comes first.</summary>
    public static byte[] Encode(AxesRecipe recipe, RoundedAxes rounded, bool omnibus)
    {
        using var record = new MemoryStream(2 * rounded.Entries.Length + 8 * recipe.Loadings.Storage.Length + 4096);
        WriteRounded(record, recipe.Weights, rounded);
        Write<int>(record, recipe.Snps.Variants);
        Write<double>(record, recipe.Snps.Means);
        Write<double>(record, recipe.Snps.Spreads);
        Write<double>(record, recipe.Loadings.Storage);
        Write<double>(record, recipe.Absorbed.Storage);
        if (omnibus)
        {
            Write<int>(record, recipe.Tags?.Codes);
            Write<double>(record, recipe.Tags?.Scales);
            Write<double>(record, recipe.Tags is null ? [] : recipe.Tags.Coordinates.Storage);
        }

        return record.ToArray();
    }

    /// <summary>Only the start of a gene's record.</summary>
    public static byte[] Encode(double[] weights, RoundedAxes rounded)
    {
        using var record = new MemoryStream(2 * rounded.Entries.Length + 1024);
        WriteRounded(record, weights, rounded);
        return record.ToArray();
    }

    public static byte[] Encode(int[] samples)
    {
        using var record = new MemoryStream();
        Write<int>(record, samples);
        return record.ToArray();
    }

    public static byte[] Encode(RobustTrait trait, bool omnibus)
    {
        using var record = new MemoryStream();
        Write<int>(record, trait.BackgroundGenes);
        Write<double>(record, trait.GeneShares);
        Write<double>(record, trait.Response.Residual);
        Write<double>(record, trait.Response.Outcome);
        Write<double>(record, trait.Response.LogOdds);
        Write<double>(record, trait.RankResidual);
        Write<double>(record, trait.Unexplained);
        Write<double>(record, KinshipNumbers(trait));
        if (omnibus)
        {
            Write<int>(record, trait.Leads);
        }

        return record.ToArray();
    }

    /// <summary>Reads the gene's record that a stream stands at.</summary>
    public static AxesRecipe ReadGene(Stream file, bool omnibus) =>
        Recipe(Read(file, omnibus ? [.. GeneEntries, .. TagEntries] : GeneEntries), omnibus);

    public static RobustTrait ReadTrait(Stream file, bool omnibus) =>
        Trait(Read(file, omnibus ? [.. TraitEntries, .. IndexEntries] : TraitEntries), omnibus);

    public static void SkipRounded(Stream file) => Skip(file, GeneEntries[..4]);

    public static void SkipSamples(Stream file) => Skip(file, IndexEntries);

    internal static ReadOnlySpan<int> Samples(ReadOnlySpan<byte> record) => Next<int>(ref record);

    internal static ReadOnlySpan<double> Weights(ReadOnlySpan<byte> record) => Next<double>(ref record);

    public static RoundedAxes Rounded(ReadOnlySpan<byte> record) => ReadRounded(ref record);

    public static AxesRecipe Recipe(ReadOnlySpan<byte> record, bool omnibus)
    {
        double[] weights = Weights(record).ToArray();
        ReadRounded(ref record);
        int[] variants = Next<int>(ref record).ToArray();
        double[] means = Next<double>(ref record).ToArray();
        double[] spreads = Next<double>(ref record).ToArray();
        Matrix loadings = NextMatrix(ref record, weights.Length);
        Matrix absorbed = NextMatrix(ref record, weights.Length);
        var recipe = new AxesRecipe(new SnpSet(variants, means, spreads), weights, loadings, absorbed);
        if (!omnibus || weights.Length == 0)
        {
            return recipe;
        }

        int[] codes = Next<int>(ref record).ToArray();
        double[] scales = Next<double>(ref record).ToArray();
        return recipe with { Tags = new TagSet(recipe.Snps, codes, scales, NextMatrix(ref record, codes.Length)) };
    }

    internal static RobustTrait Trait(ReadOnlySpan<byte> record, bool omnibus)
    {
        int[] genes = Next<int>(ref record).ToArray();
        double[] shares = Next<double>(ref record).ToArray();
        double[] residual = Next<double>(ref record).ToArray();
        double[] outcome = Next<double>(ref record).ToArray();
        double[] logOdds = Next<double>(ref record).ToArray();
        double[] rankResidual = Next<double>(ref record).ToArray();
        double[] unexplained = Next<double>(ref record).ToArray();
        ReadOnlySpan<double> ofKinship = Next<double>(ref record);
        return new RobustTrait(
            genes,
            shares,
            new RobustResponse(residual, outcome, logOdds)
            {
                VarianceRatio = ofKinship is [_, _, _, var ratio, ..] ? ratio : 1,
            },
            rankResidual,
            unexplained,
            FitOf(ofKinship)
        )
        {
            MixedShares = ofKinship is [_, _, _, _, .. var mixed] ? mixed.ToArray() : [],
            Leads = omnibus ? Next<int>(ref record).ToArray() : [],
        };
    }

    private static double[] KinshipNumbers(RobustTrait trait) =>
        trait.Kinship is { } fit
            ?
            [
                fit.Heritability,
                fit.Settled ? 1 : 0,
                fit.IteratedCount,
                trait.Response.VarianceRatio,
                .. trait.MixedShares,
            ]
            : [double.NaN];

    // Earlier formats end after the first number, or the third.
    private static PolygenicFit? FitOf(ReadOnlySpan<double> numbers) =>
        numbers switch
        {
            [double.NaN] => null,
            [var heritability, var settled, var snps, ..] => new PolygenicFit(heritability, settled > 0, (int)snps),
            _ => new PolygenicFit(numbers[0]),
        };

    private static byte[] Read(Stream file, int[] entryBytes)
    {
        long start = file.Position;
        Skip(file, entryBytes);
        byte[] record = new byte[file.Position - start];
        file.Position = start;
        file.ReadExactly(record);
        return record;
    }

    private static void WriteRounded(MemoryStream record, double[] weights, RoundedAxes rounded)
    {
        Write<double>(record, weights);
        Write(record, rounded.Steps);
        Write(record, [rounded.Error]);
        Write(record, rounded.Entries);
    }

    private static void Skip(Stream file, int[] entryBytes)
    {
        Span<byte> length = stackalloc byte[sizeof(long)];
        foreach (int ofEntry in entryBytes)
        {
            file.ReadExactly(length);
            long bytes = ofEntry * BitConverter.ToInt64(length);
            file.Position += bytes + (-bytes & 7);
        }
    }

    private static RoundedAxes ReadRounded(scoped ref ReadOnlySpan<byte> record)
    {
        Next<double>(ref record);
        ReadOnlySpan<double> steps = Next<double>(ref record);
        double error = Next<double>(ref record)[0];
        return new RoundedAxes(Next<short>(ref record), steps, error);
    }

    private static Matrix NextMatrix(ref ReadOnlySpan<byte> record, int rows)
    {
        double[] entries = Next<double>(ref record).ToArray();
        return new Matrix(entries, rows, rows == 0 ? 0 : entries.Length / rows);
    }

    private static void Write<T>(MemoryStream record, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values);
        record.Write(BitConverter.GetBytes((long)values.Length));
        record.Write(bytes);
        record.Write(new byte[-bytes.Length & 7]);
    }

    private static ReadOnlySpan<T> Next<T>(scoped ref ReadOnlySpan<byte> record)
        where T : unmanaged
    {
        int length = (int)BitConverter.ToInt64(record);
        ReadOnlySpan<T> values = MemoryMarshal.Cast<byte, T>(record[sizeof(long)..])[..length];
        int bytes = MemoryMarshal.AsBytes(values).Length;
        record = record[(sizeof(long) + bytes + (-bytes & 7))..];
        return values;
    }
}
