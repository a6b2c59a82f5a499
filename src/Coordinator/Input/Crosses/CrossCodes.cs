using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Input.Crosses;

/// <summary>What a cross's genotype codes mean, inferred from the set of them where that leaves no doubt.</summary>
internal sealed class CrossCodes
{
    public const int MostCodes = 100;

    /// <summary>Null where codes are pairs of allele letters, which each marker may choose for itself.</summary>
    private readonly Dictionary<string, double>? _dosageOf;

    private readonly bool _caseTellsAlleles;
    private readonly HashSet<string> _missingCodes;
    private readonly Dictionary<string, double> _excludedBy = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The parents' letters, where codes are pairs of letters and all markers use the same two.</summary>
    private readonly char[] _parents = [];

    private readonly (string Counted, string Other)? _named;

    /// <param name="found">Each code, and the first line that has it.</param>
    public CrossCodes(
        string path,
        Dictionary<string, long> found,
        CrossDesign design,
        InputOptions options,
        InputLog log
    )
    {
        // Where the genotypes are numbers, a number in --missing-code is meant for the traits.
        bool lettered = found.Keys.Any(code => code.Any(char.IsLetter) && !Cells.IsMissing(code));
        _missingCodes = new(
            options.MissingCodes.Where(code => lettered || !Cells.IsNumber(code)),
            StringComparer.OrdinalIgnoreCase
        );
        log.MissingCodesSeen.UnionWith(_missingCodes.Intersect(found.Keys, StringComparer.OrdinalIgnoreCase));
        IReadOnlyList<string> given = options.CrossGenotypes;
        if (given.Count == 0)
        {
            design.CheckFourWay(log);
        }

        string[] codes =
        [
            .. found.Keys.Where(code => given.Contains(code) || !IsUncalled(code)).Order(StringComparer.Ordinal),
        ];
        _caseTellsAlleles = codes.Any(code =>
            code.Length == 2 && code[0] != code[1] && char.ToUpperInvariant(code[0]) == char.ToUpperInvariant(code[1])
        );
        if (given.Count == 0 && codes.Length > 0 && codes.All(code => Alleles(code) is not null))
        {
            log.Note($"{path}: the genotypes {Phrase.List(codes)} are read as pairs of alleles.");
            char[] letters =
            [
                .. codes
                    .Select(Alleles)
                    .SelectMany(pair => pair is [var x, 'Y'] && x != 'Y' ? $"{x}" : pair!)
                    .Distinct()
                    .Order(),
            ];
            _parents = letters.Length <= 2 ? letters : [];
            return;
        }

        string[] upper = [.. codes.Select(code => code.ToUpperInvariant()).Distinct().Order(StringComparer.Ordinal)];
        string[] meaning =
            given.Count > 0
                ? [.. given]
                : Infer(upper)
                    ?? throw new InputException(
                        $"{path}: it is not clear what the genotype codes mean: "
                            + $"{Phrase.List(codes.Select(code => $"{code} (line {found[code]})"))}. "
                            + "Correct any typo, name an unknown call in --missing-code, or name a homozygote, "
                            + "the heterozygote and the other homozygote, as in --cross-genotypes A,H,B."
                    );
        if (given.Count == 0)
        {
            design.CheckHomozygotes(meaning, log);
        }

        string[] parents = meaning.All(code => Cells.IsNumber(code))
            ? ["A", "B"]
            : [Single(meaning[0]), meaning is [_, _, var last] ? Single(last) : ""];
        _named = (parents[1], parents[0]);
        _dosageOf = new(
            meaning.Distinct(StringComparer.OrdinalIgnoreCase).Count() == meaning.Length
                ? StringComparer.OrdinalIgnoreCase
                : StringComparer.Ordinal
        );
        for (int dosage = 0; dosage < meaning.Length; dosage++)
        {
            if (!_dosageOf.TryAdd(meaning[dosage], dosage))
            {
                throw new InputException("--cross-genotypes needs three different codes.");
            }
        }

        // R/qtl's codes for "not BB" and "not AA".
        string[] partial =
            meaning is ["A", "H", "B"] ? ["D", "C"]
            : meaning is ["1", "2", "3"] ? ["4", "5"]
            : [];
        foreach ((string code, int excluded) in partial.Zip([2, 0]))
        {
            _dosageOf[code] = double.NaN;
            _excludedBy[code] = excluded;
        }

        IEnumerable<string> meanings = codes
            .Where(_dosageOf.ContainsKey)
            .Select(code => $"{code} = {(double.IsNaN(_dosageOf[code]) ? "missing" : _dosageOf[code])}");
        log.Note($"{path}: the genotypes are read as {Phrase.List(meanings)}; " + "--cross-genotypes overrides that.");
    }

    /// <summary>Whether a code means the same parent at every marker, as nucleotides do not.</summary>
    public bool NameParents => _dosageOf is not null || _parents.Length > 0;

    /// <summary>
    /// The allele that a marker's dosage counts, and the other; empty where the codes do not name one.
    /// </summary>
    public (string Counted, string Other) AllelesOf(string[] cells, bool[]? hasOneCopy) =>
        _named ?? (LettersOf(cells, hasOneCopy) is [var other, var counted] ? ($"{counted}", $"{other}") : ("", ""));

    /// <summary>The dosage that a dominant code, such as "not BB", rules out; NaN for any other code.</summary>
    public double Excluded(string cell)
    {
        if (!cell.StartsWith("not ", StringComparison.OrdinalIgnoreCase))
        {
            return _excludedBy.GetValueOrDefault(cell, double.NaN);
        }

        Span<double> dosage = [double.NaN];
        return Decode([cell[4..].Trim()], hasOneCopy: null, dosage, byParent: true) < 0 ? dosage[0] : double.NaN;
    }

    /// <param name="hasOneCopy">Which individuals are hemizygous at this marker; null if none is.</param>
    /// <param name="byParent">Whether all markers must count the same parent's allele.</param>
    /// <returns>The index of a cell that does not fit, or -1.</returns>
    public int Decode(string[] cells, bool[]? hasOneCopy, Span<double> dosages, bool byParent = false)
    {
        List<char> letters = [.. byParent ? _parents : LettersOf(cells, hasOneCopy)];
        for (int i = 0; i < cells.Length; i++)
        {
            if (_dosageOf is not null && _dosageOf.TryGetValue(cells[i], out dosages[i]))
            {
                continue;
            }

            dosages[i] = double.NaN;
            if (IsUncalled(cells[i]))
            {
                continue;
            }

            if (_dosageOf is not null || Alleles(cells[i]) is not { } alleles)
            {
                return i;
            }

            dosages[i] = 0;
            foreach (char letter in hasOneCopy is not null && alleles[1] == 'Y' ? new string(alleles[0], 2) : alleles)
            {
                letters.AddRange(letters.Contains(letter) ? [] : [letter]);
                dosages[i] += letter == letters[0] ? 0 : 1;
            }

            if (letters.Count > 2)
            {
                return i;
            }
        }

        return -1;
    }

    private static string Single(string homozygote) =>
        homozygote is [var first, var second] && first == second ? $"{first}" : homozygote;

    // In the alphabet's order, so that which is counted does not depend on the individuals. A third will not fit.
    private char[] LettersOf(string[] cells, bool[]? hasOneCopy) =>
        _parents.Length > 0 ? _parents
        : _dosageOf is not null ? []
        :
        [
            .. cells
                .Distinct()
                .Where(cell => !IsUncalled(cell))
                .Select(Alleles)
                .OfType<string>()
                .SelectMany(pair => hasOneCopy is not null && pair[1] == 'Y' ? pair[..1] : pair)
                .Distinct()
                .Take(2)
                .Order(),
        ];

    private bool IsUncalled(string code) =>
        Cells.IsMissing(code)
        || _missingCodes.Contains(code)
        || code is "-" or "--" or "?" or "-9"
        || code.StartsWith("not ", StringComparison.OrdinalIgnoreCase);

    /// <param name="codes">In capitals, and sorted.</param>
    /// <returns>The codes of the dosages 0, 1 and 2; null if they are ambiguous.</returns>
    private static string[]? Infer(string[] codes)
    {
        string? heterozygote = Array.Find(codes, code => code is "H" or "HET");
        return (codes.Where(code => code != heterozygote).ToArray(), heterozygote) switch
        {
            (["A", "B", .. var partial], "H") when partial.All(code => code is "C" or "D") => ["A", "H", "B"],
            (["0", "1", "2"] or ["0", "2"], null) => ["0", "1", "2"],
            (["1", "2", "3", .. var partial], null) when partial.All(code => code is "4" or "5") => ["1", "2", "3"],
            (["1", "3"], null) => ["1", "2", "3"],
            ([var only], not null) => [only, heterozygote],
            ([var first, var second], _) when !Cells.IsNumber(first) && !Cells.IsNumber(second) =>
            [
                first,
                heterozygote ?? "H",
                second,
            ],
            _ => null,
        };
    }

    private string? Alleles(string code)
    {
        string letters = code is [var first, '/' or '|' or ':', var second] ? $"{first}{second}" : code;
        return letters.Length == 2 && letters.All(char.IsLetter)
            ? _caseTellsAlleles
                ? letters
                : letters.ToUpperInvariant()
            : null;
    }
}
