using Spa3G.Coordinator.Messages;

namespace Spa3G.Coordinator.Partners.Testing;

/// <summary>How far one study's work has come. Many threads may use it at once.</summary>
/// <param name="genes">To prepare, over all sample sets.</param>
/// <param name="traits">To test.</param>
internal sealed class PartnerProgress(long genes, int traits)
{
    private long _prepared;
    private long _tested;
    private long _toTest = 1;
    private int _traitsDone;
    private string? _fitting;

    public void AddPrepared() => Interlocked.Increment(ref _prepared);

    /// <param name="what">Such as "the kinship model of height".</param>
    public void BeginFit(string what) => Volatile.Write(ref _fitting, what);

    public void BeginTests(int count)
    {
        Volatile.Write(ref _toTest, Math.Max(1, count));
        Volatile.Write(ref _fitting, null);
    }

    public void AddTested() => Interlocked.Increment(ref _tested);

    public void EndTrait()
    {
        Volatile.Write(ref _tested, 0);
        Volatile.Write(ref _fitting, null);
        Interlocked.Increment(ref _traitsDone);
    }

    public (double Share, string Line) Describe()
    {
        (long prepared, long tested, long toTest) = (
            Volatile.Read(ref _prepared),
            Volatile.Read(ref _tested),
            Volatile.Read(ref _toTest)
        );
        int traitsDone = Volatile.Read(ref _traitsDone);
        string step =
            Volatile.Read(ref _fitting) is { } what ? $"fitting {what}"
            : tested > 0 ? $"{tested:N0} of {Units.Count(toTest, "gene")} tested"
            : $"the principal components of {prepared:N0} of {Units.Count(genes, "gene")}";
        double share = ((double)prepared / genes + traitsDone + (double)tested / toTest) / (1 + traits);
        return (share, traits > 1 ? $"{step}; {traitsDone:N0} of {traits:N0} traits are done" : step);
    }
}
