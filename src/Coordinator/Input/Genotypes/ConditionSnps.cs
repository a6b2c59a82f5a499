using Spa3G.Coordinator.Input.Logging;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genotypes;

/// <summary>The SNPs of --condition. They need lie in no gene, and no filter of variants applies to them.</summary>
internal sealed class ConditionSnps(IReadOnlyList<string> ids)
{
    private readonly HashSet<string> _wanted = new(ids, StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, string> _placeOf = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>One dosage a sample in use, NaN where the call is missing.</summary>
    public List<Covariate> Read(GenotypeFiles genotypes, InputLog log)
    {
        var found = new Dictionary<string, Covariate>(StringComparer.OrdinalIgnoreCase);
        for (int index = 0; index < genotypes.Files.Count && found.Count < _wanted.Count; index++)
        {
            foreach (Variant variant in genotypes.Files[index].Variants())
            {
                if (_wanted.Contains(variant.Id))
                {
                    found.TryAdd(variant.Id, new Covariate(variant.Id, Dosages(genotypes, index)));
                }

                if (found.Count == _wanted.Count)
                {
                    break;
                }
            }
        }

        if (_wanted.Where(id => !found.ContainsKey(id)).ToList() is [_, ..] absent)
        {
            throw new InputException(
                $"--condition names {Phrase.List(absent)}, which no variant of "
                    + $"{Phrase.List(genotypes.Files.Select(file => file.Path), 3)} has as its ID."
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
        if (!_wanted.Contains(variant.Id))
        {
            return;
        }

        string place = $"{variant.Chromosome}:{variant.Position} in {path}";
        if (!_placeOf.TryAdd(variant.Id, place))
        {
            throw new InputException(
                $"--condition {Phrase.Quote(variant.Id)} is the ID of two variants, at {_placeOf[variant.Id]} "
                    + $"and at {place}. Give the one that you mean an ID of its own."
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
