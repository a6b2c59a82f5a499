namespace Spa3G.Shared.Studies;

/// <summary>
/// The memory for the latest variants of a study that is read in place. Variants that are used together are read a
/// stretch of samples at a time, so all of them must fit, or each would be decoded hundreds of times.
/// </summary>
public static class DecodedGenotypes
{
    private const double LeastBytes = 128 << 20;

    // As many as stand for the genome in the checks of a signal.
    private const int SharedVariants = 2048;

    public static double SharedBytes(Study study) =>
        Math.Min(study.Variants.Count * RecordBytes(study), Math.Max(LeastBytes, SharedVariants * RecordBytes(study)));

    /// <summary>For a pair of the widest genes.</summary>
    public static double BytesPerThread(Study study) =>
        2 * RecordBytes(study) * study.Genes.Select(gene => gene.Variants.Length).DefaultIfEmpty().Max();

    private static double RecordBytes(Study study) =>
        study.Originals.Count == 0 ? 0
        : study.Originals.All(file => file.Format == OriginalFormat.Bed) ? 1 + HardCall.Bytes(study.SampleIds.Count)
        : 16 + 2.0 * study.SampleIds.Count;
}
