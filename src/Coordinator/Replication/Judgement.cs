using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Replication;

/// <summary>One cohort's verdict on a signal, and its reason, as the tables spell them.</summary>
internal readonly record struct Judgement(string? Verdict, string? Reason)
{
    /// <summary>
    /// The verdict, if it names another explanation, which a second cohort would only repeat. A hit that is fragile for
    /// its variance has none: more samples are the very remedy for it.
    /// </summary>
    public string? Objection =>
        Verdict is "linked" or "scale" || (Verdict is "fragile" && Reason is not (null or "variance")) ? Verdict : null;

    public static Judgement Of(Reason reason) => new(reason.ToVerdict().Name(), reason.Name());

    /// <summary>The gravest objection of several; null if there is none.</summary>
    public static Judgement? Gravest(IEnumerable<Judgement> judgements) =>
        judgements
            .Where(one => one.Objection is not null)
            .OrderBy(one => PairColumns.VerdictNames.ToList().IndexOf(one.Verdict))
            .Cast<Judgement?>()
            .FirstOrDefault();

    public void Write(TsvWriter table)
    {
        table.Text(Verdict);
        table.Text(Reason);
    }

    public override string ToString() => Reason is null ? Verdict ?? "NA" : $"{Verdict} ({Reason})";
}
