using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Tables;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Traits;

/// <summary>The traits and their sample sets.</summary>
/// <param name="Analysed">
/// The samples that some trait uses, as indices into the samples in use. They are the study's samples.
/// </param>
/// <param name="Sets">With indices into <paramref name="Analysed"/>, and no counts of varying SNPs yet.</param>
internal sealed record Phenotypes(int[] Analysed, List<SampleSet> Sets, List<Trait> Traits)
{
    public CovariateColumn? Exposure { get; init; }

    /// <summary>Null without --polygenic.</summary>
    public PolygenicScores? Scores { get; init; }

    public static Phenotypes None(int inUse)
    {
        int[] everyone = [.. Enumerable.Range(0, inUse)];
        return new Phenotypes(everyone, [new SampleSet(everyone, [], [])], []);
    }

    /// <param name="embedded">The traits that came with the genotypes, for want of --pheno.</param>
    /// <param name="isRelated">Which samples in use the kinship matrix covers; null without one.</param>
    /// <param name="conditions">The SNPs of --condition, over the samples in use.</param>
    public static Phenotypes Read(
        InputOptions options,
        SampleIndex samples,
        int[] inUse,
        SampleTable? embedded,
        bool[]? isRelated,
        List<Covariate> conditions,
        InputLog log
    )
    {
        string[] covariateNames = [.. options.CovarNames, .. options.CategoricalCovars, .. options.Exposures];
        var traitRequest = new TableRequest(
            "PHENO",
            [.. options.Traits, .. covariateNames],
            options.Traits.Count == 0,
            options.IdColumns
        );
        SampleTable traitTable = options.Pheno is not null
            ? TableReader.Read(options.Pheno, samples, traitRequest, log)
            : embedded
                ?? throw new InputException(
                    $"No traits were given, and {samples.Path} holds none. Name a table of traits with --pheno."
                );
        var traits = new MatchedTable(traitTable, samples, inUse, options, log);
        List<MatchedTable> covariateTables = ReadCovariateTables(options, samples, inUse, log);
        if (covariateTables.Count == 0 && options.CovarNames.Count > 0)
        {
            covariateTables.Add(traits);
        }

        RefuseUnusedIdColumn(options, [traits, .. covariateTables]);
        List<string> traitNames =
            options.WantedTraits.Count > 0
                ? PresentTraits(traitTable, options.WantedTraits)
                : CommaList.Resolve(options.Traits, traitTable.Names);
        if (traitNames.Find(options.IsExposure) is { } both)
        {
            throw new InputException(
                $"{Phrase.Quote(both)} of {traitTable.Path} is both the trait and the exposure. "
                    + "Name another column in --exposure."
            );
        }

        var covariates = new CovariateColumns(covariateTables, traits, options, traitNames, log);

        bool[] usable = new bool[inUse.Length];
        for (int i = 0; i < usable.Length; i++)
        {
            usable[i] = covariates.IsComplete(i) && (isRelated is null || isRelated[i]);
        }

        var preparer = new TraitPreparer(traitTable.Path, covariates, conditions, usable, options, log)
        {
            Scores = options.Polygenic is null
                ? null
                : new PolygenicScores(options.Polygenic, samples, inUse, options, log),
        };
        long missingBefore = traits.MissingCells;
        long minusNinesBefore = traits.MinusNines;
        var columns = new TraitColumns(traits, preparer, options, log);
        ChooseTraits(traits, traitNames, covariates, options, log).ForEach(columns.Add);
        columns.Report();

        long minusNines = traits.MinusNines - minusNinesBefore;
        log.Count(
            traitTable.Path,
            traits.MissingCells - missingBefore,
            "trait value",
            minusNines > 0 ? $"missing, {Phrase.Number(minusNines)} of them written -9" : "missing"
        );
        traits.ReportSuspects();
        if (
            traitTable.MissingCodes.Where(code => Cells.IsNumber(code) && log.MissingCodesSeen.Contains(code)).ToList()
            is [_, ..] own
        )
        {
            log.Note(
                $"{traitTable.Path}: in this format {Phrase.List(own)} is missing, as if --missing-code named it."
            );
        }

        if (options.MissingCodes.Except(log.MissingCodesSeen).ToList() is [_, ..] unseen)
        {
            log.Warn($"--missing-code {Phrase.List(unseen)} matches no value of the traits and covariates in use.");
        }

        preparer.Report();
        return Compact(preparer, inUse.Length, log) with { Exposure = covariates.Exposure, Scores = preparer.Scores };
    }

    private static List<string> PresentTraits(SampleTable table, IReadOnlyList<string> wanted) =>
        wanted.Where(table.Has).ToList() is [_, ..] present
            ? present
            : throw new InputException(
                $"{table.Path} has none of the signals' traits ({Phrase.List(wanted)}). It has: "
                    + $"{Phrase.List(table.Names, 30)}. "
                    + "If one trait has another name here, give that to --trait."
            );

    private static List<MatchedTable> ReadCovariateTables(
        InputOptions options,
        SampleIndex samples,
        int[] inUse,
        InputLog log
    )
    {
        var tables = new List<MatchedTable>();
        var request = new TableRequest(
            "COVAR",
            [.. options.CovarNames, .. options.CategoricalCovars, .. options.Exposures],
            options.CovarNames.Count == 0,
            options.IdColumns
        );
        foreach (string path in options.CovarFiles)
        {
            int numbered = tables.Sum(earlier => earlier.Table.IsNumbered ? earlier.Table.Names.Count : 0);
            SampleTable table = TableReader.Read(path, samples, request with { NumberedBefore = numbered }, log);
            tables.Add(new MatchedTable(table, samples, inUse, options, log));
        }

        return tables;
    }

    private static void RefuseUnusedIdColumn(InputOptions options, List<MatchedTable> tables)
    {
        if (options.IdColumns.Count > 0 && !tables.Exists(table => table.Table.HasGivenIdColumn))
        {
            throw new InputException(
                $"--id-column {Phrase.List(options.IdColumns)} names no column of "
                    + $"{string.Join(" or ", tables.Select(table => table.Table.Path).Distinct())}. "
                    + "Give the heading of a column of --pheno or --covar, or leave the option out."
            );
        }
    }

    private static List<int> ChooseTraits(
        MatchedTable traits,
        List<string> names,
        CovariateColumns covariates,
        InputOptions options,
        InputLog log
    )
    {
        SampleTable table = traits.Table;
        if (names.Count == 0 && !options.AllTraits && table.DefaultTrait is { } usual)
        {
            log.Note($"{table.Path} has the traits {Phrase.List(table.Names)}; --trait chooses another than {usual}.");
            return [table.Column(usual, "trait")];
        }

        var columns = new List<int>();
        var seen = new HashSet<string>();
        foreach (string name in names)
        {
            int column = table.Column(name, "trait");
            if (seen.Add(table.Names[column]))
            {
                columns.Add(column);
            }
        }

        for (int column = 0; names.Count == 0 && column < table.Names.Count; column++)
        {
            string name = table.Names[column];
            if (
                !covariates.Has(table.Path, name)
                && !options.IsExposure(name)
                && !table.DesignColumns.Contains(name, StringComparer.OrdinalIgnoreCase)
            )
            {
                columns.Add(seen.Add(name) ? column : throw table.Repeated(name));
            }
        }

        if (columns.Count > 1 && options.Traits.Count == 0 && !options.AllTraits)
        {
            columns = columns.FindAll(column => !traits.IsText(column)) is [var only]
                ? [only]
                : throw new InputException(
                    $"{table.Path} has several traits: {Phrase.List(seen, 30)}. "
                        + "Choose with --trait, or take them all with --all-traits."
                );
        }

        return columns.Count > 0
            ? columns
            : throw new InputException(
                $"{table.Path} has no column of trait values, beside the IDs and the covariates."
            );
    }

    private static Phenotypes Compact(TraitPreparer preparer, int inUse, InputLog log)
    {
        bool[] used = new bool[inUse];
        int fewest = inUse;
        int most = 0;
        foreach (CompleteCases cases in preparer.Sets)
        {
            fewest = Math.Min(fewest, cases.Samples.Length);
            most = Math.Max(most, cases.Samples.Length);
            foreach (int sample in cases.Samples)
            {
                used[sample] = true;
            }
        }

        var analysed = new List<int>();
        int[] place = new int[inUse];
        for (int sample = 0; sample < inUse; sample++)
        {
            place[sample] = analysed.Count;
            if (used[sample])
            {
                analysed.Add(sample);
            }
        }

        log.Note(
            $"{Phrase.Count(preparer.Traits.Count, "trait")} "
                + $"({Phrase.List(preparer.Traits.Select(trait => trait.Name), 5)}), "
                + "with "
                + $"{(fewest < most ? $"{Phrase.Number(fewest)} to " : "")}{Phrase.Count(most, "complete sample")}."
        );
        return new Phenotypes(
            analysed.ToArray(),
            preparer.Sets.ConvertAll(cases => new SampleSet(Subset.Of(place, cases.Samples), cases.Covariates, [])
            {
                Conditions = cases.Conditions,
            }),
            preparer.Traits
        );
    }
}
