using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Tables;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genotypes;

/// <summary>All genotype files, aligned to the samples of the first.</summary>
internal sealed class GenotypeFiles
{
    private readonly List<int[]> _places = [];

    public GenotypeFiles(InputOptions options, InputLog log)
    {
        Files =
        [
            .. options.BedFilesets().Select(fileset => new BedFile(fileset, log)),
            .. BiobankFiles.Open(options, log),
            .. options.Peds.Select(prefix => PedReader.Read(prefix, log)),
            .. options.Vcfs.Select(path => new VcfFile(path, options.VcfField, log)),
            .. options.GenotypeTables.Select(path =>
                GenotypeTableReader.Read(path, options, log).PlacedBy(options.Map, log)
            ),
            .. options.Crosses.Select(path =>
                (
                    Qtl2Control.IsOne(path) ? Qtl2Reader.Read(path, options, log) : CrossReader.Read(path, options, log)
                ).PlacedBy(options.Map, log)
            ),
        ];
        bool[] lacking = new bool[Samples.Ids.Count];
        foreach (IGenotypeFile file in Files)
        {
            int[] matches = Samples.Match(file.Samples.Path, file.Samples.Ids, log);
            _places.Add(matches);
            for (int sample = 0; sample < matches.Length; sample++)
            {
                lacking[sample] |= matches[sample] < 0;
            }

            int shared = SampleIndex.CountMatched(matches);
            if (shared < Math.Max(matches.Length, file.Samples.Ids.Count))
            {
                log.Warn(
                    $"{file.Samples.Path} has {Phrase.Count(file.Samples.Ids.Count, "sample")} "
                        + $"and {Samples.Path} has {Phrase.Number(matches.Length)}; "
                        + $"they share {Phrase.Number(shared)}. Only samples that are in every genotype file are used."
                );
                Samples.ReportLeftovers(
                    file.Samples.Path,
                    file.Samples.Ids,
                    matches,
                    Enumerable.Range(0, matches.Length),
                    log
                );
            }
        }

        InUse = SampleFilter.Apply(options, Samples, lacking, log);
    }

    public List<IGenotypeFile> Files { get; }

    public SampleIndex Samples => Files[0].Samples;

    public SampleTable? Traits => Files[0].Traits;

    /// <summary>
    /// The samples that are in every file and pass --keep and --remove, as indices into <see cref="Samples"/>.
    /// </summary>
    public int[] InUse { get; }

    /// <summary>A pass over the variants of all the files.</summary>
    public IEnumerable<Variant> Variants => Files.SelectMany(file => file.Variants());

    /// <summary>Whether every file says which allele is the reference.</summary>
    public bool ReferenceIsKnown => Files.TrueForAll(file => file is VcfFile);

    public bool AreInCentimorgans => Files.TrueForAll(file => file is HeldGenotypeFile { IsInCentimorgans: true });

    /// <summary>The sex of each sample in use, from the first file that gives it.</summary>
    public bool?[] AreMale() =>
        Array.ConvertAll(InUse, sample =>
            Files
                .Select((file, i) => file.Samples.Ids[_places[i][sample]].IsMale)
                .FirstOrDefault(sex => sex is not null)
        );

    /// <summary>Where a file has the samples in use; null if it has just those, in that order.</summary>
    public int[]? Pick(int file) => Pick(file, InUse);

    /// <param name="analysed">Among the samples in use.</param>
    public OriginalFile[] Originals(int[] analysed) =>
        [
            .. Files
                .Cast<ISeekableGenotypeFile>()
                .Select(
                    (file, index) =>
                        new OriginalFile(file.Format, file.Samples.Ids.Count, Pick(index, Subset.Of(InUse, analysed)))
                ),
        ];

    private int[]? Pick(int file, int[] samples)
    {
        int[] picked = Subset.Of(_places[file], samples);
        bool same = picked.Length == Files[file].Samples.Ids.Count;
        for (int i = 0; same && i < picked.Length; i++)
        {
            same = picked[i] == i;
        }

        return same ? null : picked;
    }
}
