namespace Spa3G.Coordinator.Planning;

/// <summary>What the pairs of a study are expected to cost, in a form that sums over ranges of genes.</summary>
internal interface IWorkload
{
    int InflationPairs { get; }

    /// <summary>What a process holds whatever its threads, beside the runtime itself.</summary>
    double SharedBytes { get; }

    /// <summary>What a thread holds for a strip of rows and for its largest pair.</summary>
    double ThreadBytes { get; }

    /// <summary>What the screen holds for these genes as a block's columns.</summary>
    double ScreenBytes(int start, int end);

    /// <summary>Seconds that a block spends on readying these genes.</summary>
    double GeneSeconds(int start, int end);

    /// <summary>Seconds for the average pair of two ranges of genes, with this many traits.</summary>
    double PairSeconds(int rowStart, int rowEnd, int columnStart, int columnEnd, int traits);

    /// <summary>Seconds for a batch of this many traits that depend on no block's genes.</summary>
    double BatchSeconds(int traits);

    /// <summary>The share of those pairs that is written, for one trait.</summary>
    double KeptShare(int rowStart, int rowEnd, int columnStart, int columnEnd);

    IEnumerable<string> Warnings();
}
