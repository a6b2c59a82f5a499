using System.Runtime.InteropServices;

namespace Spa3G.Shared.Statistics.Tails;

/// <summary>Sorts floats as integers, the one type whose sort .NET has compiled ahead of time.</summary>
public static class FloatSort
{
    /// <summary>The values hold no NaN.</summary>
    public static void Ascending(Span<float> values)
    {
        Span<int> keys = MemoryMarshal.Cast<float, int>(values);
        ReverseNegatives(keys);
        keys.Sort();
        ReverseNegatives(keys);
    }

    // The bits of a negative float rise as it falls.
    private static void ReverseNegatives(Span<int> keys)
    {
        foreach (ref int key in keys)
        {
            key ^= (key >> 31) & int.MaxValue;
        }
    }
}
