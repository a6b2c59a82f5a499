using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Options;

/// <summary>Refuses input options that are out of range, or do not go together.</summary>
internal static class OptionRules
{
    public static void Validate(this InputOptions options)
    {
        CheckGenotypes(options);
        CheckGenes(options);
        CheckBurdens(options);
        CheckTraits(options);
        CheckFilters(options);
    }

    private static void CheckGenotypes(InputOptions options)
    {
        int filesets = options.Bfiles.Count + options.Pfiles.Count;
        int tables = options.GenotypeTables.Count + options.Crosses.Count;
        int files = filesets + tables + options.Bgens.Count + options.Peds.Count + options.Vcfs.Count;
        Require(
            files > 0,
            "No genotypes were given. Name them with --bfile, --pfile, --bgen, --ped, --vcf, --geno-table or --cross."
        );
        Require(
            options.Map is null || tables > 0,
            "--map places the variants of --geno-table or --cross; other formats bring their own positions."
        );
        Require(
            options.CrossGenotypes.Count is 0 or 3,
            "--cross-genotypes takes three codes: a homozygote, the heterozygote and the other homozygote, as in A,H,B."
        );
        Require(
            !options.InPlace || files == filesets + options.Bgens.Count,
            "--in-place needs genotypes that can be read at random: --bfile, --pfile or --bgen. "
                + "A text format cannot be. "
                + "Leave --in-place out, or convert the file, as with plink2 --make-pgen."
        );
        Require(
            !options.InPlace || options.Fill == MissingCallFill.Mean,
            "--fill changes the genotypes, so it needs a copy of them. Leave out --fill or --in-place."
        );
        bool fillsByMap = options.Fill == MissingCallFill.Map;
        Require(
            !fillsByMap || options.Crosses.Count == files,
            "--fill map needs the genetic map of a --cross file. For other genotypes, use --fill linked."
        );
        Require(
            !fillsByMap || options.Geno is null,
            "--fill map leaves no call missing, so --geno has no effect. Leave it out."
        );
        Require(
            fillsByMap || options.CrossType == CrossType.Auto,
            "--cross-type serves --fill map, which was not given."
        );
        CheckCompanions("--sample", options.SampleFiles.Count, "samples", "--bgen", options.Bgens.Count);
        CheckCompanions("--fam", options.Fams.Count, "samples", "--bfile or --pfile", filesets);
        CheckCompanions("--bim", options.Bims.Count, "variants", "--bfile or --pfile", filesets);
        Require(
            options.Bims.Count != 1 || filesets == 1,
            "Give one --bim for each --bfile or --pfile, in their order."
        );
    }

    private static void CheckCompanions(string option, int given, string content, string owner, int owners)
    {
        Require(given == 0 || owners > 0, $"{option} names the {content} of {owner}, which was not given.");
        Require(
            given <= 1 || given == owners,
            $"{option} names {given} files, and {owner} names {owners}. Give one for each, in the same order."
        );
    }

    private static void CheckGenes(InputOptions options)
    {
        Require(
            (options.Genes ?? options.Annotations) is not null
                || options.Windows is not null
                || options.Crosses.Count > 0,
            "No genes were given. Name a file of gene ranges or SNP sets with --genes, "
                + "or test windows of the chromosomes in their place, as with --windows 100kb."
        );
        Require(
            options.Windows is null || options.Pathways is null,
            "--windows and --pathways exclude each other; give one of them."
        );
        Require(
            options.Pairs is null || options.FocusGenes is null,
            "--pairs and --focus-genes exclude each other; give one of them."
        );
        Require(
            options.Pairs is null || options.FocusSnps is null,
            "--pairs and --focus-snps exclude each other; give one of them."
        );
        Require(options.WindowKb is >= 0 and <= 1e9, "--window-kb must lie between 0 and 1e9.");
        Require(options.MaxGeneSnps is null or > 0, "--max-gene-snps must be at least 1.");
        Require(
            options.Weighting == SnpWeighting.File == (options.WeightsFile is not null),
            "Weights from a file need the file's name."
        );
    }

    private static void CheckBurdens(InputOptions options)
    {
        bool hasMasks = (options.Annotations ?? options.Masks) is not null;
        if (options.Burden is not { } frequency)
        {
            Require(
                !hasMasks && !options.WithCommon,
                "--anno-file, --mask-def and --with-common serve --burden, which was not given."
            );
            return;
        }

        Require(
            frequency is > 0 and <= 0.5,
            "--burden is a minor allele frequency above 0 and at most 0.5, such as 0.01."
        );
        Require(
            !(options.Maf >= frequency),
            "--maf leaves out every variant that is rare enough for --burden. Leave it out."
        );
        Require(
            options.Fill == MissingCallFill.Mean,
            "--burden takes a missing call as no copy of the rare allele. Leave out --fill."
        );
        Require(
            !hasMasks || (options.Windows is null && options.Pathways is null),
            "Masks belong to genes, so --anno-file and --mask-def do not go with --windows or --pathways."
        );
    }

    private static void CheckTraits(InputOptions options)
    {
        Require(
            !(options.AllTraits && options.Traits.Count > 0),
            "--trait and --all-traits exclude each other; give one of them."
        );
        Require(
            options.KinshipFit == KinshipFit.Auto || options.IsRelated,
            "--kinship-fit chooses how --kinship is fitted, which was not given."
        );
        Require(
            options.VarianceRatio is null || options.IsRelated,
            "--variance-ratio calibrates the tests under --kinship, which was not given."
        );
        Require(options.VarianceRatio is null or (>= 0.1 and <= 10), "--variance-ratio must lie between 0.1 and 10.");
        Require(
            options.Polygenic is null || !options.IsRelated,
            "--polygenic and --kinship both take out the polygenic part; give one of them."
        );
        Require(options.OutlierIqr is null or > 0, "--outlier-iqr must be above 0.");
    }

    private static void CheckFilters(InputOptions options)
    {
        Require(options.Maf is null or (>= 0 and <= 0.5), "--maf must lie between 0 and 0.5.");
        Require(options.Geno is null or (>= 0 and <= 1), "--geno must lie between 0 and 1.");
        Require(options.Mac is null or >= 0, "--mac must be 0 or more.");
        Require(options.MinInfo is null or (>= 0 and <= 1), "--min-info must lie between 0 and 1.");
    }

    private static void Require(bool holds, string message)
    {
        if (!holds)
        {
            throw new InputException(message);
        }
    }
}
