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
    private readonly List<MissingAsReference> _tallies = [];
    private readonly List<ulong[]> _masks = phenotypes.Sets.ConvertAll(set =>
        Calls.MaskOf(set.Samples, phenotypes.Analysed.Length)
    );
    private RecordBatch? _burdens;
    private long _missingCalls;

    /// <summary>For the formats whose records can be decoded apart. The study file does not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    public ConditionSnps Conditions { get; init; } = new([]);

    /// <inheritdoc cref="InputOptions.WantedVariants"/>
    public Predicate<Variant>? AlsoNeeded { get; init; }

    /// <summary>Null without --burden.</summary>
    public RareVariants? Rare { get; init; }

    /// <inheritdoc cref="InputOptions.InPlace"/>
    public bool InPlace { get; init; }

    /// <summary>Only in place.</summary>
    public KeptSurveys? Surveys { get; init; }

    /// <summary>Whether a variant that lies in no gene is needed, by its index in its file.</summary>
    public Predicate<long> KeepsOutside { get; init; } = _ => true;

    public List<ImportedVariant> Run(GenotypeFiles genotypes, InputOptions options, InputLog log)
    {
        var filter = new VariantFilter(options, genotypes.Variants, genotypes.ReferenceIsKnown, log);
        var inUse = new Calls(genotypes.InUse.Length);
        RecordBatch batch = NewBatch();
        LinkedFill? fill = options.Fill == MissingCallFill.Linked ? new LinkedFill(inUse.Samples, StoreIfNeeded) : null;
        var halvedX = new HalvedX(PossibleMales.Of(genotypes, phenotypes), inUse.Samples);
        long callsOffered = 0;
        for (int index = 0; index < genotypes.Files.Count; index++)
        {
            IGenotypeFile file = genotypes.Files[index];
            int[]? pick = genotypes.Pick(index);
            var calls = new Calls(file.Samples.Ids.Count);
            _tallies.Add(new MissingAsReference(file.Path));

            // Neighbours outside genes help to fill calls too, so that the choice of genes changes no genotype.
            IEnumerable<Variant> wanted = Wanted(genotypes.Files, index, filter, fill is not null, log);
            if (file is ISeekableGenotypeFile seekable && fill is null)
            {
                int original = index;
                var import = new ParallelImport(seekable, Threads, () =>
                    new BatchDecoder(seekable, pick, filter, NewBatch()) { Original = InPlace ? original : null }
                )
                {
                    SurveyOf = place => Surveys?.Find(original, place),
                };
                import.Run(wanted.Select(LookAtX), decoded =>
                {
                    decoded.Surveys.ForEach(fresh => Surveys?.Add(original, fresh.Index, fresh.Survey));
                    Store(decoded, filter);
                });
                Surveys?.Flush();
                continue;
            }

            foreach (Variant variant in wanted)
            {
                file.Read(calls);
                Calls picked = calls.Pick(pick, inUse);
                if (halvedX.Wants(variant))
                {
                    halvedX.See(variant, picked);
                }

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

            Variant LookAtX(Variant variant)
            {
                if (halvedX.Wants(variant))
                {
                    file.Read(calls);
                    halvedX.See(variant, calls.Pick(pick, inUse));
                }

                return variant;
            }
        }

        fill?.Finish();
        filter.Report();
        halvedX.Report(log);
        bool noneVaries = _imported.TrueForAll(IsConstant);
        _tallies.ForEach(tally => tally.Report(noneVaries, log));
        log.Count("--fill linked", fill?.Filled ?? 0, "missing call", "filled from a neighbouring variant");
        log.Count("Genotypes", _missingCalls, "missing call", "to be filled with the variant's mean");
        log.Count(
            "Genotypes",
            _imported.Count(IsConstant),
            "variant",
            "dropped for not varying among the analysed samples"
        );
        double stored = (double)_imported.Count(variant => variant.Offset >= 0) * phenotypes.Analysed.Length;
        log.Filled = new FilledCalls(
            _missingCalls / Math.Max(1, stored),
            (fill?.Filled ?? 0.0) / Math.Max(1, callsOffered)
        )
        {
            ByMap = log.ShareFilledByMap,
        };
        WarnOfMeanFill(log.Filled.ByMean, options, log);
        return _imported;

        RecordBatch NewBatch() =>
            new(phenotypes, _masks)
            {
                RareUpTo = options.Burden,
                KeepsCommon =
                    options.Burden is null
                    || options.WithCommon
                    || keepAll
                    || AlsoNeeded is not null
                    || options.FocusSnps is not null,
            };

        void StoreOne(Variant variant, Calls calls)
        {
            batch.Add(variant, calls);
            Store(batch, filter);
        }

        void StoreIfNeeded(Variant variant, Calls calls)
        {
            if (IsNeeded(variant, keepAll))
            {
                StoreOne(variant, calls);
            }
        }
    }

    /// <summary>Collapses rare variants into one more variant, and gives its index among those imported.</summary>
    public int AddBurden(Variant burden, List<ImportedVariant> members)
    {
        _burdens ??= new RecordBatch(phenotypes, _masks);
        _burdens.AddBurden(burden, Rare!.Collapse(members));
        Write(_burdens);
        return _imported.Count - 1;
    }

    private static bool IsConstant(ImportedVariant variant) => variant is { Offset: < 0, CarriersAt: < 0 };

    private static void WarnOfMeanFill(double share, InputOptions options, InputLog log)
    {
        const double most = 0.1;
        string remedy =
            options.Crosses.Count > 0 ? "--fill map fills them from the flanking markers"
            : options.Fill == MissingCallFill.Mean ? "Impute the genotypes, or use --fill linked or --geno"
            : "Impute the genotypes, or use --geno";
        if (share > most)
        {
            log.Warn(
                $"{100 * share:0}% of the calls are missing and filled with the variant's mean, which loses power and "
                    + $"can inflate the tests. {remedy}."
            );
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
            if (!filter.Admits(variant) || !(outsideGenesToo || IsNeeded(variant, keepAll && KeepsOutside(count - 1))))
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

    private bool IsNeeded(in Variant variant, bool wherever) =>
        wherever || locator.MayHold(variant) || AlsoNeeded?.Invoke(variant) == true;

    /// <summary>Moves the batch into the study.</summary>
    private void Store(RecordBatch batch, VariantFilter filter)
    {
        batch.Rejections.ForEach(filter.Count);
        _tallies[^1].Add(batch.Entries.Count + batch.Rejections.Count(one => one == Rejection.Common), batch.Suspects);
        Write(batch);
    }

    private void Write(RecordBatch batch)
    {
        foreach (RecordBatch.Entry entry in batch.Entries)
        {
            var variant = new ImportedVariant(
                entry.Variant,
                entry.Start < 0 ? -1 : writer.Position + entry.Start,
                entry.ConstantIn
            );
            _imported.Add(
                entry.Carriers?.GetOffsetAndLength(batch.Carriers.Count) is var (first, count)
                    ? variant with
                    {
                        CarriersAt = Rare!.Length + first,
                        CarrierCount = count,
                        CountedIsMinor = entry.CountedIsMinor,
                    }
                    : variant
            );
        }

        writer.Append(batch.Records);
        Rare?.Append(batch.Carriers);
        _missingCalls += batch.MissingCalls;
        batch.Clear();
    }
}
