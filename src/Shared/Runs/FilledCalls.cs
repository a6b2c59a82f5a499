namespace Spa3G.Shared.Runs;

/// <summary>The shares of the genotype calls that were missing, by what took their place.</summary>
public sealed record FilledCalls(double ByMean, double ByNeighbour);
