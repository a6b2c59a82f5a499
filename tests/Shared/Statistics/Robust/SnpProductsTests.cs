using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Shared.Statistics.Robust;

[Parallelizable(ParallelScope.All)]
internal sealed class SnpProductsTests
{
    private const int Samples = 4203;

    // More samples than one chunk, and more missing calls than one sum of bytes.
    [Test]
    public void ProductsAreThoseOfTheFilledDosages(
        [Values(0, 0.01, 0.3)] double missing,
        [Values(1, 255, 1000)] int steps
    )
    {
        var random = new RandomStudy(1, Samples);
        random.Genes.AddRange([.. Enumerable.Range(0, 37).Select(_ => Snp())], [Snp(), Snp()]);
        int[] analysed = [.. Enumerable.Range(0, Samples).Where(sample => sample % 11 != 3)];
        var cohort = new AxesCohort(random.Build(analysed: analysed), 0);
        var work = new Scratch();
        SnpSet[] genes = [.. cohort.Study.Genes.Select(gene => SnpSet.Of(cohort, gene.Variants, work))];
        double[][] centred = [.. random.Genes.SelectMany(gene => gene).Select(Centred)];

        AssertProducts(SnpProducts.Gram(cohort, genes[0], KernelKind.AlleleMatching, work), genes[0], genes[0]);
        AssertProducts(
            SnpProducts.Cross(cohort, genes[0], genes[1], KernelKind.AlleleMatching, work),
            genes[0],
            genes[1]
        );
        AssertProducts(
            SnpProducts.Cross(cohort, genes[1], genes[1], KernelKind.AlleleMatching, work),
            genes[1],
            genes[1]
        );

        double[] Snp() =>
            [
                .. random
                    .Snp(0.05 + 0.9 * random.Random.NextDouble())
                    .Select(call =>
                        random.Random.NextDouble() < missing
                            ? double.NaN
                            : Math.Abs(call - (double)random.Random.Next((steps + 1) / 2) / steps)
                    ),
            ];

        double[] Centred(double[] snp)
        {
            double mean = analysed.Select(sample => snp[sample]).Where(double.IsFinite).Average();
            return [.. analysed.Select(sample => double.IsNaN(snp[sample]) ? 0 : snp[sample] - mean)];
        }

        void AssertProducts(Matrix products, SnpSet rows, SnpSet columns) =>
            Assert.That(
                products.Storage.ToArray(),
                Is.EqualTo(
                        rows.Variants.SelectMany(
                            _ => columns.Variants,
                            (row, column) => Vectors.Dot(centred[row], centred[column])
                        )
                    )
                    .Within(1e-8)
            );
    }

    [Test]
    public void InALargeStudyTheInflationsTestIsNearlyTheExactOne([Values] bool isDisease)
    {
        RandomStudy random = StudyFiles.Apart(2, 5000).WithGenes(16, GenotypeKind.Gaps, 1, 12).WithCovariates(2);
        random.Traits.Add([
            .. random
                .Trait(0, 1, 0.3, 0)
                .Select(value =>
                    !isDisease ? value
                    : value > 1 ? 1.0
                    : 0
                ),
        ]);

        var scan = InProcessScan.Of(random.Build(), new ScanSettings { Screen = ScreenKind.Robust, KeepP = 1 });

        double[] exact = [.. scan.Rows.Select(row => Math.Exp(row.LogPModel)).Order()];
        double[] quick = [.. scan.InflationLogP(0).Select(logP => Math.Exp(logP)).Order()];

        // The genes' own effects stay in its residual, which adds noise but no bias.
        Assert.That(quick, Is.EqualTo(exact).Within(0.05));
        Assert.That(quick.Average(), Is.EqualTo(exact.Average()).Within(0.005));
    }
}
