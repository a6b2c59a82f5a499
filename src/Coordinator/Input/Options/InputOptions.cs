using System.Globalization;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Options;

/// <param name="Role">The option that named the file, without its dashes.</param>
internal sealed record InputFile(string Role, string Path);

/// <summary>An option that is not a file, as the user would type it, without its dashes.</summary>
internal sealed record InputSetting(string Name, string Value);

/// <summary>Which files make a study, and how they are read.</summary>
internal sealed record InputOptions
{
    public IReadOnlyList<string> Bfiles { get; init; } = [];

    public IReadOnlyList<string> Peds { get; init; } = [];

    public IReadOnlyList<string> Pfiles { get; init; } = [];
    public IReadOnlyList<string> Bgens { get; init; } = [];

    /// <summary>One for all the BGEN files, or one for each.</summary>
    public IReadOnlyList<string> SampleFiles { get; init; } = [];

    /// <summary>Take the place of the filesets' own lists of samples: one for all, or one for each.</summary>
    public IReadOnlyList<string> Fams { get; init; } = [];

    /// <summary>Take the place of the filesets' own lists of variants, one for each.</summary>
    public IReadOnlyList<string> Bims { get; init; } = [];

    public IReadOnlyList<string> Vcfs { get; init; } = [];

    public IReadOnlyList<string> GenotypeTables { get; init; } = [];

    public IReadOnlyList<string> Crosses { get; init; } = [];

    /// <summary>A .map or .bim file that places the variants of a genotype table or a cross.</summary>
    public string? Map { get; init; }

    public VcfField VcfField { get; init; }

    /// <summary>
    /// A cross's codes for one homozygote, the heterozygote and the other homozygote; empty to infer them.
    /// </summary>
    public IReadOnlyList<string> CrossGenotypes { get; init; } = [];

    public CrossType CrossType { get; init; }

    public string? Genes { get; init; }

    public GeneFormat GeneFormat { get; init; }

    public double WindowKb { get; init; }

    /// <summary>The length in base pairs of the windows that take the genes' place; null to test genes.</summary>
    public long? Windows { get; init; }

    /// <summary>Whether that length was given in centimorgans, each of which counts as a million.</summary>
    public bool WindowsInCentimorgans { get; init; }

    /// <summary>The minor allele frequency up to which a gene's variants make up its burden; null for none.</summary>
    public double? Burden { get; init; }

    /// <summary>regenie's annotation file.</summary>
    public string? Annotations { get; init; }

    /// <summary>regenie's mask file.</summary>
    public string? Masks { get; init; }

    /// <summary>Whether each gene's common SNPs are tested too, beside its burdens.</summary>
    public bool WithCommon { get; init; }

    public string? Pathways { get; init; }

    public int? MaxGeneSnps { get; init; }

    public string? Pairs { get; init; }

    /// <summary>A list of genes, each to be paired with every other gene.</summary>
    public string? FocusGenes { get; init; }

    /// <summary>A list of SNPs, each to be paired with every gene.</summary>
    public string? FocusSnps { get; init; }

    /// <summary>Whether each gene is tested against a variable, so that no pairs are made.</summary>
    public bool TestsSingleGenes { get; init; }

    /// <summary>Whether a polygenic score is to be fitted, which takes the variants outside genes too.</summary>
    public bool FitsScores { get; init; }

    /// <summary>All the columns of --exposure. None is a trait.</summary>
    public IReadOnlyList<string> Exposures { get; init; } = [];

    /// <summary>
    /// The one of those that this study is for. It is a fixed effect, but is not taken out of the genes.
    /// </summary>
    public string? Exposure { get; init; }

    /// <summary>
    /// Restricts the study to these genes, which stay in the gene file's order. Each must exist and vary.
    /// </summary>
    public IReadOnlyList<string> OnlyGenes { get; init; } = [];

    /// <summary>Keeps the genes that no listed pair names, for a test whose background may take any gene.</summary>
    public bool KeepsUnpairedGenes { get; init; }

    public TwoValuedTraits TwoValuedTraits { get; init; }

    public TraitType TraitType { get; init; }

    public string? Pheno { get; init; }

    /// <summary>As typed, like the other lists of columns: only the table tells which commas part names.</summary>
    public IReadOnlyList<string> Traits { get; init; } = [];

    public bool AllTraits { get; init; }

    /// <summary>Under <see cref="AllTraits"/>, takes only those of these traits that the table has.</summary>
    public IReadOnlyList<string> WantedTraits { get; init; } = [];

    /// <summary>The variants to keep though they lie in no gene; null for none.</summary>
    public Predicate<Variant>? WantedVariants { get; init; }

    public string? Covar { get; init; }

    /// <summary>The files of a repeated --covar, after the first.</summary>
    public IReadOnlyList<string> FurtherCovars { get; init; } = [];

    public IReadOnlyList<string> CovarFiles => Covar is null ? FurtherCovars : [Covar, .. FurtherCovars];

    /// <summary>The headings or numbers of the columns that hold the sample IDs of traits and covariates.</summary>
    public IReadOnlyList<string> IdColumns { get; init; } = [];

    public IReadOnlyList<string> CovarNames { get; init; } = [];

    public IReadOnlyList<string> CategoricalCovars { get; init; } = [];

    /// <summary>The IDs of SNPs that are fixed effects, but are not taken out of the genes.</summary>
    public IReadOnlyList<string> Conditions { get; init; } = [];

    public MinusNine MinusNine { get; init; }

    public IReadOnlyList<string> MissingCodes { get; init; } = [];

    public double? OutlierIqr { get; init; }

    public TraitTransform Transform { get; init; }

    public string? Keep { get; init; }

    public string? Remove { get; init; }

    public string? Extract { get; init; }

    public double? Maf { get; init; }

    public double? Geno { get; init; }
    public double? Mac { get; init; }

    /// <summary>The least imputation quality.</summary>
    public double? MinInfo { get; init; }

    public MissingCallFill Fill { get; init; }

    public SnpWeighting Weighting { get; init; }

    /// <summary>Set exactly when <see cref="Weighting"/> is <see cref="SnpWeighting.File"/>.</summary>
    public string? WeightsFile { get; init; }

    public KernelKind Kernel { get; init; }

    public string? KinshipFile { get; init; }

    public bool KinshipAuto { get; init; }

    public KinshipFit KinshipFit { get; init; }

    public double? VarianceRatio { get; init; }

    /// <summary>regenie's list of predictions, or a table of polygenic scores.</summary>
    public string? Polygenic { get; init; }

    /// <summary>Whether the study refers to the genotype files, and holds no copy.</summary>
    public bool InPlace { get; init; }

    public bool NeedsAllVariants => KinshipAuto || FitsScores;

    public KinshipSource KinshipSource =>
        KinshipAuto ? KinshipSource.Auto
        : KinshipFile is null ? KinshipSource.None
        : KinshipSource.File;

    public bool IsRelated => KinshipAuto || KinshipFile is not null;

    public bool IsExposure(string column) => Exposures.Contains(column, StringComparer.OrdinalIgnoreCase);

    /// <summary>Those of the files that can be read at random, in the order of <see cref="Study.Originals"/>.</summary>
    public string[] SeekableFiles() =>
        [.. BedFilesets().Concat(PgenFilesets()).Select(fileset => fileset[0]), .. Bgens];

    /// <summary>For each --bfile, its genotypes, variants and samples.</summary>
    public IEnumerable<string[]> BedFilesets() =>
        Bfiles.Select((prefix, index) => WithOwnLists(FileSets.Bed(prefix), index));

    public IEnumerable<string[]> PgenFilesets() =>
        Pfiles.Select((prefix, index) => WithOwnLists(BiobankFileSets.Pgen(prefix), Bfiles.Count + index));

    /// <summary>Every file that is read, companions included, in a fixed order. Refuses one that is absent.</summary>
    public IReadOnlyList<InputFile> Files()
    {
        var files = new List<InputFile>();
        Add("bfile", BedFilesets().SelectMany(fileset => fileset));
        Add("ped", Peds.SelectMany(FileSets.Ped));
        Add("pfile", PgenFilesets().SelectMany(fileset => fileset));
        Add("bgen", Bgens);
        Add("sample", SampleFiles);
        Add("vcf", Vcfs);
        Add("geno-table", GenotypeTables);
        Add("cross", Crosses.SelectMany(path => Qtl2Control.Files(FileSets.Existing(path, "cross"))));
        Add("map", [Map]);
        Add("genes", [Genes]);
        Add("anno-file", [Annotations]);
        Add("mask-def", [Masks]);
        Add("pathways", [Pathways]);
        Add("pairs", [Pairs]);
        Add("focus-genes", [FocusGenes]);
        Add("focus-snps", [FocusSnps]);
        Add("pheno", [Pheno]);
        Add("covar", CovarFiles);
        Add("keep", [Keep]);
        Add("remove", [Remove]);
        Add("extract", [Extract]);
        Add("weights", [WeightsFile]);
        Add("kinship", KinshipFile is null ? [] : FileSets.Kinship(KinshipFile));
        Add("polygenic", Polygenic is null ? [] : PredictionList.Files(Polygenic));
        return files;

        void Add(string role, IEnumerable<string?> paths)
        {
            foreach (string? path in paths)
            {
                if (path is not null)
                {
                    files.Add(new InputFile(role, FileSets.Existing(path, role)));
                }
            }
        }
    }

    /// <summary>
    /// The other options, where they differ from their defaults, so that a later version's new options change nothing.
    /// </summary>
    public IReadOnlyList<InputSetting> Settings()
    {
        var settings = new List<InputSetting>();
        AddChoice("vcf-field", OptionWords.VcfFields, (int)VcfField);
        AddList("cross-genotypes", CrossGenotypes);
        AddChoice("gene-format", OptionWords.GeneFormats, (int)GeneFormat);
        AddNumber("window-kb", WindowKb == 0 ? null : WindowKb);
        AddNumber("max-gene-snps", MaxGeneSnps);
        AddList("only-genes", OnlyGenes);
        AddList("trait", CommaList.Split(Traits));
        AddList("all-traits", AllTraits ? ["true"] : []);
        AddList("covar-name", CommaList.Split(CovarNames));
        AddList("covar-categorical", CommaList.Split(CategoricalCovars));
        AddList("condition", Conditions);
        AddList("id-column", IdColumns);
        AddChoice("minus-nine", OptionWords.MinusNines, (int)MinusNine);
        AddList("missing-code", MissingCodes);
        AddNumber("outlier-iqr", OutlierIqr);
        AddChoice("transform", OptionWords.Transforms, (int)Transform);
        AddNumber("maf", Maf);
        AddNumber("geno", Geno);
        AddNumber("mac", Mac);
        AddNumber("min-info", MinInfo);
        AddChoice("fill", OptionWords.Fills, (int)Fill);
        AddChoice("weights", OptionWords.Weightings, Weighting == SnpWeighting.File ? 0 : (int)Weighting);
        AddChoice("kernel", OptionWords.Kernels, (int)Kernel);
        AddChoice("kinship-fit", OptionWords.KinshipFits, (int)KinshipFit);
        AddNumber("variance-ratio", VarianceRatio);
        AddChoice("trait-type", OptionWords.TraitTypes, (int)TraitType);
        AddChoice("cross-type", OptionWords.CrossTypes, (int)CrossType);
        AddNumber("windows", Windows);
        AddList("windows-in", WindowsInCentimorgans ? ["cM"] : []);
        AddNumber("burden", Burden);
        AddList("with-common", WithCommon ? ["true"] : []);
        AddList("in-place", InPlace ? ["true"] : []);
        AddList("exposure", Exposure is null ? Exposures : [Exposure, .. Exposures]);
        return settings;

        void AddChoice(string name, IReadOnlyList<string> words, int choice) =>
            AddList(name, choice == 0 ? [] : [words[choice]]);

        void AddNumber(string name, double? value) =>
            AddList(name, value is null ? [] : [value.Value.ToString(CultureInfo.InvariantCulture)]);

        void AddList(string name, IReadOnlyList<string> values)
        {
            if (values.Count > 0)
            {
                settings.Add(new InputSetting(name, string.Join(',', values)));
            }
        }
    }

    private string[] WithOwnLists(string[] fileset, int index)
    {
        fileset[1] = Own(Bims, "bim") ?? fileset[1];
        fileset[2] = Own(Fams, "fam") ?? fileset[2];
        if (File.Exists(fileset[0]))
        {
            FileSets.RequireList(fileset[1], "variants", "bim");
            FileSets.RequireList(fileset[2], "samples", "fam");
        }

        return fileset;

        string? Own(IReadOnlyList<string> files, string option) =>
            files.Count == 0 ? null : FileSets.Existing(files[Math.Min(index, files.Count - 1)], option);
    }
}
