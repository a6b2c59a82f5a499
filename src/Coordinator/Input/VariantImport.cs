using Spa3G.Coordinator.Input.Genes;
using Spa3G.Coordinator.Input.Genotypes;
using Spa3G.Coordinator.Input.Importing;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Traits;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input;

/// <summary>Streams the genotype files through the filters into the study file.</summary>
internal sealed class VariantImport(GeneLocator locator, Phenotypes phenotypes, StudyWriter writer, bool keepAll)
{
    private readonly List<ImportedVariant> _imported = [];
    private readonly Dictionary<string, int> _firstFileOf = [];
    private long _missingCalls;

    /// <summary>For the formats whose records can be decoded apart. The study file does not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    public ConditionSnps Conditions { get; init; } = new([]);

    /// <inheritdoc cref="InputOptions.WantedVariants"/>
    public Predicate<Variant>? AlsoNeeded { get; init; }

    public List<ImportedVariant> Run(GenotypeFiles genotypes, InputOptions options, InputLog log)
    {
        var filter = new VariantFilter(options, log);
        List<ulong[]> masks = phenotypes.Sets.ConvertAll(set => Calls.MaskOf(set.Samples, phenotypes.Analysed.Length));
        var inUse = new Calls(genotypes.InUse.Length);
        var batch = new RecordBatch(phenotypes, masks);
        LinkedFill? fill = options.Fill == MissingCallFill.Linked ? new LinkedFill(inUse.Samples, StoreIfNeeded) : null;
        long callsOffered = 0;
        for (int index = 0; index < genotypes.Files.Count; index++)
        {
            IGenotypeFile file = genotypes.Files[index];
            int[]? pick = genotypes.Pick(index);

            // Neighbours outside genes help to fill calls too, so that the choice of genes changes no genotype.
            IEnumerable<Variant> wanted = Wanted(genotypes.Files, index, filter, fill is not null, log);
            if (file is ISeekableGenotypeFile seekable && fill is null)
            {
                var import = new ParallelImport(seekable, Threads, () => NewDecoder(seekable, pick));
                import.Run(wanted, decoded => Store(decoded, filter));
                continue;
            }

            var calls = new Calls(file.Samples.Ids.Count);
            foreach (Variant variant in wanted)
            {
                file.Read(calls);
                Calls picked = calls.Pick(pick, inUse);
                if (!filter.Admits(picked))
                {
                    continue;
                }

                if (fill is null)
                {
                    StoreOne(variant, picked);
                }
                else
                {
                    fill.Add(variant, picked);
                    callsOffered += picked.Samples;
                }
            }
        }

        fill?.Finish();
        filter.Report();
        log.Count("--fill linked", fill?.Filled ?? 0, "missing call", "filled from a neighbouring variant");
        log.Count("Genotypes", _missingCalls, "missing call", "to be filled with the variant's mean");
        log.Count(
            "Genotypes",
            _imported.FindAll(variant => variant.Offset < 0).Count,
            "variant",
            "dropped for not varying among the analysed samples"
        );
        double stored = (double)_imported.Count(variant => variant.Offset >= 0) * phenotypes.Analysed.Length;
        log.Filled = new FilledCalls(
            _missingCalls / Math.Max(1, stored),
            (fill?.Filled ?? 0.0) / Math.Max(1, callsOffered)
        );
        return _imported;

        BatchDecoder NewDecoder(ISeekableGenotypeFile file, int[]? pick) =>
            new(file, pick, filter, new RecordBatch(phenotypes, masks));

        void StoreOne(Variant variant, Calls calls)
        {
            batch.Add(variant, calls);
            Store(batch, filter);
        }

        void StoreIfNeeded(Variant variant, Calls calls)
        {
            if (IsNeeded(variant))
            {
                StoreOne(variant, calls);
            }
        }
    }

    /// <summary>The variants of a file that must be decoded.</summary>
    private IEnumerable<Variant> Wanted(
        List<IGenotypeFile> files,
        int index,
        VariantFilter filter,
        bool outsideGenesToo,
        InputLog log
    )
    {
        IGenotypeFile file = files[index];
        long count = 0;
        foreach (Variant read in file.Variants())
        {
            count++;
            Conditions.RefuseNamesake(read, file.Path);
            Variant variant = locator.Notice(read);
            if (!filter.Admits(variant) || !(outsideGenesToo || IsNeeded(variant)))
            {
                continue;
            }

            if (files.Count > 1)
            {
                RefuseRepeat(variant, index, files);
            }

            yield return variant;
        }

        if (count == 0)
        {
            throw new InputException($"{file.Path} holds no variants.");
        }

        log.Note($"{file.Path}: {Phrase.Count(count, "variant")}, {Phrase.Count(file.Samples.Ids.Count, "sample")}.");
    }

    private void RefuseRepeat(in Variant variant, int file, List<IGenotypeFile> files)
    {
        string key =
            $"{variant.Id} {variant.Chromosome}:{variant.Position} {variant.CountedAllele}/{variant.OtherAllele}";
        if (!_firstFileOf.TryAdd(key, file) && _firstFileOf[key] != file)
        {
            throw new InputException(
                $"Variant {Phrase.Quote(key)} is in both {files[_firstFileOf[key]].Path} and "
                    + $"{files[file].Path}. Each genotype file must hold different variants of the same samples."
            );
        }
    }

    private bool IsNeeded(in Variant variant) =>
        keepAll || locator.MayHold(variant) || AlsoNeeded?.Invoke(variant) == true;

    /// <summary>Moves the batch into the study.</summary>
    private void Store(RecordBatch batch, VariantFilter filter)
    {
        foreach ((Variant variant, int start, int[] constantIn) in batch.Entries)
        {
            _imported.Add(new ImportedVariant(variant, start < 0 ? -1 : writer.Position + start, constantIn));
        }

        foreach (Rejection rejection in batch.Rejections)
        {
            filter.Count(rejection);
        }

        writer.Append(batch.Records);
        _missingCalls += batch.MissingCalls;
        batch.Clear();
    }
}
