using Spa3G.Coordinator.Input.Crosses;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Tables;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genotypes;

/// <summary>A cross of two founders, from R/qtl2's control file and the tables that it names.</summary>
internal sealed class Qtl2Reader
{
    private static readonly StringComparer AnyCase = StringComparer.OrdinalIgnoreCase;

    private static readonly Dictionary<string, CrossType> Types = new(AnyCase)
    {
        ["bc"] = CrossType.Backcross,
        ["f2"] = CrossType.Intercross,
        ["ail"] = CrossType.Auto,
        ["dh"] = CrossType.DoubledHaploids,
        ["haploid"] = CrossType.DoubledHaploids,
        ["riself"] = CrossType.SelfedLines,
        ["risib"] = CrossType.SiblingLines,
    };

    private readonly Qtl2Control _control;
    private readonly InputLog _log;
    private readonly Qtl2Sheet[] _genotypes;
    private readonly Qtl2Sheet[] _covariates;
    private readonly string[] _ids;

    private Qtl2Reader(Qtl2Control control, InputLog log)
    {
        _control = control;
        _log = log;
        _genotypes = Sheets("geno") is [_, ..] sheets
            ? sheets
            : throw new InputException($"{control.Path} names no file of genotypes under the key geno.");
        _covariates = Sheets("covar");
        _ids = [.. _genotypes.SelectMany(sheet => sheet.Ids).Distinct()];
    }

    public static HeldGenotypeFile Read(string path, InputOptions options, InputLog log)
    {
        var control = new Qtl2Control(path);
        CrossType type = TypeOf(control, options);
        var reader = new Qtl2Reader(control, log);
        (string[] meaning, Func<string, string> spell) =
            options.CrossGenotypes.Count > 0 ? ([.. options.CrossGenotypes], cell => cell) : reader.Codes(type);
        return reader
            .Table(spell, options.WindowsInCentimorgans)
            .Decode(
                options with
                {
                    CrossGenotypes = meaning,
                    CrossType = options.CrossType == CrossType.Auto ? type : options.CrossType,
                },
                log
            );
    }

    private static CrossType TypeOf(Qtl2Control control, InputOptions options)
    {
        string name = control.Value("crosstype")
            ?? throw new InputException($"{control.Path} has no key crosstype, so it is no R/qtl2 control file.");
        if (!Types.TryGetValue(name, out CrossType type) || control.Values("alleles").Length > 2)
        {
            throw new InputException(
                $"{control.Path}: the cross type is {Phrase.Quote(name)}, "
                    + $"and Spa3G reads only crosses of two founders ({Phrase.List(Types.Keys)}). "
                    + "For more founders, give counts of each SNP's allele with --geno-table, and add --kinship auto."
            );
        }

        return type == CrossType.Auto && options.Fill == MissingCallFill.Map
            ? throw new InputException(
                $"{control.Path}: --fill map has no model of advanced intercross lines. Use --fill linked."
            )
            : type;
    }

    private Qtl2Sheet[] Sheets(string key) =>
        Array.ConvertAll(_control.FilesOf(key), path => Sheet(path, _control.IsSet($"{key}_transposed")));

    private Qtl2Sheet Sheet(string path, bool isTransposed) =>
        new(path, isTransposed, _control.Value("comment.char") is [_, ..] mark ? mark : "#", _log);

    /// <returns>
    /// The codes of the dosages 0, 1 and 2, and what gives any cell as one of those, "not" one, or missing.
    /// </returns>
    private (string[] Meaning, Func<string, string> Spell) Codes(CrossType type)
    {
        bool isInbred = type is CrossType.DoubledHaploids or CrossType.SelfedLines or CrossType.SiblingLines;
        Dictionary<string, string> numberOf = _control.Table("genotypes") is { Count: > 0 } given
            ? given
            : "12345".Select(digit => $"{digit}").ToDictionary(digit => digit);
        string[] numbers = isInbred ? ["1", "", "2"] : ["1", "2", "3"];
        string[] meaning =
        [
            .. numbers.Select(
                (number, dosage) => numberOf.FirstOrDefault(code => code.Value == number).Key ?? $"({dosage})"
            ),
        ];
        var spellingOf = numberOf.ToDictionary(
            code => code.Key,
            code =>
                code.Value switch
                {
                    "4" => $"not {meaning[2]}",
                    "5" => $"not {meaning[0]}",
                    var number => numbers.Contains(number) ? meaning[Array.IndexOf(numbers, number)] : "",
                }
        );
        Array.ForEach(_control.Values("na.strings"), code => spellingOf[code] = "");
        IEnumerable<string> cells =
            from sheet in _genotypes
            from name in Enumerable.Range(0, sheet.Names.Length)
            from place in Enumerable.Range(0, sheet.Ids.Length)
            select sheet.Cell(place, name);
        _log.WarnOf(
            $"{_control.Path} does not list all the genotypes, and as in R/qtl2 the others count as missing",
            "code",
            [.. cells.Distinct().Where(cell => !spellingOf.ContainsKey(cell) && !Cells.IsMissing(cell) && cell != "-")]
        );
        return (meaning, cell => spellingOf.GetValueOrDefault(cell, ""));
    }

    private CrossTable Table(Func<string, string> spell, bool needsCentimorgans)
    {
        OrderedDictionary<string, (string Chromosome, double Position)> genetic = Qtl2Map.Read(Sheets("gmap"));
        OrderedDictionary<string, (string Chromosome, double Position)> physical = needsCentimorgans
            ? []
            : Qtl2Map.Read(Sheets("pmap"));
        OrderedDictionary<string, (string Chromosome, double Position)> map = physical.Count > 0 ? physical : genetic;
        var columnOf = _genotypes
            .SelectMany(sheet => sheet.Names.Select((name, column) => (name, (Sheet: sheet, Column: column))))
            .DistinctBy(marker => marker.name, AnyCase)
            .ToDictionary(AnyCase);
        string[] names = [.. map.Keys.Where(columnOf.ContainsKey)];
        if (names.Length == 0)
        {
            throw new InputException(
                $"{_control.Path}: "
                    + $"no gmap or pmap places a marker of {_genotypes[0].Path} ({Phrase.List(columnOf.Keys, 3)})."
            );
        }

        bool inMillions = names.Max(name => map[name].Position) < CrossTable.LongestMap;
        _log.WarnOf(
            $"{_control.Path}: left out for want of a place on the map",
            "marker",
            [.. columnOf.Keys.Except(names, AnyCase)]
        );
        _log.Note(
            physical.Count > 0
                ? $"{_control.Path}: positions are those of pmap."
                : $"{_control.Path}: positions are those of gmap, and 1 cM is taken as 1,000,000 base pairs."
        );
        var samples = new SampleIndex(
            _genotypes[0].Path,
            [.. _ids.Select(id => new SampleId(null, id, _genotypes[0].Line(_genotypes[0].PlaceOf(id), -1)))]
        );
        return new CrossTable(
            samples,
            Traits(samples),
            [.. names.Select(MarkerOf)],
            marker => Array.ConvertAll(Column(columnOf[names[marker]]), cell => spell(cell)),
            PlaceOf
        )
        {
            Sexes = Design("sex"),
            Grandmothers = Design("cross_info"),
            Centimorgans = names.All(genetic.ContainsKey)
                ? Array.ConvertAll(names, name => genetic[name].Position)
                : null,
            IsInCentimorgans = physical.Count == 0 && inMillions,
        };

        Variant MarkerOf(string name) =>
            new(
                name,
                map[name].Chromosome == _control.Value("x_chr") ? "X" : map[name].Chromosome,
                CrossTable.BasePairs(map[name].Position, inMillions),
                "",
                ""
            );

        (string, long) PlaceOf(int marker, int individual)
        {
            (Qtl2Sheet sheet, int column) = columnOf[names[marker]];
            return (sheet.Path, sheet.Line(sheet.PlaceOf(_ids[individual]), column));
        }
    }

    private string[] Column((Qtl2Sheet Sheet, int Column) source) =>
        Array.ConvertAll(_ids, id => source.Sheet.Cell(source.Sheet.PlaceOf(id), source.Column));

    // The column sex or cross_info, with its codes translated as the control file says.
    private string[] Design(string key)
    {
        Dictionary<string, string> codes = _control.Table(key);
        (Qtl2Sheet, int)? source =
            codes.TryGetValue("covar", out string? name) ? Covariate(name)
            : _control.FileOfColumn(key) is { } file ? (Sheet(file, isTransposed: false), 0)
            : null;
        return source is null
            ? [.. _ids.Select(_ => "")]
            : Array.ConvertAll(Column(source.Value), cell => codes.GetValueOrDefault(cell, cell));

        (Qtl2Sheet, int) Covariate(string wanted) =>
            Array.Find(_covariates, sheet => sheet.Names.Contains(wanted)) is { } holder
                ? (holder, Array.IndexOf(holder.Names, wanted))
                : throw new InputException(
                    $"{_control.Path}: {key} names the covariate {Phrase.Quote(wanted)}, which no file of covar has."
                );
    }

    // The covariates join the traits, so that --covar-name finds them.
    private SampleTable? Traits(SampleIndex samples)
    {
        if (Sheets("pheno") is not [var first, ..] traits)
        {
            return null;
        }

        (Qtl2Sheet Sheet, int Column)[] columns =
        [
            .. traits.Concat(_covariates).SelectMany(sheet => sheet.Names.Select((_, column) => (sheet, column))),
        ];
        _log.WarnOf($"{first.Path} has individuals without genotypes", "ID", [.. first.Ids.Except(_ids)]);
        return new SampleTable
        {
            Path = first.Path,
            Separator = first.Separator,
            Ids = samples.Ids,
            Names = [.. columns.Select(source => source.Sheet.Names[source.Column])],
            Rows =
            [
                .. _ids.Select(id =>
                    Row.Of(
                        first.Line(first.PlaceOf(id), 0),
                        Array.ConvertAll(columns, source => source.Sheet.Cell(source.Sheet.PlaceOf(id), source.Column))
                    )
                ),
            ],
            Fields = [.. Enumerable.Range(0, columns.Length)],
            DesignColumns = [.. _covariates.SelectMany(sheet => sheet.Names)],
            MissingCodes = _control.Has("na.strings") ? _control.Values("na.strings") : ["-"],
        };
    }
}
