using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genes;

/// <summary>
/// Which genes and pairs are tested: all, those of --pairs, --focus-genes or --focus-snps, or the genes named outright.
/// </summary>
internal sealed class PairChoice
{
    private const int MostPairsNamed = 30;

    // Those of hits.tsv, so that one run's hits can choose the next one's pairs, and those of STRING's tables.
    private static readonly (string First, string Second)[] PairHeadings =
    [
        ("gene1", "gene2"),
        ("node1", "node2"),
        ("preferredName_A", "preferredName_B"),
        ("protein1", "protein2"),
    ];

    private readonly List<GeneDefinition> _all;
    private readonly HashSet<GenePair>? _listed;
    private readonly HashSet<int>? _focus;
    private readonly string? _path;

    public PairChoice(GeneCatalog catalog, InputOptions options, InputLog log)
    {
        _all = catalog.Genes;
        Genes = _all;
        if (options.OnlyGenes.Count > 0)
        {
            Genes = Named(catalog, options.OnlyGenes);
        }
        else if (options.Pairs is not null)
        {
            _path = options.Pairs;
            _listed = ReadPairs(catalog, _path, log);
            Genes = options.KeepsUnpairedGenes
                ? _all
                : InOrder(_listed.SelectMany(pair => new[] { pair.Gene1, pair.Gene2 }));
        }
        else if ((options.FocusGenes ?? options.FocusSnps) is { } path)
        {
            _path = path;
            _focus = options.FocusGenes is null ? [] : ReadFocus(catalog, path, log);
            _focus.UnionWith(Enumerable.Range(0, _all.Count).Where(gene => _all[gene].IsFocusSnp));
        }
    }

    /// <summary>The genes that a chosen pair may need, in the gene file's order.</summary>
    public List<GeneDefinition> Genes { get; }

    /// <summary>The chosen pairs among the genes that are left, sorted; null for all pairs.</summary>
    public GenePair[]? Pairs(List<Gene> kept, InputLog log) => _path is null ? null : ChosenPairs(kept, _path, log);

    /// <summary>The names of the genes that the lists name; null without a list.</summary>
    public HashSet<string>? Listed => _path is null ? null : [.. ListedPlaces.Select(gene => _all[gene].Name)];

    private IEnumerable<int> ListedPlaces =>
        _focus ?? _listed!.SelectMany(pair => new[] { pair.Gene1, pair.Gene2 }).Distinct();

    private static bool AreOneGene(GeneDefinition one, GeneDefinition other) =>
        (one.Origin ?? one.Name) == (other.Origin ?? other.Name);

    private static HashSet<GenePair> ReadPairs(GeneCatalog catalog, string path, InputLog log)
    {
        Func<string, int[]> find = catalog.Finder();
        using var rows = new RowReader(
            path,
            log,
            fewestFields: 2,
            isName: name => find(name).Length > 0,
            dropsRowNames: true
        );

        (int header, int first, int second) = FindHeader(rows.Head, find);
        rows.SkipTo(header + 1);
        rows.SkipTitles(row => row.Filled != rows.Width && find(row.Text(0)).Length == 0);
        var pairs = new HashSet<GenePair>();
        var unknown = new HashSet<string>();
        var skipped = new HashSet<string>();
        long withItself = 0;
        while (rows.Read() is { } row)
        {
            if (row[first].IsEmpty || row[second].IsEmpty)
            {
                throw rows.Error(
                    row,
                    $"expected two gene names, but found {row}. "
                        + "To pair a list of genes with all others, use --focus-genes."
                );
            }

            int[] firsts = Find(row.Text(first));
            int[] seconds = Find(row.Text(second));
            if (firsts.Length == 0 || seconds.Length == 0)
            {
                skipped.Add($"{row[first]} x {row[second]}");
            }

            foreach (int one in firsts)
            {
                withItself += seconds.Contains(one) ? 1 : 0;
                pairs.UnionWith(
                    seconds
                        .Where(other => !AreOneGene(catalog.Genes[one], catalog.Genes[other]))
                        .Select(other => new GenePair(Math.Min(one, other), Math.Max(one, other)))
                );
                InputLimits.Check(pairs.Count, InputLimits.ListedPairs, "pairs", path);
            }
        }

        log.Count(path, withItself, "pair", "of a gene with itself skipped");
        ReportUnknown(catalog, path, unknown, pairs.Count, $": {Phrase.List(skipped, MostPairsNamed)}", log);
        return pairs;

        int[] Find(string name)
        {
            int[] genes = find(name);
            if (genes.Length == 0)
            {
                unknown.Add(name);
            }

            return genes;
        }
    }

    // Without a header, the pairs are in the first two columns.
    private static (int Row, int First, int Second) FindHeader(List<Row> head, Func<string, int[]> find) =>
        (
            from row in head.Index()
            from names in PairHeadings
            let first = row.Item.Find(names.First)
            let second = row.Item.Find(names.Second)
            where first >= 0 && second >= 0 && find(row.Item.Text(first)).Length == 0
            select (row.Index, first, second)
        ).FirstOrDefault((-1, 0, 1));

    private static HashSet<int> ReadFocus(GeneCatalog catalog, string path, InputLog log)
    {
        Func<string, int[]> find = catalog.Finder();
        HashSet<string> names = NameList.Read(path, log, name => find(name).Length > 0);
        HashSet<int> genes = [.. names.SelectMany(find)];
        ReportUnknown(catalog, path, [.. names.Where(name => find(name).Length == 0)], genes.Count, skipped: "", log);
        return genes;
    }

    private static void ReportUnknown(
        GeneCatalog catalog,
        string path,
        HashSet<string> unknown,
        int found,
        string skipped,
        InputLog log
    )
    {
        string lacking =
            $"{path} names {Phrase.Count(unknown.Count, "gene")} that {catalog.Path} lacks: {Phrase.List(unknown)}.";
        if (found == 0)
        {
            throw new InputException(
                $"{(unknown.Count > 0 ? lacking : $"{path} names no two different genes.")} No pair is left. "
                    + $"The genes there start {Phrase.List(catalog.Genes.Select(gene => gene.Name), 3)}."
            );
        }

        if (unknown.Count > 0)
        {
            log.Warn($"{lacking} Their pairs are skipped{skipped}.");
        }
    }

    private List<GeneDefinition> InOrder(IEnumerable<int> genes) =>
        [.. genes.Distinct().Order().Select(gene => _all[gene])];

    private List<GeneDefinition> Named(GeneCatalog catalog, IReadOnlyList<string> names)
    {
        Func<string, int[]> find = catalog.Finder();
        List<GeneDefinition> genes = InOrder(
            names.Select(name =>
                find(name) switch
                {
                    [var only] => only,
                    var units when Array.FindIndex(units, unit => _all[unit].Name == name) is >= 0 and var exact =>
                        units[exact],
                    [] => throw new InputException(
                        $"{catalog.Path} has no gene named {Phrase.Quote(name)}. "
                            + $"Its genes are {Phrase.List(_all.Select(gene => gene.Name))}."
                    ),
                    var several => throw new InputException(
                        $"{catalog.Path} has several genes named {Phrase.Quote(name)}. "
                            + $"Choose one of {Phrase.List(several.Select(gene => _all[gene].Name))}."
                    ),
                }
            )
        );
        return genes.Count == names.Count
            ? genes
            : throw new InputException($"{Phrase.List(names)} name the same gene. Name two different genes.");
    }

    private GenePair[] ChosenPairs(List<Gene> kept, string source, InputLog log)
    {
        var placeOf = kept.Select((gene, place) => (gene.Name, place)).ToDictionary();
        int[] places = [.. _all.Select(gene => placeOf.GetValueOrDefault(gene.Name, -1))];
        GenePair[] pairs;
        if (_listed is not null)
        {
            pairs =
            [
                .. _listed
                    .Select(pair => new GenePair(places[pair.Gene1], places[pair.Gene2]))
                    .Where(pair => pair.Gene1 >= 0 && pair.Gene2 >= 0),
            ];
            Array.Sort(pairs, (left, right) =>
                left.Gene1 != right.Gene1 ? left.Gene1 - right.Gene1 : left.Gene2 - right.Gene2
            );
            string[] skipped =
            [
                .. _listed
                    .Where(pair => places[pair.Gene1] < 0 || places[pair.Gene2] < 0)
                    .Select(pair => $"{_all[pair.Gene1].Name} x {_all[pair.Gene2].Name}"),
            ];
            if (skipped.Length > 0)
            {
                log.Warn(
                    $"{source}: skipped {Phrase.Count(skipped.Length, "listed pair")}: "
                        + $"{Phrase.List(skipped, MostPairsNamed)}. {Dropped()}"
                );
            }
        }
        else
        {
            int[] chosen = [.. _focus!.Select(gene => places[gene]).Where(place => place >= 0).Order()];

            HashSet<int> snps = [.. _focus!.Where(gene => _all[gene].IsFocusSnp).Select(gene => places[gene])];
            InputLimits.Check(
                (long)chosen.Length * (kept.Count - chosen.Length) + chosen.Length * (chosen.Length - 1L) / 2,
                InputLimits.ListedPairs,
                "pairs",
                source
            );
            pairs =
            [
                .. Enumerable
                    .Range(0, kept.Count)
                    .SelectMany(one =>
                        (
                            Array.BinarySearch(chosen, one) >= 0
                                ? Enumerable.Range(one + 1, kept.Count - one - 1)
                                : chosen.Where(other => other > one)
                        )
                            .Where(other =>
                                !kept[one].SharesOrigin(kept[other]) && !(snps.Contains(one) && snps.Contains(other))
                            )
                            .Select(other => new GenePair(one, other))
                    ),
            ];
        }

        log.Note($"{source}: {Phrase.Count(pairs.Length, "pair")} to test.");
        return pairs.Length > 0 ? pairs : throw new InputException($"{source} leaves no pair to test. {Dropped()}");

        string Dropped()
        {
            IEnumerable<string> dropped = ListedPlaces.Where(gene => places[gene] < 0).Select(gene => _all[gene].Name);
            return "Of its genes, these were dropped for having no SNP that varies, or too many: "
                + $"{Phrase.List(dropped, MostPairsNamed)}.";
        }
    }
}
