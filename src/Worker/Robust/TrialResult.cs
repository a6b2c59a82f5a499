namespace Spa3G.Worker.Robust;

/// <summary>What passed a trial of the screen: at the cut for rows, and at the cut for hits.</summary>
/// <param name="Price">Seconds for each of its operations; null if it made none.</param>
public sealed record TrialResult(TrialPasses Kept, TrialPasses Hits, double? Price);

/// <summary>
/// The pairs that passed one cut. A trial is often too small for any to pass, so it is read as if there had been a
/// further 1 / Cut tests, of which one passed: the nominal share stands until the trial outweighs it.
/// </summary>
/// <param name="Genes">The first gene of each pair that passed.</param>
public sealed record TrialPasses(long Tests, double Cut, IReadOnlyList<int> Genes)
{
    public double Share => Cut == 0 ? 0 : (Genes.Count + 1) / (Tests + 1 / Cut);

    /// <summary>The mean of what a pair costs if it passes, and nothing if it does not.</summary>
    public double PerTest(Func<int, double> costOfGene, int genesInStudy)
    {
        double ofAnyGene = Enumerable.Range(0, genesInStudy).Average(costOfGene);
        return Share * (Genes.Sum(costOfGene) + ofAnyGene) / (Genes.Count + 1);
    }
}
