namespace Spa3G.Coordinator.Planning;

/// <summary>One number a gene, summed over any range in constant time.</summary>
internal sealed class GeneSums
{
    private readonly double[] _before;

    public GeneSums(int genes, Func<int, double> ofGene)
    {
        _before = new double[genes + 1];
        for (int gene = 0; gene < genes; gene++)
        {
            _before[gene + 1] = _before[gene] + ofGene(gene);
        }
    }

    public double Total => _before[^1];

    public double Sum(GeneRange genes) => _before[genes.End] - _before[genes.Start];

    public double Mean(GeneRange genes) => Sum(genes) / genes.Count;
}
