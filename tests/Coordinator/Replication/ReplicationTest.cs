using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Replication;

/// <summary>Discovers the interaction of a <see cref="VcfCohort"/>, and replicates it.</summary>
[Category("Slow")]
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
[Parallelizable(ParallelScope.All)]
internal abstract class ReplicationTest : IDisposable
{
    protected ScratchFolder Folder { get; } = new();

    protected string Signals => Folder["discovery/signals.tsv"];

    /// <summary>Of the last replication.</summary>
    protected string Log { get; private set; } = "";

    public void Dispose() => Folder.Dispose();

    protected static VcfCohort Cohort(
        int seed,
        double effect = 1,
        int samples = 1000,
        double frequency = 0.3,
        bool cases = false
    )
    {
        var cohort = new VcfCohort(seed, samples, frequency);
        double[] trait = cohort.Trait(effect);
        cohort.Columns["y"] = cases ? Sibships.AsCases(trait, 0.4) : trait;
        return cohort;
    }

    protected TsvRow Discover(VcfCohort cohort)
    {
        Cli.Run(["scan", .. cohort.Write(Folder, "first"), "--screen", "omnibus", "--out", Folder["discovery"]])
            .Succeeded();
        TsvRow signal = Tsv.Read(Signals).Single();
        Assert.That((signal["snp1"], signal["snp2"], signal["verdict"]), Is.EqualTo(("a0", "b0", "supported")));
        return signal;
    }

    protected CliResult Run(VcfCohort cohort, string name, string? signals = null, params string[] options) =>
        Cli.Run(["replicate", signals ?? Signals, .. cohort.Write(Folder, name), "--out", Folder[name], .. options]);

    protected List<TsvRow> Replicate(
        VcfCohort cohort,
        string name = "second",
        string? signals = null,
        params string[] options
    )
    {
        Log = Run(cohort, name, signals, options).Succeeded().Error;
        return Tsv.Read(Folder[$"{name}/replication.tsv"]);
    }

    protected static void AssertRefused(CliResult result, params string[] parts)
    {
        Assert.That(result.ExitCode, Is.EqualTo(2), result.Error);
        Assert.That(
            parts.Where(part => !result.Error.Contains(part, StringComparison.Ordinal)),
            Is.Empty,
            result.Error
        );
    }
}
