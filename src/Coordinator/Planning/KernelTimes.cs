using Spa3G.Shared.Runs;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.Scanning;

namespace Spa3G.Coordinator.Planning;

/// <summary>The seconds of a test on the genes' full kernels.</summary>
internal sealed class KernelTimes : IWorkTimes
{
    private const int PartnersTried = 8;

    private readonly KernelWorkload _workload;
    private readonly ScanCosts _costs;
    private readonly GeneShape[] _partners;
    private readonly double _survivingShare;
    private readonly GeneSums _distinct;
    private readonly GeneSums _sharedSeconds;
    private readonly GeneSums _traitSeconds;
    private readonly GeneSums _kernelSeconds;

    public KernelTimes(KernelWorkload workload, Rates rates)
    {
        GeneShape[] shapes = workload.Probe.Shapes;
        _workload = workload;
        _costs = workload.Costs with { Rates = rates };
        _survivingShare = Math.Max(rates.SurvivorsPerKept * workload.Thresholds.Cut, workload.Leftovers.Tested);

        // Costs grow steeply with the rank, so partners of all sizes are tried.
        int[] partnerGenes = Partners.Choose(Array.ConvertAll(shapes, shape => shape.Rank), PartnersTried);
        _partners = Array.ConvertAll(partnerGenes, gene => shapes[gene]);
        _distinct = new(shapes.Length, gene => 1 - workload.Probe.RepeatChances[gene]);
        _sharedSeconds = new(shapes.Length, gene => OverPartners(shapes[gene], _costs.Spectrum));
        _traitSeconds = new(shapes.Length, TraitSeconds);
        _kernelSeconds = new(shapes.Length, gene => _costs.Kernel(shapes[gene]));
    }

    public double GeneSeconds(GeneRange rows, GeneRange columns, int traits)
    {
        double kernels = _workload.CachesKernels ? 0 : (_kernelSeconds.Sum(rows) + _kernelSeconds.Sum(columns)) / 2;

        // The rows are weighted by each response in turn.
        double features = traits * _workload.Responses * DistinctFeatures(rows) + DistinctFeatures(columns);
        return kernels + (_workload.Screened ? _costs.Packing(features) : 0);
    }

    public double PairSeconds(GeneRange rows, GeneRange columns, int traits) =>
        DistinctShare(rows) * DistinctShare(columns) * DistinctPairSeconds(rows, columns, traits);

    public double OtherSeconds(TraitBatch[] batches)
    {
        int sampled = _workload.InflationPairs;
        long pairs = _workload.Thresholds.Pairs;
        double spectrum = OverAllPairs((first, second) => _costs.SampledSpectrum(first, second, sampled, pairs));
        double tail = OverAllPairs(_costs.Tail);
        double inflation = Math.Min(sampled, pairs) * batches.Sum(batch => spectrum + batch.Traits.Length * tail);

        // Under kinship each trait has kernels of its own, and the scan and gather each invert its covariance.
        int cohorts = _costs.Kinship ? batches.Length : _workload.SampleSets;
        double kernels = _workload.CachesKernels ? _kernelSeconds.Total : 0;
        return inflation + cohorts * (kernels + 2 * _costs.Covariance());
    }

    // A block tests the first of its genes, whatever came before.
    private double DistinctShare(GeneRange genes) => Math.Max(1, _distinct.Sum(genes)) / genes.Count;

    private double DistinctFeatures(GeneRange genes) => DistinctShare(genes) * _workload.Ranks.Sum(genes);

    private double DistinctPairSeconds(GeneRange rows, GeneRange columns, int traits)
    {
        double perTrait = _traitSeconds.Mean(rows) + _traitSeconds.Mean(columns);
        double spectrum = (_sharedSeconds.Mean(rows) + _sharedSeconds.Mean(columns)) / 2;
        if (!_workload.Screened)
        {
            return traits * perTrait + spectrum;
        }

        GeneSums ranks = _workload.Ranks;
        int responses = traits * _workload.Responses;
        double screening = _costs.Test.Screening(
            _costs,
            ranks.Mean(rows),
            ranks.Mean(columns),
            columns.Count,
            responses
        );
        double tested = Math.Min(1, traits * (_workload.KeptShare(rows, columns) + _survivingShare));
        double loadedInVain = Math.Max(0, Math.Min(1, traits * _workload.Leftovers.Loaded) - tested);
        return screening + traits * perTrait + tested * spectrum + loadedInVain * _costs.Loading;
    }

    // The gene's half of what each trait adds to a pair.
    private double TraitSeconds(int gene)
    {
        GeneProbe probe = _workload.Probe;
        double followUpP = _workload.Thresholds.FollowUpP;
        double tested = _workload.Screened
            ? Math.Min(0.5, _survivingShare / 2) + probe.KeptShares[gene]
            : _workload.Responses / 2.0;
        double followed = followUpP / 2 + (followUpP < 1 ? probe.FollowedShares[gene] : 0);
        return _workload.Leftovers.Loaded / 2 * OverPartners(probe.Shapes[gene], _costs.SecondLook)
            + 2 * tested * OverPartners(probe.Shapes[gene], _costs.Tail)
            + Math.Min(1, followed) * OverPartners(probe.Shapes[gene], _costs.FollowUp);
    }

    private double OverAllPairs(Func<GeneShape, GeneShape, double> seconds)
    {
        double sum = 0;
        foreach (GeneShape first in _partners)
        {
            sum += OverPartners(first, seconds);
        }

        return sum / _partners.Length;
    }

    private double OverPartners(GeneShape gene, Func<GeneShape, GeneShape, double> seconds)
    {
        double sum = 0;
        foreach (GeneShape partner in _partners)
        {
            sum += seconds(gene, partner);
        }

        return sum / _partners.Length;
    }
}
