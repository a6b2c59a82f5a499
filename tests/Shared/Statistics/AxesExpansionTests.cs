using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Shared.Statistics;

internal sealed class AxesExpansionTests
{
    // Whichever route a processor takes, a run's axes must come out as the same bytes.
    [Test]
    public void HardCallsExpandToTheBitsOfTheirDecodedPatches(
        [ValueSource(typeof(BackEnds), nameof(BackEnds.Widths))] SimdWidth width,
        [Values(1, 7, 130)] int snps,
        [Values(0, 3, 2000)] int skipped
    )
    {
        const int samples = 2013;
        RandomStudy random = new RandomStudy(snps, samples).WithGenes(1, GenotypeKind.Gaps, snps, snps);
        int[] analysed = [.. Enumerable.Range(0, samples).Where(i => skipped == 0 || i % skipped != 0)];
        random.Traits.Add(random.Noise()[..analysed.Length]);
        var cohort = new AxesCohort(random.Build(analysed: analysed), 0);
        AxesRecipe recipe = AxesSearch.Find(cohort, 0, Scratch.OfThread);
        var expected = new Matrix(recipe.Weights.Length, analysed.Length);
        ILinearAlgebra algebra = cohort.Cohort.Algebra;
        recipe.Snps.ForEachPatch(cohort, KernelKind.AlleleMatching, Scratch.OfThread, (snp, sample, patch) =>
            algebra.MultiplyAdd(
                1,
                recipe.Loadings.SliceColumns(snp, patch.Rows),
                transposeA: false,
                patch,
                expected.SliceColumns(sample, patch.Columns)
            )
        );
        var quick = new Matrix(expected.Rows, expected.Columns);
        int done = CallExpansion.Fill(width, cohort, recipe.Snps, recipe.Loadings, quick, Scratch.OfThread);

        Assert.That(done > 0, Is.EqualTo(width != SimdWidth.Portable));
        for (int axis = 0; axis < quick.Rows; axis++)
        {
            Assert.That(quick.Row(axis)[..done].SequenceEqual(expected.Row(axis)[..done]));
        }

        algebra.MultiplyAdd(-1, recipe.Absorbed, transposeA: false, cohort.Cohort.Basis, expected);

        GeneAxes axes = recipe.Expand(cohort, Scratch.OfThread);

        Assert.That(cohort.Study.Genotypes.HardCalls(0).IsEmpty, Is.False);
        Assert.That(axes.Count, Is.Positive);
        Assert.That(axes.Rows.Storage.SequenceEqual(expected.Storage));
    }

    [Test]
    public void ATraitThatFewSamplesHaveIsLeftToTheDecodedPatches()
    {
        const int samples = 3000;
        RandomStudy random = new RandomStudy(1, samples).WithGenes(1, GenotypeKind.Gaps, 5, 5);
        int[] analysed = [.. Enumerable.Range(0, samples).Where(i => i % 3 == 0)];
        random.Traits.Add(random.Noise()[..analysed.Length]);
        var cohort = new AxesCohort(random.Build(analysed: analysed), 0);
        AxesRecipe recipe = AxesSearch.Find(cohort, 0, Scratch.OfThread);
        var rows = new Matrix(recipe.Weights.Length, analysed.Length);

        int done = CallExpansion.Fill(SimdWidths.Best, cohort, recipe.Snps, recipe.Loadings, rows, Scratch.OfThread);

        Assert.That(analysed, Has.Length.GreaterThan(SnpSet.PatchSamples));
        Assert.That(done, Is.Zero);
    }
}
