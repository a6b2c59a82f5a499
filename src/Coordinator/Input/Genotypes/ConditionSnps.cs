using Spa3G.Coordinator.Input.Logging;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genotypes;

/// <summary>The SNPs of --condition. They need lie in no gene, and no filter of variants applies to them.</summary>
internal sealed class ConditionSnps(IReadOnlyList<string> ids, bool referenceIsKnown = false)
{
    private readonly VariantNames _wanted = new(ids.Distinct(StringComparer.OrdinalIgnoreCase), referenceIsKnown);
    private readonly Dictionary<string, string> _placeOf = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>One dosage a sample in use, NaN where the call is missing.</summary>
    public List<Covariate> Read(GenotypeFiles genotypes, InputLog log)
    {
        _wanted.SeeAllIfNeeded(genotypes.Variants);
        var found = new Dictionary<string, Covariate>(StringComparer.OrdinalIgnoreCase);
        for (int index = 0; index < genotypes.Files.Count && found.Count < _wanted.Count; index++)
        {
            foreach (Variant variant in genotypes.Files[index].Variants())
            {
                if (_wanted.Of(variant) is [var first, ..] names)
                {
                    var snp = new Covariate(variant.HasId ? variant.Id : first, Dosages(genotypes, index));
                    Array.ForEach(names, name => found.TryAdd(name, snp));
                }

                if (found.Count == _wanted.Count)
                {
                    break;
                }
            }
        }

        if (ids.Where(id => !found.ContainsKey(id)).Distinct().ToList() is [_, ..] absent)
        {
            throw new InputException(
                $"--condition names {Phrase.List(absent)}, which no variant of "
                    + $"{Phrase.List(genotypes.Files.Select(file => file.Path), 3)} has as its ID "
                    + "or as its chr:pos:ref:alt."
            );
        }

        List<Covariate> snps = [.. ids.Select(id => found[id]).Distinct()];
        if (snps.Count > 0)
        {
            log.Note($"--condition: the tests are adjusted for {Phrase.List(snps.Select(snp => snp.Name))}.");
        }

        return snps;
    }

    /// <summary>For a pass over all variants, which <see cref="Read"/> does not make.</summary>
    public void RefuseNamesake(in Variant variant, string path)
    {
        if (_wanted.Of(variant) is not [var name, ..])
        {
            return;
        }

        string place = $"{variant.Site} in {path}";
        if (!_placeOf.TryAdd(name, place))
        {
            throw new InputException(
                $"--condition {Phrase.Quote(name)} is the ID of two variants, at {_placeOf[name]} "
                    + $"and at {place}. Name the one that you mean as chr:pos:ref:alt, or give it an ID of its own."
            );
        }
    }

    private static double[] Dosages(GenotypeFiles genotypes, int index)
    {
        IGenotypeFile file = genotypes.Files[index];
        var calls = new Calls(file.Samples.Ids.Count);
        file.Read(calls);
        Calls inUse = calls.Pick(genotypes.Pick(index), new Calls(genotypes.InUse.Length));
        return [.. Enumerable.Range(0, inUse.Samples).Select(sample => inUse[sample])];
    }
}
