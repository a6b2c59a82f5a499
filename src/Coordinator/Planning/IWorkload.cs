using Spa3G.Worker.Blocks;

namespace Spa3G.Coordinator.Planning;

/// <summary>What a look at a study has found of its pairs, in a form that sums over ranges of genes.</summary>
internal interface IWorkload
{
    int InflationPairs { get; }

    /// <summary>What a process holds whatever its threads, beside the runtime itself.</summary>
    double SharedBytes { get; }

    /// <summary>What a thread holds for a strip of rows and for its largest pair.</summary>
    double ThreadBytes { get; }

    /// <summary>What the screen holds for these genes as a block's columns.</summary>
    double ScreenBytes(GeneRange genes);

    /// <summary>The share of these pairs that is written, for one trait.</summary>
    double KeptShare(GeneRange rows, GeneRange columns);

    IWorkTimes TimesAt(Rates rates);

    IEnumerable<string> Warnings();
}
