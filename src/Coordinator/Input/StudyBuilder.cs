using Spa3G.Coordinator.Input.Genes;
using Spa3G.Coordinator.Input.Genotypes;
using Spa3G.Coordinator.Input.Importing;
using Spa3G.Coordinator.Input.Kinship;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Traits;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input;

/// <param name="ListedGenes">See <see cref="PairChoice.Listed"/>.</param>
internal sealed record StudyImport(InputSummary Summary, Phenotypes Phenotypes, HashSet<string>? ListedGenes);

/// <summary>Reads, checks and aligns the input files, and writes them as one study file.</summary>
internal static class StudyBuilder
{
    public static InputSummary Build(InputOptions options, ImportSite site) => Import(options, site).Summary;

    /// <summary>The same, with what the study file does not hold.</summary>
    public static StudyImport Import(InputOptions options, ImportSite site) => Build(options, site, withTraits: true);

    /// <summary>Refuses what an import would refuse of the traits, the covariates and the exposure.</summary>
    public static void CheckTraits(InputOptions options)
    {
        var log = new InputLog();
        var genotypes = new GenotypeFiles(options, log);
        Phenotypes.Read(
            options,
            genotypes.Samples,
            genotypes.InUse,
            genotypes.Traits,
            isRelated: null,
            conditions: [],
            log
        );
    }

    /// <summary>Opens what <see cref="Build(InputOptions, ImportSite)"/> has written.</summary>
    public static StudyFile Open(
        InputOptions options,
        string path,
        int threads,
        long memoryBytes,
        FileParts? parts = null
    ) => StudyFile.Open(path, parts, study => new OriginalReader(study, options.SeekableFiles, threads, memoryBytes));

    /// <summary>
    /// A study of the genotypes and genes alone, with one sample set and no traits: something to simulate a trait on.
    /// </summary>
    /// <remarks>A table whose one ID column holds the study's sample IDs matches the genotype files again.</remarks>
    public static InputSummary BuildGenotypesOnly(InputOptions options, string studyPath) =>
        Build(
            options,
            new ImportSite(studyPath, KeepsAllVariants: false, Environment.ProcessorCount),
            withTraits: false
        ).Summary;

    private static StudyImport Build(InputOptions options, ImportSite site, bool withTraits)
    {
        options.Validate();
        options.Files();
        var log = new InputLog();
        var genotypes = new GenotypeFiles(options, log);
        KinshipFile? kinshipFile = options.KinshipFile is null
            ? null
            : new KinshipFile(options.KinshipFile, genotypes.Samples, genotypes.InUse, log);
        var conditions = new ConditionSnps(options.Conditions, genotypes.ReferenceIsKnown);
        List<Covariate> snps = conditions.Read(genotypes, log);
        Phenotypes phenotypes = withTraits
            ? Phenotypes.Read(
                options,
                genotypes.Samples,
                genotypes.InUse,
                genotypes.Traits,
                kinshipFile?.Covers,
                snps,
                log
            )
            : Phenotypes.None(genotypes.InUse.Length);
        int[] samples = Subset.Of(genotypes.InUse, phenotypes.Analysed);
        RefuseLargeKinship(options, kinshipFile, phenotypes);
        SparseKinship? sparse = site.Share is null ? kinshipFile?.ReadSparse(samples) : null;
        double[]? kinship = site.Share is null && sparse is null ? kinshipFile?.Read(samples) : null;
        GeneCatalog catalog = GeneSource.Read(options, genotypes, log);
        var choice = new PairChoice(catalog, options, log);
        SnpWeights? weights = options.WeightsFile is null ? null : new SnpWeights(options.WeightsFile, log);

        using var writer = new StudyWriter(site.StudyPath, site.Checksum);
        List<GeneDefinition> definitions = site.OwnGenes(choice.Genes);
        var locator = new GeneLocator(catalog, definitions, genotypes.ReferenceIsKnown);
        using RareVariants? rare = options.Burden is null
            ? null
            : new RareVariants(Path.GetDirectoryName(Path.GetFullPath(site.StudyPath))!, samples.Length);
        var import = new VariantImport(locator, phenotypes, writer, site.KeepsAllVariants)
        {
            Threads = site.Threads,
            InPlace = options.InPlace,
            Surveys = options.InPlace && site.Kept is not null ? new KeptSurveys(site.Kept) : null,
            KeepsOutside = site.OwnsVariant,
            Conditions = conditions,
            AlsoNeeded = options.WantedVariants,
            Rare = rare,
        };
        List<ImportedVariant> imported = import.Run(genotypes, options, log);
        var assembler = new GeneAssembler(catalog, imported, options, log)
        {
            Burdens = rare is null ? null : new BurdenMaker(imported, import.AddBurden),
            IsShare = site.Share is not null,
        };
        List<Gene> genes = assembler.Assemble(definitions, new GeneMembers(catalog, locator, imported), weights);
        List<SampleSet> sets = CountVaryingSnps(phenotypes.Sets, genes, imported);
        List<ImportedVariant> kept = KeepUsedVariants(
            genes,
            imported,
            variant => site.KeepsAllVariants || options.WantedVariants?.Invoke(variant) == true,
            log
        );

        long[] offsets = new long[kept.Count];
        for (int i = 0; i < kept.Count; i++)
        {
            offsets[i] = kept[i].Offset;
        }

        string[] names = new string[samples.Length];
        for (int i = 0; i < names.Length; i++)
        {
            names[i] = genotypes.Samples.Name(samples[i]);
        }

        var study = new Study
        {
            SampleIds = names,
            Variants = kept.ConvertAll(variant => variant.Variant),
            Genotypes = new InMemoryGenotypes([]),
            Genes = genes,
            SampleSets = sets,
            Traits = phenotypes.Traits,
            Weighting = options.Weighting,
            Kernel = options.Kernel,
            Pairs = site.Share is null && !options.TestsSingleGenes ? choice.Pairs(genes, log) : null,
            Originals = options.InPlace ? genotypes.Originals(phenotypes.Analysed) : [],
            Kinship = kinship,
            SparseKinship = sparse,
        };
        writer.Finish(study, offsets);
        return new StudyImport(log.Summary, phenotypes, choice.Listed);
    }

    private static void RefuseLargeKinship(InputOptions options, KinshipFile? file, Phenotypes phenotypes)
    {
        if (file is { IsSparse: false } && options.KinshipFit == KinshipFit.Iterative)
        {
            throw new InputException(
                "--kinship-fit iterative needs --kinship auto or a sparse matrix, "
                    + $"and {options.KinshipFile} is a full one."
            );
        }

        int samples = phenotypes.Sets.Max(set => set.Samples.Length);
        (string Cause, string Remedy)? need =
            file is { IsSparse: false }
                ? ("--kinship with a full matrix", "a sparse one or --kinship auto, with --screen omnibus")
            : !options.IsRelated ? null
            : options.TwoValuedTraits == TwoValuedTraits.Numbers ? ("--kinship in a kernel scan", "--screen omnibus")
            : options.KinshipFit == KinshipFit.Matrix ? ("--kinship-fit matrix", "--kinship-fit iterative")
            : null;
        if (need is var (cause, remedy) && samples > Relatedness.MostSamples)
        {
            throw new InputException(
                $"{cause} takes at most {Relatedness.MostSamples:N0} samples, and this study has {samples:N0}. "
                    + $"Use {remedy}, which takes any number."
            );
        }
    }

    private static List<SampleSet> CountVaryingSnps(
        List<SampleSet> sets,
        List<Gene> genes,
        List<ImportedVariant> imported
    )
    {
        List<SampleSet> counted = sets.ConvertAll(set => set with { VaryingSnps = new int[genes.Count] });
        for (int gene = 0; gene < genes.Count; gene++)
        {
            foreach (SampleSet set in counted)
            {
                set.VaryingSnps[gene] = genes[gene].Variants.Length;
            }

            foreach (int variant in genes[gene].Variants)
            {
                foreach (int set in imported[variant].ConstantIn)
                {
                    counted[set].VaryingSnps[gene]--;
                }
            }
        }

        return counted;
    }

    /// <summary>Also renumbers the genes' variants, to be indices into the result.</summary>
    private static List<ImportedVariant> KeepUsedVariants(
        List<Gene> genes,
        List<ImportedVariant> imported,
        Predicate<Variant> outsideGenes,
        InputLog log
    )
    {
        bool[] inGene = new bool[imported.Count];
        foreach (Gene gene in genes)
        {
            foreach (int variant in gene.Variants)
            {
                inGene[variant] = true;
            }
        }

        var kept = new List<ImportedVariant>();
        int[] place = new int[imported.Count];
        int inGenes = 0;
        for (int variant = 0; variant < place.Length; variant++)
        {
            place[variant] = kept.Count;
            inGenes += inGene[variant] ? 1 : 0;
            if (inGene[variant] || (imported[variant].Offset >= 0 && outsideGenes(imported[variant].Variant)))
            {
                kept.Add(imported[variant]);
            }
        }

        for (int gene = 0; gene < genes.Count; gene++)
        {
            genes[gene] = genes[gene] with { Variants = Subset.Of(place, genes[gene].Variants) };
        }

        int burdens = genes.Count(gene => gene.IsBurden);
        if (burdens < genes.Count)
        {
            log.Note(
                $"{Phrase.Count(genes.Count - burdens, "gene")} hold {Phrase.Count(inGenes - burdens, "varying SNP")}."
            );
        }

        return kept;
    }
}
