using Spa3G.Coordinator.Input.Crosses;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Tables;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genotypes;

/// <summary>A cross as any of its formats gives it, with its genotypes still in their codes.</summary>
/// <param name="CellsOf">A marker's codes, one an individual.</param>
/// <param name="PlaceOf">The file and the line of a marker's code in an individual.</param>
internal sealed record CrossTable(
    SampleIndex Samples,
    SampleTable? Traits,
    List<Variant> Markers,
    Func<int, string[]> CellsOf,
    Func<int, int, (string Path, long Line)> PlaceOf
)
{
    /// <summary>No map is this long in centimorgans or megabases, so larger positions are base pairs.</summary>
    public const double LongestMap = 10_000;

    /// <summary>The column sex, and the column pgm. Their cells are empty where the cross has none.</summary>
    public required string[] Sexes { get; init; }

    public required string[] Grandmothers { get; init; }

    /// <summary>Of each marker; null if it has no genetic map.</summary>
    public double[]? Centimorgans { get; init; }

    /// <summary>Whether the markers' positions stand for those.</summary>
    public bool IsInCentimorgans { get; init; }

    /// <summary>
    /// A position in centimorgans or megabases, as base pairs. A map may start at or below 0, but those count from 1.
    /// </summary>
    public static long BasePairs(double position, bool inMillions) =>
        Math.Max(1, (long)Math.Round(inMillions ? position * 1e6 : position));

    public HeldGenotypeFile Decode(InputOptions options, InputLog log)
    {
        string path = Samples.Path;
        string[] chromosomes = [.. Markers.Select(marker => Chromosomes.Plain(marker.Chromosome))];
        bool[] onX = Array.ConvertAll(chromosomes, chromosome => chromosome == "X");
        CrossCodes codes = Codes(options, log);
        bool?[] areMale = onX.Contains(true)
            ? CrossSexes.Read(path, Sexes, CountCalls(codes, marker => onX[marker], dosage => dosage == 1), log)
            : new bool?[Sexes.Length];
        int[] called = CountCalls(codes, _ => true, double.IsFinite);
        log.WarnOf(
            $"{path} has no genotype at all for some, whose calls are all filled in",
            "individual",
            [.. Samples.Ids.Where((_, individual) => called[individual] == 0).Select(id => id.Individual)],
            " A row of totals must be removed."
        );
        var genotypes = new CrossGenotypes(codes, CellsOf, onX, areMale, Misfit);
        genotypes.SettleX(path, options.CrossType, Grandmothers, log);
        if (options.Fill == MissingCallFill.Map)
        {
            double[] map = Centimorgans
                ?? throw new InputException(
                    $"{path} gives no positions in centimorgans, and --fill map needs them. "
                        + "Add them, or use --fill linked."
                );
            genotypes.FillByMap(path, options.CrossType, chromosomes, map, log);
        }

        List<Variant> named = [.. Markers.Select((marker, index) => WithAlleles(marker, genotypes.AllelesOf(index)))];
        return new HeldGenotypeFile(Samples, Traits, named, (marker, calls) =>
        {
            genotypes.Read(marker, calls.Dosages);
            calls.UseDosages();
        }) { IsInCentimorgans = IsInCentimorgans };
    }

    private static Variant WithAlleles(Variant marker, (string Counted, string Other) alleles) =>
        marker with
        {
            CountedAllele = alleles.Counted,
            OtherAllele = alleles.Other,
        };

    private CrossCodes Codes(InputOptions options, InputLog log)
    {
        var design = new CrossDesign(Samples.Path);
        Dictionary<string, long> firstLines = [];
        foreach ((int marker, Variant variant) in Markers.Index())
        {
            string[] cells = CellsOf(marker);
            design.See(variant.Id, cells);
            foreach (string code in cells.Distinct().Take(CrossCodes.MostCodes - firstLines.Count))
            {
                long line = PlaceOf(marker, Array.IndexOf(cells, code)).Line;
                firstLines[code] = Math.Min(line, firstLines.GetValueOrDefault(code, line));
            }
        }

        return new CrossCodes(Samples.Path, firstLines, design, options, log);
    }

    // For each individual. A cell that does not fit is refused later.
    private int[] CountCalls(CrossCodes codes, Func<int, bool> takesMarker, Func<double, bool> takesDosage)
    {
        int[] counts = new int[Sexes.Length];
        double[] dosages = new double[Sexes.Length];
        foreach (int marker in Enumerable.Range(0, Markers.Count).Where(takesMarker))
        {
            codes.Decode(
                CellsOf(marker),
                Chromosomes.Plain(Markers[marker].Chromosome) == "X" ? new bool[counts.Length] : null,
                dosages
            );
            counts = [.. counts.Zip(dosages, (count, dosage) => takesDosage(dosage) ? count + 1 : count)];
        }

        return counts;
    }

    private InputException Misfit(int marker, int individual)
    {
        (string path, long line) = PlaceOf(marker, individual);
        return new(
            $"{path}, line {line}: marker {Phrase.Quote(Markers[marker].Id)} has the genotype "
                + $"{Phrase.Quote(CellsOf(marker)[individual])}, "
                + "which does not fit its others. Correct it, or give the codes with --cross-genotypes."
        );
    }
}
