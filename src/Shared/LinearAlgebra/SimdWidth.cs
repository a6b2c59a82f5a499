using System.Runtime.Intrinsics.X86;
using Spa3G.Shared.Failures;

namespace Spa3G.Shared.LinearAlgebra;

public enum SimdWidth
{
    Portable,
    Avx2,
    Avx512,
}

public static class SimdWidths
{
    /// <summary>Names a narrower width than the processor's, for the whole process.</summary>
    public const string Setting = "SPA3G_SIMD";

    private static readonly SimdWidth Widest =
        Avx512BW.IsSupported ? SimdWidth.Avx512
        : Avx2.IsSupported && Fma.IsSupported ? SimdWidth.Avx2
        : SimdWidth.Portable;

    private static readonly string Wanted = Environment.GetEnvironmentVariable(Setting) ?? "";

    public static SimdWidth Best { get; } = Forced() ?? Widest;

    /// <summary>Refuses a setting that names no width of this processor.</summary>
    public static void CheckSetting()
    {
        if (Wanted.Length > 0 && Forced() is null)
        {
            throw new InputException(
                $"{Setting} is '{Wanted}'. This processor takes {string.Join(", ", Supported().Select(Word))}."
            );
        }
    }

    public static string Label(this SimdWidth width) =>
        width switch
        {
            SimdWidth.Avx512 => "AVX-512",
            SimdWidth.Avx2 => "AVX2",
            _ => "portable",
        };

    private static SimdWidth? Forced() =>
        Wanted.Length == 0
            ? null
            : Supported().Cast<SimdWidth?>().FirstOrDefault(width => Word(width!.Value) == Wanted);

    private static IEnumerable<SimdWidth> Supported() => Enum.GetValues<SimdWidth>().Where(width => width <= Widest);

    private static string Word(SimdWidth width) => width.ToString().ToLowerInvariant();
}
