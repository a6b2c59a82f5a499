using System.CommandLine;
using System.Globalization;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Commands;

/// <summary>The options that name a study's files and say how to read them.</summary>
internal sealed class InputOptionSet
{
    private readonly List<Option> _all = [];
    private readonly Option<string[]> _bfile;
    private readonly Option<string[]> _ped;
    private readonly Option<string[]> _vcf;
    private readonly Option<string[]> _genoTable;
    private readonly Option<string[]> _cross;
    private readonly Option<string[]> _crossGenotypes;
    private readonly Option<string[]> _trait;
    private readonly Option<string[]> _covar;
    private readonly Option<string[]> _idColumn;
    private readonly Option<string[]> _covarName;
    private readonly Option<string[]> _covarCategorical;
    private readonly Option<string[]> _condition;
    private readonly Option<string[]> _missingCode;
    private readonly Option<string> _map;
    private readonly Option<string> _vcfField;
    private readonly Option<string> _genes;
    private readonly Option<string> _geneFormat;
    private readonly Option<string> _windows;
    private readonly Option<string> _burden;
    private readonly Option<string> _annotations;
    private readonly Option<string> _masks;
    private readonly Option<bool> _withCommon;
    private readonly Option<string> _pathways;
    private readonly Option<string> _pairs;
    private readonly Option<string> _focusGenes;
    private readonly Option<string> _focusSnps;
    private readonly Option<string> _pheno;
    private readonly Option<string> _traitType;
    private readonly Option<string> _minusNine;
    private readonly Option<string> _transform;
    private readonly Option<string> _keep;
    private readonly Option<string> _remove;
    private readonly Option<string> _extract;
    private readonly Option<string> _fill;
    private readonly Option<string> _crossType;
    private readonly Option<string> _weights;
    private readonly Option<string> _kernel;
    private readonly Option<string> _kinship;
    private readonly Option<string> _kinshipFit;
    private readonly Option<string> _varianceRatio;
    private readonly Option<string> _polygenic;
    private readonly Option<string[]> _pfile;
    private readonly Option<string[]> _bgen;
    private readonly Option<string[]> _sample;
    private readonly Option<string[]> _fam;
    private readonly Option<string[]> _bim;
    private readonly Option<string> _mac;
    private readonly Option<string> _minInfo;
    private readonly Option<string> _bcf;
    private readonly Option<string> _windowKb;
    private readonly Option<string> _maxGeneSnps;
    private readonly Option<string> _outlierIqr;
    private readonly Option<string> _maf;
    private readonly Option<string> _geno;
    private readonly Option<bool> _allTraits;
    private readonly Option<bool> _inPlace;

    public InputOptionSet()
    {
        _bfile = Many(
            "--bfile",
            "PREFIX",
            "Genotypes as PLINK .bed, .bim and .fam. For one file a chromosome, repeat any genotype option, "
                + "or quote a pattern such as 'chr{1:22}'."
        );
        _pfile = Many("--pfile", "PREFIX", "Genotypes as PLINK 2 .pgen, .pvar or .pvar.zst, and .psam.");
        _pfile.Aliases.Add("--bpfile");
        _fam = Many("--fam", "FILE", "The samples of --bfile or --pfile, if their file has another name.");
        _fam.Aliases.Add("--psam");
        _bim = Many("--bim", "FILE", "The variants of --bfile or --pfile, if their file has another name.");
        _bim.Aliases.Add("--pvar");
        _bgen = Many("--bgen", "FILE", "Genotypes as BGEN 1.1 to 1.3.");
        _sample = Many("--sample", "FILE", "The .sample file of --bgen: one for all the files, or one for each.");
        _inPlace = Add(
            new Option<bool>("--in-place")
            {
                Description =
                    "Read --bfile, --pfile or --bgen where it lies, and make no copy. The run then needs those files.",
            }
        );
        _ped = Many("--ped", "PREFIX", "Genotypes as PLINK .ped and .map.");
        _vcf = Many("--vcf", "FILE", "Genotypes as VCF: plain, gzip or BGZF.");
        _genoTable = Many(
            "--geno-table",
            "FILE",
            "Genotypes as HapMap, or as a table either way round: dosages from 0 to 2 as in PLINK's .raw, "
                + "-1 to 1, or A, H and B."
        );
        _cross = Many(
            "--cross",
            "FILE",
            "Genotypes and traits as an R/qtl csv cross, or as R/qtl2's control file or zip."
        );
        _map = One("--map", "FILE", "A .map, .bim or GAPIT map with the positions for --geno-table or --cross.");
        _vcfField = Choice(
            "--vcf-field",
            OptionWords.VcfFields,
            "What to read from a VCF; auto takes DS, else GT, else HDS or GP."
        );
        _crossGenotypes = Many(
            "--cross-genotypes",
            "A,H,B",
            "A cross's codes for a homozygote, the heterozygote and the other homozygote. [default: inferred]"
        );
        _genes = One(
            "--genes",
            "FILE",
            "Genes as ranges (chr start end name), SNP sets (gene snp), "
                + "BED, GTF, GFF3, refFlat, or a MAGMA, PLINK, regenie or SAIGE file."
        );
        _geneFormat = Choice("--gene-format", OptionWords.GeneFormats, "The format of --genes.");
        _windowKb = One("--window-kb", "X", "Kilobases added to both sides of each range. [default: 0]");
        _windows = One(
            "--windows",
            "SIZE",
            "Test windows of this length, such as 100kb or 10cM, in place of genes. Results name any --genes in them."
        );
        _burden = One(
            "--burden",
            "MAF",
            "Test each gene as one burden: the largest count of its minor alleles that have a frequency of at most MAF."
        );
        _annotations = One("--anno-file", "FILE", "For --burden: regenie's annotations (variant, gene, category).");
        _masks = One(
            "--mask-def",
            "FILE",
            "For --burden: regenie's masks (name, categories). [default: each category is a mask]"
        );
        _withCommon = Add(
            new Option<bool>("--with-common") { Description = "For --burden: also test each gene's common SNPs." }
        );
        _pathways = One(
            "--pathways",
            "FILE",
            "A GMT file: merge the genes into its pathways, and test pairs of those."
        );
        _maxGeneSnps = One("--max-gene-snps", "N", "Leave out, and name, genes with more SNPs than this.");
        _pairs = One("--pairs", "FILE", "Test only these pairs, two gene names a line. [default: all pairs]");
        _focusGenes = One("--focus-genes", "FILE", "Test only the listed genes, each against all others.");
        _focusSnps = One(
            "--focus-snps",
            "FILE",
            "Test only the listed SNPs, each against every gene. They need lie in none."
        );
        _pheno = One("--pheno", "FILE", "A table of traits. [default: the traits in the genotype file]");
        _trait = Many("--trait", "A[,B]", "The traits to test. [default: the only trait in the file]");
        _allTraits = Add(new Option<bool>("--all-traits") { Description = "Test every trait in the file." });
        _traitType = Choice(
            "--trait-type",
            OptionWords.TraitTypes,
            "Declare the traits' type; binary takes stray codes as missing. With auto, two values make a disease."
        );
        _covar = Many("--covar", "FILE", "A table of covariates; text columns are categorical. May be repeated.");
        _idColumn = Many(
            "--id-column",
            "A[,B]",
            "The heading or number of the column of sample IDs in --pheno and --covar. [default: the one that fits]"
        );
        _covarName = Many(
            "--covar-name",
            "A[,B]",
            "The covariates to use, such as age,PC1-PC10; without --covar, columns of the trait table. "
                + "[default: all columns of --covar]"
        );
        _covarCategorical = Many(
            "--covar-categorical",
            "A[,B]",
            "Covariates that are categories although they look like numbers."
        );
        _condition = Many(
            "--condition",
            "SNP[,SNP]",
            "Adjust for these SNPs' additive effects. Unlike covariates, they can still show an interaction."
        );
        _minusNine = Choice(
            "--minus-nine",
            OptionWords.MinusNines,
            "What -9 means in a table; auto takes it as missing, and refuses it near real values."
        );
        _missingCode = Many(
            "--missing-code",
            "A[,B]",
            "Further spellings of a missing trait or covariate value; COLUMN=CODE for one column."
        );
        _outlierIqr = One(
            "--outlier-iqr",
            "K",
            "Drop trait values more than K interquartile ranges beyond the quartiles."
        );
        _transform = Choice("--transform", OptionWords.Transforms, "Transform each trait.");
        _keep = One("--keep", "FILE", "Use only these samples (IID, or FID and IID, a line).");
        _remove = One("--remove", "FILE", "Leave these samples out.");
        _extract = One("--extract", "FILE", "Use only the variants with these IDs.");
        _maf = One("--maf", "X", "Leave out variants whose minor allele frequency is below X.");
        _mac = One("--mac", "N", "Leave out variants whose minor allele count is below N.");
        _minInfo = One("--min-info", "X", "Leave out variants whose imputation quality is below X.");
        _geno = One("--geno", "X", "Leave out variants with more than this share of missing calls.");
        _fill = Choice(
            "--fill",
            OptionWords.Fills,
            "Fill missing calls with the variant's mean, from a linked neighbour, or in a cross from the genetic map."
        );
        _crossType = Choice(
            "--cross-type",
            OptionWords.CrossTypes,
            "For --fill map: a backcross, an intercross, doubled haploids, or inbred lines by selfing or sib mating."
        );
        _weights = One(
            "--weights",
            string.Join('|', OptionWords.Weightings) + "|FILE",
            "SNP weights; a file has a variant ID and a weight a line. [default: equal]"
        );
        _kernel = Choice("--kernel", OptionWords.Kernels, "How alike two genotypes are.");
        _kinship = One(
            "--kinship",
            "auto|FILE",
            "Allow for relatedness, from all the genotypes, from a full or sparse matrix, "
                + "or from a list of pairs such as a .kin0."
        );
        _kinshipFit = Choice(
            "--kinship-fit",
            OptionWords.KinshipFits,
            "How --kinship is fitted: exactly, with a matrix, or by iteration, which takes any number of samples."
        );
        _varianceRatio = One(
            "--variance-ratio",
            "X",
            "Under --kinship, divide the chi-squares of the omnibus and robust tests by X; 1 turns that off. "
                + "[default: estimated for each trait]"
        );
        _polygenic = One(
            "--polygenic",
            "FILE",
            "Adjust each trait for its polygenic score, from regenie's _pred.list or a table of scores."
        );

        // Recognised only to say how to convert the file.
        _bcf = Add(new Option<string>("--bcf") { Hidden = true });
    }

    /// <summary>The inputs of an earlier command, whatever else it was given.</summary>
    public static InputOptions Of(IReadOnlyList<string> commandLine)
    {
        var options = new InputOptionSet();
        var command = new Command("run") { TreatUnmatchedTokensAsErrors = false };
        options.AddTo(command);
        return options.Read(command.Parse(commandLine, CommandLine.Parser));
    }

    public IEnumerable<string> Given(ParseResult parsed) =>
        _all.Where(option => parsed.GetResult(option) is { Implicit: false }).Select(option => option.Name);

    /// <summary>The words that name the same study again, with no choice among its genes.</summary>
    public IEnumerable<string> WordsOfStudy(ParseResult parsed) =>
        _all.Except([_pairs, _focusGenes]).SelectMany(parsed.WordsOf);

    public void AddTo(Command command) => _all.ForEach(command.Options.Add);

    /// <summary>Only the options that choose genotypes and genes, for a command that reads no traits.</summary>
    public void AddGenotypesTo(Command command) =>
        new List<Option>
        {
            _bfile,
            _pfile,
            _fam,
            _bim,
            _bgen,
            _sample,
            _ped,
            _vcf,
            _genoTable,
            _cross,
            _map,
            _vcfField,
            _crossGenotypes,
            _genes,
            _geneFormat,
            _windowKb,
            _windows,
            _maxGeneSnps,
            _keep,
            _remove,
            _extract,
            _maf,
            _mac,
            _minInfo,
            _geno,
        }.ForEach(command.Options.Add);

    public InputOptions Read(ParseResult parsed)
    {
        if (Text(_bcf) is { } path)
        {
            throw OtherFormats.Bcf(path);
        }

        int weighting = Text(_weights) is { } word
            ? OptionWords.Weightings.ToList().IndexOf(word.ToLowerInvariant())
            : 0;
        if (weighting < 0 && !File.Exists(Text(_weights)))
        {
            throw new InputException(
                $"--weights is '{Text(_weights)}', which is neither a file "
                    + $"nor one of {string.Join(", ", OptionWords.Weightings)}."
            );
        }

        bool kinshipAuto = "auto".Equals(Text(_kinship), StringComparison.OrdinalIgnoreCase);
        return new InputOptions
        {
            Bfiles = Files(_bfile, ".bed"),
            Pfiles = Files(_pfile, ".pgen"),
            Fams = Files(_fam),
            Bims = Files(_bim),
            Bgens = Files(_bgen),
            SampleFiles = Files(_sample),
            Peds = Files(_ped, ".ped"),
            Vcfs = Files(_vcf),
            GenotypeTables = Files(_genoTable),
            Crosses = Files(_cross),
            Map = Text(_map),
            VcfField = (VcfField)parsed.Choice(_vcfField),
            CrossGenotypes = Names(_crossGenotypes),
            CrossType = (CrossType)parsed.Choice(_crossType),
            Genes = Text(_genes),
            GeneFormat = (GeneFormat)parsed.Choice(_geneFormat),
            WindowKb = Number(_windowKb) ?? 0,
            Windows = parsed.BasePairs(_windows),
            WindowsInCentimorgans =
                Text(_windows)?.TrimEnd().EndsWith("cM", StringComparison.OrdinalIgnoreCase) == true,
            Burden = Number(_burden),
            Annotations = Text(_annotations),
            Masks = Text(_masks),
            WithCommon = parsed.GetValue(_withCommon),
            Pathways = Text(_pathways),
            MaxGeneSnps = parsed.Integer(_maxGeneSnps, least: 1),
            Pairs = Text(_pairs),
            FocusGenes = Text(_focusGenes),
            FocusSnps = Text(_focusSnps),
            Pheno = Text(_pheno),
            Traits = Columns(_trait),
            AllTraits = parsed.GetValue(_allTraits),
            TraitType = (TraitType)parsed.Choice(_traitType),
            Covar = Paths(_covar).FirstOrDefault(),
            FurtherCovars = [.. Paths(_covar).Skip(1)],
            IdColumns = Columns(_idColumn),
            CovarNames = Columns(_covarName),
            CategoricalCovars = Columns(_covarCategorical),
            Conditions = Names(_condition),
            MinusNine = (MinusNine)parsed.Choice(_minusNine),
            MissingCodes = Names(_missingCode),
            OutlierIqr = Number(_outlierIqr),
            Transform = (TraitTransform)parsed.Choice(_transform),
            Keep = Text(_keep),
            Remove = Text(_remove),
            Extract = Text(_extract),
            Maf = Number(_maf),
            Geno = Number(_geno),
            Mac = Number(_mac),
            MinInfo = Number(_minInfo),
            Fill = (MissingCallFill)parsed.Choice(_fill),
            Weighting = weighting < 0 ? SnpWeighting.File : (SnpWeighting)weighting,
            WeightsFile = weighting < 0 ? Text(_weights) : null,
            Kernel = (KernelKind)parsed.Choice(_kernel),
            KinshipAuto = kinshipAuto,
            KinshipFile = kinshipAuto ? null : Text(_kinship),
            KinshipFit = (KinshipFit)parsed.Choice(_kinshipFit),
            VarianceRatio = Number(_varianceRatio),
            Polygenic = Text(_polygenic),
            InPlace = parsed.GetValue(_inPlace),
        };

        string? Text(Option<string> option) => parsed.GetValue(option);

        string[] Paths(Option<string[]> option) => parsed.GetValue(option) ?? [];

        string[] Files(Option<string[]> option, string ending = "") =>
            [.. Paths(option).SelectMany(pattern => FilePatterns.Expand(pattern, option.Name, ending))];

        string[] Names(Option<string[]> option) => CommaList.Split(Paths(option));

        string[] Columns(Option<string[]> option) => Names(option).Length == 0 ? [] : Paths(option);

        double? Number(Option<string> option) =>
            Text(option) is not { } text ? null
            : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
                ? value
            : throw OptionValues.Refuse(option, text, "a number");
    }

    private Option<string> One(string name, string value, string description) =>
        Add(OptionValues.Text(name, value, description));

    private Option<string[]> Many(string name, string value, string description) =>
        Add(new Option<string[]>(name) { HelpName = value, Description = description });

    private Option<string> Choice(string name, IReadOnlyList<string> words, string description) =>
        Add(OptionValues.Text(name, string.Join('|', words), description, words[0]));

    private T Add<T>(T option)
        where T : Option
    {
        _all.Add(option);
        return option;
    }
}
