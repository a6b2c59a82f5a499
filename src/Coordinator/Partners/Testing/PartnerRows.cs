using System.Runtime.InteropServices;
using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Statistics.Partners;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Partners.Testing;

/// <summary>Tests one trait's genes. Each group's rows are kept as soon as they are whole.</summary>
/// <param name="name">Tells this trait's kept work from all other.</param>
internal sealed class PartnerRows(PartnerStudy study, PreparedSet set, string name)
{
    private readonly PartnerRow[]?[] _ofGroup =
    [
        .. set.Groups.Select(
            (_, group) =>
                study.Kept.Find($"{name} {group}", piece => MemoryMarshal.Cast<byte, PartnerRow>(piece).ToArray())
        ),
    ];

    public bool AreWhole => !_ofGroup.Contains(null);

    /// <summary>One for each of the study's genes, in their order.</summary>
    public PartnerRow[] All()
    {
        var found = _ofGroup.SelectMany(rows => rows ?? []).ToDictionary(row => row.Gene);
        return Array.ConvertAll(study.Genes, gene => found.GetValueOrDefault(gene, PartnerRow.Untested(gene)));
    }

    public void Complete(FittedTrait trait, ITraitPartner partner, double threshold)
    {
        SharedResponse[]? relatives = set.Kinship is null || AreWhole ? null : FitRelatives(set.Kinship, partner);
        Pending[] pending =
        [
            .. Enumerable
                .Range(0, _ofGroup.Length)
                .Where(group => _ofGroup[group] is null)
                .Select(group => new Pending(group, set.Groups[group].Genes, () => TesterOf(group))),
        ];
        (Pending Group, int Place)[] genes =
        [
            .. pending.SelectMany(group => Enumerable.Range(0, group.Rows.Length), (group, place) => (group, place)),
        ];
        study.Progress.BeginTests(genes.Length);
        Crew.For(study.Threads, genes.Length, gene => Test(genes[gene].Group, genes[gene].Place));

        GroupTester? TesterOf(int group) =>
            TestOf(partner, set.Groups[group]) is { } test
                ? new GroupTester(trait.Model, test, relatives?[group], threshold)
                : null;
    }

    // Null where nothing is left to test.
    private static PartnerTest? TestOf(ITraitPartner partner, GeneGroup genes) =>
        NumericFailure.Or(null, () => partner.TestOf(genes)) is { Fit.Response.IsSpent: false } test ? test : null;

    private SharedResponse[] FitRelatives(PolygenicModel kinship, ITraitPartner partner)
    {
        study.Progress.BeginFit("the relatives' shared response to the partner");
        var responses = new Matrix[set.Groups.Length];
        Crew.For(study.Threads, responses.Length, group =>
            responses[group] = TestOf(partner, set.Groups[group]) is { } test
                ? SharedResponseFit.ResponsesOf(test)
                : new Matrix(Math.Max(1, partner.Tags.Length), set.Axes.Cohort.SampleCount)
        );
        return new SharedResponseFit(set.Axes, kinship, study.Inputs.KinshipAuto ? set.Genome : null).Fit(
            set.Groups,
            responses
        );
    }

    private void Test(Pending group, int place)
    {
        study.Progress.AddTested();
        if (group.Completes(place))
        {
            _ofGroup[group.Index] = group.Rows;
            study.Kept.Keep($"{name} {group.Index}", MemoryMarshal.AsBytes(group.Rows.AsSpan()));
        }
    }

    // A tester holds copies of the fixed effects, so it lives only from its group's first gene to the last.
    private sealed class Pending(int index, int[] genes, Func<GroupTester?> newTester)
    {
        private Lazy<GroupTester?>? _tester = new(newTester);
        private int _left = genes.Length;

        public int Index => index;

        public PartnerRow[] Rows { get; } = new PartnerRow[genes.Length];

        /// <summary>Tests one gene, and tells whether it was the last.</summary>
        public bool Completes(int place)
        {
            Rows[place] = _tester!.Value?.RowOf(genes[place]) ?? PartnerRow.Untested(genes[place]);
            if (Interlocked.Decrement(ref _left) > 0)
            {
                return false;
            }

            _tester = null;
            return true;
        }
    }
}
