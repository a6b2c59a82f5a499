using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Input.Crosses;

/// <summary>Turns a cross's codes into dosages, with R/qtl's rules for X, and fills them from the map.</summary>
/// <param name="cellsOf">A marker's codes, one an individual.</param>
/// <param name="areMale">Null for an individual whose sex is not known.</param>
/// <param name="misfit">The refusal of a marker's code in an individual.</param>
internal sealed class CrossGenotypes(
    CrossCodes codes,
    Func<int, string[]> cellsOf,
    bool[] onX,
    bool?[] areMale,
    Func<int, int, InputException> misfit
)
{
    private readonly bool[] _isMale = Array.ConvertAll(areMale, male => male == true);
    private readonly HashSet<(int Marker, int Individual)> _omitted = [];
    private CrossCalls? _calls;
    private CrossX? _x;
    private double[][]? _filled;
    private double _otherAllele;

    private CrossCalls Calls => _calls ??= new CrossCalls(ByParent, onX);

    public void Read(int marker, Span<double> dosages)
    {
        if (_filled is not null)
        {
            _filled[marker].CopyTo(dosages);
            return;
        }

        double[] decoded = Decode(marker, byParent: false);
        MakeHemizygous(marker, decoded, OtherAllele(decoded));
        decoded.CopyTo(dosages);
    }

    public (string Counted, string Other) AllelesOf(int marker) =>
        codes.AllelesOf(cellsOf(marker), onX[marker] ? _isMale : null);

    /// <summary>Leaves out the calls on X that an individual cannot have.</summary>
    /// <param name="grandmothers">The column pgm.</param>
    public void SettleX(string path, CrossType given, string[] grandmothers, InputLog log)
    {
        int[] markers = [.. Calls.MarkersOnX];
        if (markers.Length == 0)
        {
            return;
        }

        // Where males never show both homozygotes, the heterozygote's code stands for their other allele.
        if (markers.Any(marker => MaleDosages(marker, byParent: false).ToHashSet().IsSupersetOf([0, 2])))
        {
            Omit("heterozygous call", "of males", marker =>
                Decode(marker, byParent: false).Zip(_isMale, (dosage, male) => male && dosage == 1)
            );
        }
        else if (areMale.Any(male => male is not null))
        {
            Omit("heterozygous call", "of individuals whose sex is not known", marker =>
                Decode(marker, byParent: false).Zip(areMale, (dosage, male) => male is null && dosage == 1)
            );
        }

        if (codes.NameParents)
        {
            _otherAllele = OtherAllele([.. markers.SelectMany(marker => MaleDosages(marker, byParent: true))]);
            _x = new CrossX(Calls, TypeOf(given), areMale, Array.ConvertAll(grandmothers, CrossSexes.Grandmother));
            Omit("homozygous call", "that a female of this cross cannot have", marker =>
                Calls.At(marker).Select((call, individual) => _x.RulesOut(individual, call))
            );
        }

        void Omit(string noun, string whose, Func<int, IEnumerable<bool>> areImpossible)
        {
            (int Marker, int Individual)[] impossible =
            [
                .. from marker in markers
                from call in areImpossible(marker).Index()
                where call.Item
                select (marker, call.Index),
            ];
            _omitted.UnionWith(impossible);
            if (impossible.Length > 0)
            {
                log.Warn($"{path}: on X, {Phrase.Count(impossible.Length, noun)} {whose} will count as missing.");
            }
        }
    }

    public void FillByMap(string path, CrossType given, string[] chromosomes, double[] centimorgans, InputLog log)
    {
        if (!codes.NameParents)
        {
            throw new InputException(
                $"{path}: --fill map must know which parent each allele came from, and these codes differ from marker "
                    + "to marker. Code the genotypes by parent, as A, H and B, or use --fill linked."
            );
        }

        var fill = new MapFill(path, Calls, TypeOf(given), _x, log);
        _filled = fill.Fill(chromosomes, centimorgans, typeIsGiven: given != CrossType.Auto);
    }

    /// <summary>The dosage of the allele that the usual homozygote lacks.</summary>
    private static double OtherAllele(ReadOnlySpan<double> dosages) => dosages.Count(2) > dosages.Count(0) ? 0 : 2;

    private CrossType TypeOf(CrossType given) => given == CrossType.Auto ? Calls.ApparentType : given;

    private IEnumerable<double> MaleDosages(int marker, bool byParent) =>
        Decode(marker, byParent).Where((_, individual) => _isMale[individual]);

    private CrossCall[] ByParent(int marker)
    {
        double[] dosages = Decode(marker, byParent: true);
        MakeHemizygous(marker, dosages, _otherAllele);
        return
        [
            .. dosages.Zip(cellsOf(marker), (dosage, cell) =>
                double.IsNaN(dosage) ? new CrossCall(codes.Excluded(cell), IsExcluded: true) : new CrossCall(dosage)
            ),
        ];
    }

    private double[] Decode(int marker, bool byParent)
    {
        string[] cells = cellsOf(marker);
        for (int individual = 0; onX[marker] && individual < cells.Length; individual++)
        {
            cells[individual] = _omitted.Contains((marker, individual)) ? "-" : cells[individual];
        }

        double[] dosages = new double[cells.Length];
        int bad = codes.Decode(cells, onX[marker] ? _isMale : null, dosages, byParent);
        return bad < 0 ? dosages : throw misfit(marker, bad);
    }

    /// <param name="other">From <see cref="OtherAllele"/>.</param>
    private void MakeHemizygous(int marker, double[] dosages, double other)
    {
        for (int individual = 0; onX[marker] && individual < dosages.Length; individual++)
        {
            dosages[individual] = _isMale[individual] && dosages[individual] == 1 ? other : dosages[individual];
        }
    }
}
