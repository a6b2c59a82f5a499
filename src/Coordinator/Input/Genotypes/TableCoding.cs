using Spa3G.Coordinator.Input.Crosses;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Tables;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genotypes;

/// <summary>
/// What the cells of a genotype table mean: dosages from 0 to 2, rrBLUP's -1 to 1, or a cross's codes. Its first rows
/// tell which.
/// </summary>
internal sealed class TableCoding
{
    // With fewer than this share of all calls, -1 may as well mark the missing ones.
    private const double LeastShareOfMinusOne = 0.1;

    private readonly string _path;
    private readonly InputLog _log;
    private readonly MissingCodes _missing;
    private readonly CrossCodes? _codes;
    private readonly Dictionary<string, double> _dosageOfCode = [];
    private readonly bool _isCentred;
    private long _calls;
    private long _minusOnes;
    private bool _hasNegativeFractions;

    /// <param name="rows">The first ones.</param>
    /// <param name="fields">Those that hold genotypes.</param>
    public TableCoding(string path, IEnumerable<Row> rows, int[] fields, InputOptions options, InputLog log)
    {
        _path = path;
        _log = log;
        _missing = new MissingCodes(options.MissingCodes, column: "");
        var firstLines = rows.SelectMany(row => fields.Select(field => (Cell: row.Text(field), row.Line)))
            .DistinctBy(cell => cell.Cell)
            .ToDictionary();
        string[] called = [.. firstLines.Keys.Where(cell => cell is not "-9" && !_missing.Covers(cell, []))];
        double[] numbers =
        [
            .. called
                .Select(cell => Cells.TryNumber(cell, out double number) ? number : double.NaN)
                .Where(double.IsFinite),
        ];
        bool isNamed = options is { CrossGenotypes.Count: > 0, Crosses.Count: 0 };
        if (isNamed || (numbers.Length == 0 && called.Length > 0))
        {
            _codes = new CrossCodes(path, firstLines, new CrossDesign(path), options, log);
            _codes = _codes.NameParents
                ? _codes
                : throw new InputException(
                    $"{path} has pairs of letters that differ from SNP to SNP. Give those as HapMap or --ped, "
                        + "or count one allele."
                );
        }

        _isCentred =
            _codes is null && numbers.Any(number => number < 0) && numbers.All(number => Math.Abs(number) <= 1);
    }

    /// <summary>What a cell should have been, and what to do.</summary>
    public string Expected =>
        _codes is not null ? "one of the table's codes. Correct it, or give the codes with --cross-genotypes"
        : _isCentred ? "from -1 to 1, as the first rows are. If -1 marks a missing call, say --missing-code -1"
        : "a dosage from 0 to 2. Count one allele, and write NA for a missing call";

    /// <summary>Codes name the alleles too.</summary>
    public Variant Name(Variant variant) =>
        _codes?.AllelesOf([], hasOneCopy: null) is var (counted, other)
            ? variant with
            {
                CountedAllele = counted,
                OtherAllele = other,
            }
            : variant;

    public bool TryRead(ReadOnlySpan<char> cell, out double dosage)
    {
        if (_codes is not null)
        {
            return TryDecode(cell, out dosage);
        }

        if (
            _isCentred
            && Cells.TryNumber(cell, out dosage)
            && dosage != -9
            && (Math.Abs(dosage) <= 1 || !_missing.Covers(cell, []))
        )
        {
            _calls++;
            _minusOnes += dosage == -1 ? 1 : 0;
            _hasNegativeFractions |= dosage is > -1 and < 0;
            dosage++;
            return dosage is >= 0 and <= 2;
        }

        return DosageCell.TryRead(cell, _missing, _log, out dosage);
    }

    /// <summary>After the last cell.</summary>
    public void Check()
    {
        if (!_isCentred)
        {
            return;
        }

        if (!_hasNegativeFractions && _minusOnes < LeastShareOfMinusOne * _calls)
        {
            throw new InputException(
                $"{_path} has the genotypes -1, 0 and 1, but so few are -1 that it may mark a missing call. "
                    + "If it does, say --missing-code -1; if it is a homozygote, say --cross-genotypes -1,0,1."
            );
        }

        Action<string> say =
            _minusOnes < 2 * LeastShareOfMinusOne * _calls && !_hasNegativeFractions ? _log.Warn : _log.Note;
        say(
            $"{_path}: the genotypes run from -1 to 1, as rrBLUP has them, so 1 is added to each. "
                + "If -1 marks a missing call, say --missing-code -1."
        );
    }

    private bool TryDecode(ReadOnlySpan<char> cell, out double dosage)
    {
        if (_dosageOfCode.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out dosage))
        {
            return true;
        }

        bool fits =
            _codes!.Decode([cell.ToString()], hasOneCopy: null, new Span<double>(ref dosage), byParent: true) < 0;
        _dosageOfCode[cell.ToString()] = dosage;
        return fits;
    }
}
