using Spa3G.Coordinator.Input;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Preparation;
using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Partners.Testing;

/// <summary>One import of gxe or hubs, and what all its traits share.</summary>
internal sealed class PartnerStudy
{
    private readonly XChromosome _x;

    public PartnerStudy(Study study, RunRequest request, StudyImport import, PlanningSite site, KeptWork kept)
    {
        _x = new XChromosome(study.Variants);
        Study = study;
        Inputs = request.Inputs;
        Alpha = request.Settings.Alpha;
        Import = import;
        Kept = kept;
        Layout = new GenomeLayout(study);
        AbsorbedShares = new double?[study.SampleSets.Count * study.Genes.Count];
        Linkage = new Linkage(study, site.MemoryBytes / 16);
        Progress = new PartnerProgress((long)study.Genes.Count * study.SampleSets.Count, study.Traits.Count);
        Genes = Array.FindAll(Layout.Order, gene => import.ListedGenes?.Contains(study.Genes[gene].Name) ?? true);
        Refuse();
        Route = Inputs.IsRelated
            ? KinshipModels.Choose(study, Inputs.KinshipFit, PlanningMemory.SpareForKinship(study, site.MemoryBytes))
            : null;
        Threads = PlanningMemory.ThreadsForAxes(
            study,
            new AxesContent(Inputs.KinshipSource, Rounded: []) { Route = Route },
            site
        );
    }

    public Study Study { get; }

    public InputOptions Inputs { get; }

    public double Alpha { get; }

    public StudyImport Import { get; }

    public KeptWork Kept { get; }

    public GenomeLayout Layout { get; }

    public Linkage Linkage { get; }

    public PartnerProgress Progress { get; }

    /// <summary>Those that get a row, in the genome's order. The background may take the others too.</summary>
    public int[] Genes { get; }

    /// <summary>Null for unrelated samples.</summary>
    public KinshipRoute? Route { get; }

    public int Threads { get; }

    /// <summary>See <see cref="AxesWriter.AbsorbedShares"/>.</summary>
    public double?[] AbsorbedShares { get; }

    public string ChromosomeOf(int variant) => _x.Unify(Study.Variants[variant].Chromosome);

    /// <summary>A set's samples, by their places in the columns of the import.</summary>
    public int[] SamplesInUse(SampleSet set) => Subset.Of(Import.Phenotypes.Analysed, set.Samples);

    private void Refuse()
    {
        if (Genes.Length == 0)
        {
            throw new InputException(
                $"{Inputs.Pairs ?? Inputs.FocusGenes ?? Inputs.FocusSnps} leaves nothing to test: "
                    + "all that it names was dropped for having no SNP that varies, or too many."
            );
        }

        string? cause = !Inputs.FitsScores
            ? null
            : Enumerable.Range(0, Study.SnpCount).Select(ChromosomeOf).Distinct().ToArray() switch
            {
                [] => "every variant is as rare as --burden. Give common SNPs too",
                [Variant.UnknownChromosome] => "the genotypes name no chromosomes. Place them with --map",
                [var only] => $"all the SNPs lie on one chromosome, {only}. Give the whole genome's genotypes",
                _ => null,
            };
        if (cause is not null)
        {
            throw new InputException(
                $"spa3g hubs tests each gene against a score of the other chromosomes, but {cause}, "
                    + "or give regenie's predictions to --polygenic."
            );
        }
    }
}
