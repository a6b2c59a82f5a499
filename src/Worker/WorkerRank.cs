using System.Collections.Concurrent;
using Spa3G.Shared.Messaging;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Threading;

namespace Spa3G.Worker;

/// <summary>An MPI rank other than 0: it asks rank 0 for one block whenever one of its threads is free.</summary>
public static class WorkerRank
{
    /// <summary>Returns the job's exit code, once rank 0 has announced it.</summary>
    /// <param name="work">
    /// Given the run's fingerprint and a way to take blocks by index. It runs on a thread of its own.
    /// </param>
    /// <param name="prepare">Its share of the plan, likewise.</param>
    /// <param name="explain">Turns its failure into a <see cref="MessageKind.Failed"/>.</param>
    public static int Serve(
        Mailbox mailbox,
        TimeSpan heartbeat,
        Action<string, Func<ScanPlan, IBlockSource>> work,
        Action prepare,
        Func<Exception, Message> explain
    )
    {
        var assigned = new BlockingCollection<int>();
        for (long nextBeat = 0; ; )
        {
            if (Environment.TickCount64 >= nextBeat)
            {
                mailbox.Post(0, Message.Heartbeat);
                nextBeat = Environment.TickCount64 + (long)heartbeat.TotalMilliseconds;
            }

            mailbox.Flush();
            switch (mailbox.Receive(out _))
            {
                case null:
                    mailbox.Rest();
                    break;
                case { Kind: MessageKind.Start, Text: string fingerprint }:
                    Begin(() => work(fingerprint, plan => new RemoteBlocks(plan, mailbox, assigned)));
                    break;
                case { Kind: MessageKind.Prepare } order:
                    Begin(() =>
                    {
                        prepare();
                        mailbox.Post(0, order);
                    });
                    break;
                case { Kind: MessageKind.Assign, Number: int block }:
                    assigned.Add(block);
                    break;
                case { Kind: MessageKind.Finish } finish:
                    mailbox.SendLast(0, finish);
                    return finish.Number;
            }
        }

        void Begin(Action step) => new Thread(() => Attempt(step), Crew.StackBytes) { IsBackground = true }.Start();

        void Attempt(Action step)
        {
            try
            {
                step();
            }
            catch (Exception failure)
            {
                mailbox.Post(0, explain(failure));
            }
        }
    }

    private sealed class RemoteBlocks(ScanPlan plan, Mailbox mailbox, BlockingCollection<int> assigned) : IBlockSource
    {
        public Block? Take(Block? finished, CancellationToken cancellation)
        {
            mailbox.Post(0, new Message(MessageKind.Request, finished?.Index ?? Message.NoBlock));
            int block = assigned.Take(cancellation);
            return block == Message.NoBlock ? null : plan.Blocks[block];
        }
    }
}
