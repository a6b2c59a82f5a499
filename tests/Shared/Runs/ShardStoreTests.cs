using DuckDB.NET.Data;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Shared.Runs;

internal sealed class ShardStoreTests
{
    private const string Fingerprint = "0123456789abcdef";

    private static readonly Study Names = new()
    {
        SampleIds = [],
        Variants = [.. Enumerable.Range(0, 30).Select(i => new Variant($"rs{i}", "1", i, "A", "G"))],
        Genotypes = null!,
        SampleSets = [],
        Genes =
        [
            .. Enumerable
                .Range(0, 500)
                .Select(i => new Gene(
                    i == 1 ? "spa3g-shard 1 é'\"base64:;" : $"G{i}",
                    i % 7 == 0 ? null : $"{i % 22}",
                    0,
                    0,
                    []
                )),
        ],
        Traits = [new("height", 0, new double[240]), new("体重", 0, new double[200])],
    };

    private static readonly TraitSample[] Samples = [new(0, [-1.5f, 0], [-20.25]), new(1, [], [])];

    [TestCase(0)]
    [TestCase(1)]
    [TestCase(150_000)]
    public void AResultComesBackAsItWasWritten(int count)
    {
        using var scratch = new ScratchFolder();
        ShardStore store = Store(scratch);
        PairRow[] rows = Rows(count);
        store.Write(1, new BlockResult(rows, Samples), 2.5, Names);

        List<PairRow> read = [];
        IReadOnlyList<TraitSample> samples = store.Read(1, new ShardReader(Names), part => read.AddRange(part));

        Assert.That(
            store.Inspect(1),
            Has.Property("State")
                .EqualTo(ShardState.Whole)
                .And.Property("Rows")
                .EqualTo(count)
                .And.Property("Seconds")
                .EqualTo(2.5)
        );
        Assert.That(read.Select(Rounded).SequenceEqual(rows.Select(Rounded)));
        Assert.That(samples, Is.EqualTo(Samples).UsingPropertiesComparer());

        Assert.That(Directory.GetFiles(scratch.Root), Is.EqualTo([store.PathOf(1)]));
    }

    [Test]
    public void AColumnThatAShardLacksReadsAsNotAvailable()
    {
        PairRow[] rows = Rows(100);
        PairColumn[] older = [.. PairColumns.All.Where(column => column.Name is not ("tau3" or "p_overall"))];
        using var shard = new MemoryStream();
        new ShardWriter(rows, Names, older).Write(shard, Samples, new ShardStamp(Fingerprint, 0, rows.Length, 1));

        List<PairRow> read = [];
        new ShardReader(Names).Read(shard, part => read.AddRange(part));

        Assert.That(
            read.Select(Rounded),
            Is.EqualTo(rows.Select(row => Rounded(row with { Tau3 = double.NaN, LogPOverall = double.NaN })))
        );
    }

    [Test]
    public void EveryAlteredByteAndEveryShorterOrLongerFileIsDamaged()
    {
        using var scratch = new ScratchFolder();
        ShardStore store = Store(scratch);
        store.Write(0, new BlockResult(Rows(3), Samples), 1, Names);
        byte[] whole = File.ReadAllBytes(store.PathOf(0));
        using var file = new FileStream(
            store.PathOf(0),
            FileMode.Open,
            FileAccess.Write,
            FileShare.ReadWrite,
            bufferSize: 0
        );

        for (int i = 0; i < whole.Length; i++)
        {
            RandomAccess.Write(file.SafeFileHandle, [(byte)(whole[i] ^ (1 << (i % 8)))], i);
            Assert.That(store.Inspect(0).State, Is.EqualTo(ShardState.Damaged), $"byte {i}");
            RandomAccess.Write(file.SafeFileHandle, [whole[i]], i);
        }

        Assert.That(store.Inspect(0).State, Is.EqualTo(ShardState.Whole));
        foreach (int length in Enumerable.Range(0, whole.Length).Reverse().Prepend(whole.Length + 1))
        {
            file.SetLength(length);
            Assert.That(
                store.Inspect(0, checkContent: false).State,
                Is.EqualTo(ShardState.Damaged),
                $"length {length}"
            );
        }
    }

    [Test]
    public void TheShardOfAnotherBlockOrRunIsDamaged()
    {
        using var scratch = new ScratchFolder();
        ShardStore store = Store(scratch);
        store.Write(0, new BlockResult(Rows(3), Samples), 1, Names);
        File.Copy(store.PathOf(0), store.PathOf(1));

        Assert.That(
            store.InspectAll(threads: 2).Select(shard => shard.State),
            Is.EqualTo([ShardState.Whole, ShardState.Damaged, ShardState.Missing])
        );
        Assert.That(Store(scratch, "fedcba9876543210").Inspect(0).State, Is.EqualTo(ShardState.Damaged));
    }

    [Test]
    public void DuckDBReadsFullAndEmptyShardsAsOneTable()
    {
        using var scratch = new ScratchFolder();
        ShardStore store = Store(scratch);
        PairRow[] rows = Rows(70_000);
        store.Write(0, new BlockResult([], Samples), 1, Names);
        store.Write(1, new BlockResult(rows, Samples), 1, Names);
        using var database = new DuckDBConnection("DataSource=:memory:");
        database.Open();
        using DuckDBCommand query = database.CreateCommand();
        query.CommandText = $"select * from read_parquet('{scratch.Root}/*.parquet')";
        using DuckDBDataReader table = query.ExecuteReader();

        Assert.That(
            string.Join(' ', Enumerable.Range(0, table.FieldCount).Select(table.GetName)),
            Is.EqualTo(
                "trait gene1 gene2 chr1 chr2 snps1 snps2 shared_snps max_r2 "
                    + "n score scale df neglog10p_overall neglog10p_overall_paper "
                    + "neglog10p_interaction neglog10p_interaction_paper sigma2 tau1 tau2 tau3 status "
                    + "axes1 axes2 neglog10p_screen neglog10p_model "
                    + "neglog10p_robust neglog10p_rank verdict interaction_r2 "
                    + "neglog10p_axes neglog10p_snps snp_pairs tag1 tag2 leads threshold neglog10p_adjusted"
            )
        );
        object[] cells = new object[table.FieldCount];
        foreach (PairRow row in rows)
        {
            Assert.That(table.Read());
            table.GetValues(cells);
            Gene gene1 = Names.Genes[row.Gene1];
            Gene gene2 = Names.Genes[row.Gene2];
            object?[] expected =
            [
                Names.Traits[row.Trait].Name,
                gene1.Name,
                gene2.Name,
                gene1.Chromosome,
                gene2.Chromosome,
                row.Snps1,
                row.Snps2,
                row.SharedSnps,
                row.MaxR2,
                row.Trait == 0 ? 240 : 200,
                row.Score,
                row.Scale,
                row.Df,
                .. new[]
                {
                    row.LogPOverall,
                    row.LogPOverallPaper,
                    row.LogPInteraction,
                    row.LogPInteractionPaper,
                }.Select(logP => (object)(-logP / Math.Log(10))),
                row.Sigma2,
                row.Tau1,
                row.Tau2,
                row.Tau3,
                ((string[])["screened", "ok", "untestable", "not_converged"])[(int)row.Status],
                row.Axes1 < 0 ? null : row.Axes1,
                row.Axes2,
                .. new[] { row.LogPScreen, row.LogPModel, row.LogPRobust, row.LogPRank }.Select(logP =>
                    (object)(-logP / Math.Log(10))
                ),
                ((string?[])[null, "none", "linked", "fragile", "scale", "supported"])[(int)row.Verdict],
                row.InteractionR2,
                -row.LogPAxes / Math.Log(10),
                -row.LogPSnps / Math.Log(10),
                row.SnpPairs < 0 ? null : row.SnpPairs,
                row.Tag1 < 0 ? null : $"rs{row.Tag1}",
                row.Tag2 < 0 ? null : $"rs{row.Tag2}",
                row.Leads < 0 ? null : row.Leads,
                row.Threshold,
                -row.LogPAdjusted / Math.Log(10),
            ];
            if (!cells.SequenceEqual(expected.Select(cell => cell is null or double.NaN ? DBNull.Value : cell)))
            {
                Assert.Fail($"DuckDB read {string.Join(' ', cells)} for {row}");
            }
        }

        Assert.That(table.Read(), Is.False);
    }

    private static ShardStore Store(ScratchFolder scratch, string fingerprint = Fingerprint)
    {
        var trait = new TraitPlan(1, 1, 1, 0, null);
        Block[] blocks = [.. Enumerable.Range(0, 3).Select(index => new Block(index, 0, 0, 1, 0, 1, 1, 1))];
        return new ShardStore(
            scratch.Root,
            fingerprint,
            new ScanPlan([trait, trait], [], blocks, 0, new ScanEstimate(0, 0, 0, 0)),
            Manifest.CurrentFormatVersion
        );
    }

    // A p-value changes its base on the way, which may move its last bit.
    private static PairRow Rounded(PairRow row) =>
        row with
        {
            LogPOverall = (float)row.LogPOverall,
            LogPOverallPaper = (float)row.LogPOverallPaper,
            LogPInteraction = (float)row.LogPInteraction,
            LogPInteractionPaper = (float)row.LogPInteractionPaper,
            LogPScreen = (float)row.LogPScreen,
            LogPModel = (float)row.LogPModel,
            LogPRobust = (float)row.LogPRobust,
            LogPRank = (float)row.LogPRank,
            LogPAxes = (float)row.LogPAxes,
            LogPSnps = (float)row.LogPSnps,
            LogPAdjusted = (float)row.LogPAdjusted,
        };

    private static PairRow[] Rows(int count)
    {
        var random = new Random(count);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => new PairRow
                {
                    Trait = 2 * i / count,
                    Gene1 = i / 400,
                    Gene2 = 1 + (i % 499),
                    Snps1 = random.Next(1, 50),
                    Snps2 = random.Next(1, 5000),
                    SharedSnps = random.Next(2),
                    Samples = 2 * i < count ? 240 : 200,
                    MaxR2 = random.NextDouble(),
                    Score = Value(),
                    Scale = Value(),
                    Df = Value(),
                    LogPOverall = -3000 * random.NextDouble(),
                    LogPOverallPaper = -Value(),
                    LogPInteraction = -Value(),
                    LogPInteractionPaper = -Value(),
                    Sigma2 = Value(),
                    Tau1 = Value(),
                    Tau2 = Value(),
                    Tau3 = i < 70_000 ? double.NaN : 0,
                    Status = (PairStatus)random.Next(4),
                    Axes1 = random.Next(-1, 17),
                    Axes2 = random.Next(17),
                    LogPScreen = -Value(),
                    LogPModel = -Value(),
                    LogPRobust = -Value(),
                    LogPRank = -Value(),
                    InteractionR2 = Value(),
                    Verdict = (Verdict)random.Next(6),
                    LogPAxes = -Value(),
                    LogPSnps = -Value(),
                    SnpPairs = random.Next(-1, 9),
                    Tag1 = random.Next(-1, 30),
                    Tag2 = random.Next(-1, 30),
                    Leads = random.Next(-1, 3),
                    Threshold = Value(),
                    LogPAdjusted = -Value(),
                }),
        ];

        double Value() => random.Next(4) == 0 ? double.NaN : 100 * random.NextDouble();
    }
}
