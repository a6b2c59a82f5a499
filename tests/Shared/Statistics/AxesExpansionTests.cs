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
        bool serves = CallExpansion.Serves(width, cohort.Study, recipe.Snps);
        int[] inWholePatches = serves ? analysed[..SnpSet.PatchSamples] : [];
        var quick = new Matrix(expected.Rows, inWholePatches.Length);
        IGenotypes genotypes = cohort.Study.Genotypes;
        CallExpansion.Fill(width, genotypes, inWholePatches, recipe.Snps, recipe.Loadings, quick, Scratch.OfThread);

        Assert.That(serves, Is.EqualTo(width != SimdWidth.Portable));
        for (int axis = 0; axis < quick.Rows; axis++)
        {
            Assert.That(quick.Row(axis).SequenceEqual(expected.Row(axis)[..quick.Columns]));
        }

        algebra.MultiplyAdd(-1, recipe.Absorbed, transposeA: false, cohort.Cohort.Basis, expected);

        GeneAxes axes = recipe.Expand(cohort, Scratch.OfThread);

        Assert.That(cohort.Study.Genotypes.HardCalls(0).IsEmpty, Is.False);
        Assert.That(axes.Count, Is.Positive);
        Assert.That(axes.Rows.Storage.SequenceEqual(expected.Storage));
    }

    [Test]
    public void AxesAtSomeSamplesHaveTheBitsOfThoseAtAll(
        [Values(GenotypeKind.Gaps, GenotypeKind.Dosages)] GenotypeKind kind,
        [Values(1, 49)] int snps,
        [Values(1, 2, 7)] int step
    )
    {
        const int samples = 9_620;
        RandomStudy random = new RandomStudy(snps, samples).WithGenes(1, kind, snps, snps);
        int[] analysed = [.. Enumerable.Range(1, samples - 1)];
        random.Traits.Add(random.Noise()[..analysed.Length]);
        var cohort = new AxesCohort(random.Build(analysed: analysed), 0);
        AxesRecipe recipe = AxesSearch.Find(cohort, 0, Scratch.OfThread);
        int[] places = [.. Enumerable.Range(0, analysed.Length).Where(place => place % step == 0)];

        Matrix all = recipe.Expand(cohort, Scratch.OfThread).Rows;
        Matrix some = recipe.ExpandAt(new ChosenSamples(cohort, places), new Scratch()).Rows;

        Assert.That(some.Rows, Is.Positive.And.EqualTo(all.Rows));
        for (int axis = 0; axis < all.Rows; axis++)
        {
            Assert.That(some.Row(axis).ToArray(), Is.EqualTo(places.Select(place => all[axis, place])));
        }
    }
}
