using System.Diagnostics;
using Spa3G.Coordinator.Messages;
using Spa3G.Shared.Messaging;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Scheduling;

/// <summary>
/// Rank 0's side of an MPI job. Its main thread answers the other ranks, while the job itself runs on another.
/// </summary>
internal sealed class Dispatcher(Mailbox mailbox)
{
    private volatile Func<int, int>? _nextBlock;
    private volatile Failure? _outcome;
    private int _requests;
    private int _prepared;
    private TimeSpan _answering;

    public int Ranks => mailbox.Size;

    /// <summary>The requests answered, and the mean time from looking for one to having sent its answer.</summary>
    public string Rate =>
        $"Rank 0 answered {Units.Count(_requests, "request")} for blocks, "
        + $"in {_answering.TotalMicroseconds / Math.Max(1, _requests):0.0} microseconds each.";

    /// <summary>Returns once every rank has prepared its share.</summary>
    public void SharePlanning(Action prepareOwn)
    {
        for (int rank = 1; rank < Ranks; rank++)
        {
            mailbox.Post(rank, new Message(MessageKind.Prepare));
        }

        prepareOwn();
        while (Volatile.Read(ref _prepared) < Ranks - 1)
        {
            Thread.Sleep(10);
        }
    }

    /// <summary>Sets the other ranks to work on a queue.</summary>
    public void Start(RunFolder run, BlockQueue queue)
    {
        IReadOnlyList<Block> blocks = run.Manifest.Plan.Blocks;
        _nextBlock = finished =>
            queue.Take(finished == Message.NoBlock ? null : blocks[finished], CancellationToken.None)?.Index
            ?? Message.NoBlock;
        for (int rank = 1; rank < Ranks; rank++)
        {
            mailbox.Post(rank, new Message(MessageKind.Start, Text: run.Manifest.Fingerprint!));
        }
    }

    /// <summary>
    /// Runs the job until it ends or any rank fails, dismisses the ranks, and returns the exit code of them all.
    /// </summary>
    public int Run(Action<Dispatcher> job)
    {
        new Thread(() => Attempt(job), Crew.StackBytes) { IsBackground = true }.Start();
        while (_outcome is null)
        {
            Answer();
        }

        Failure end = _outcome;
        if (end.Code != ExitCode.Done)
        {
            end.Report();
        }

        // Each rank's reply is its last message, so nothing is under way when MPI is closed.
        mailbox.Flush();
        for (int rank = 1; rank < Ranks; rank++)
        {
            mailbox.SendLast(rank, new Message(MessageKind.Finish, end.Code));
        }

        for (int waiting = Ranks - 1; waiting > 0; )
        {
            Message? message = mailbox.Receive(out _);
            waiting -= message?.Kind == MessageKind.Finish ? 1 : 0;
            if (message is null)
            {
                Thread.Sleep(1);
            }
        }

        return end.Code;
    }

    private void Attempt(Action<Dispatcher> job)
    {
        try
        {
            job(this);
            _outcome ??= new Failure(ExitCode.Done, "");
        }
        catch (Exception exception)
        {
            StopSignals.YieldToStop();
            _outcome ??= Failure.Of(exception);
        }
    }

    private void Answer()
    {
        mailbox.Flush();
        long started = Stopwatch.GetTimestamp();
        switch (mailbox.Receive(out int sender))
        {
            case null:
                mailbox.Rest();
                break;
            case { Kind: MessageKind.Request, Number: int finished }:
                mailbox.Post(sender, new Message(MessageKind.Assign, _nextBlock!(finished)));
                mailbox.Flush();
                _answering += Stopwatch.GetElapsedTime(started);
                _requests++;
                break;
            case { Kind: MessageKind.Prepare }:
                Interlocked.Increment(ref _prepared);
                break;
            case { Kind: MessageKind.Heartbeat }:
                mailbox.Post(sender, Message.Heartbeat);
                break;
            case { Kind: MessageKind.Failed } failed:
                _outcome ??= new Failure(failed.Number, failed.Text);
                break;
        }
    }
}
