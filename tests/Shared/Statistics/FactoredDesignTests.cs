using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Pairs;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Shared.Statistics;

internal sealed class FactoredDesignTests
{
    // In a biobank the table of a wide gene's squares has more entries than an array can index.
    [Test]
    public void SquaresMadeARowAtATimeGiveWhatTheWrittenOutFeaturesDo(
        [Values(0, PairLimits.MostHeldSquares)] long mostHeld
    )
    {
        const int samples = 900;
        RandomStudy random = new RandomStudy(1, samples).WithGenes(2, GenotypeKind.Unlinked, 7, 9);
        var cohort = Cohort.Of(samples, [], BuiltinLinearAlgebra.Best);
        var work = new Scratch();
        var cells = new PairCells(cohort, work);
        cells.Load(GeneKernel.FromDosages(random.Genes[0], cohort)!, GeneKernel.FromDosages(random.Genes[1], cohort)!);
        PairDesign plain = new ExplicitDesign(cells, cohort.Algebra, new Scratch(), work).LoadWithProducts();
        PairDesign factored = new FactoredDesign(cells, cohort.Algebra, new Scratch(), work, mostHeld).Load(
            cells.First.Rank,
            cells.Second.Rank
        );

        Assert.That(cells.First.ClassSizes, Has.Length.GreaterThan(192), "more than one chunk of classes");
        Assert.That(GramAndForms(factored, cells), Is.EqualTo(GramAndForms(plain, cells)).Within(1e-8));
    }

    private static double[] GramAndForms(PairDesign design, PairCells cells)
    {
        var gram = new Matrix(design.Width, design.Width);
        double[] forms = new double[cells.Count];
        design.Gram(cells.Sizes, gram);
        design.QuadraticForms(gram, forms);
        return [.. gram.Storage, .. forms];
    }
}
