using Spa3G.Coordinator.Input.Genotypes;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Importing;

/// <summary>Decodes batches of one file's variants on several threads, and hands them over in file order.</summary>
internal sealed class ParallelImport(ISeekableGenotypeFile file, int threads, Func<BatchDecoder> newDecoder)
{
    // Enough to outweigh waking a thread, and few enough to stay in its cache.
    private const int BatchGenotypes = 1 << 21;
    private const int BatchVariants = 1024;

    private readonly List<BatchDecoder> _decoders = [];
    private readonly Queue<Task<RecordBatch>> _pending = new();
    private readonly TaskScheduler _scheduler = new ConcurrentExclusiveSchedulerPair(
        TaskScheduler.Default,
        threads
    ).ConcurrentScheduler;

    /// <summary>By a variant's index in the file; null for one that must be read.</summary>
    public Func<long, VariantSurvey?> SurveyOf { get; init; } = _ => null;

    // Twice the threads, so that none idles while a batch is written.
    private int MostPending => 2 * threads;

    /// <param name="variants">Drawn one by one from the file's own, so that the file knows each one's place.</param>
    /// <param name="store">Runs on the calling thread, and must empty the batch.</param>
    public void Run(IEnumerable<Variant> variants, Action<RecordBatch> store)
    {
        int batchVariants = Math.Clamp(BatchGenotypes / file.Samples.Ids.Count, 1, BatchVariants);
        int started = 0;
        int unread = 0;
        try
        {
            foreach (Variant variant in variants)
            {
                BatchDecoder decoder = DecoderOf(started);
                VariantSurvey? survey = SurveyOf(file.Place.Index);
                decoder.Waiting.Add((variant, file.Place, survey));
                unread += survey is null ? 1 : 0;
                if (unread == batchVariants || decoder.Waiting.Count == BatchVariants)
                {
                    unread = 0;
                    Start(decoder);
                    started++;
                    StoreAllBut(MostPending - 1, store);
                }
            }

            Start(DecoderOf(started));
            StoreAllBut(0, store);
        }
        finally
        {
            // After a failure, later batches may still be using their decoders. Their own failures add nothing.
            Task.WaitAny(Task.WhenAll(_pending));
            _decoders.ForEach(decoder => decoder.Dispose());
        }
    }

    private BatchDecoder DecoderOf(int batch)
    {
        if (batch == _decoders.Count && batch < MostPending)
        {
            _decoders.Add(newDecoder());
        }

        return _decoders[batch % MostPending];
    }

    private void Start(BatchDecoder decoder) =>
        _pending.Enqueue(Task.Factory.StartNew(decoder.Decode, default, TaskCreationOptions.None, _scheduler));

    private void StoreAllBut(int left, Action<RecordBatch> store)
    {
        while (_pending.Count > left)
        {
            Task<RecordBatch> oldest = _pending.Dequeue();
            store(oldest.GetAwaiter().GetResult());
        }
    }
}
