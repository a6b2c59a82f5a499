namespace Spa3G.Shared.Studies;

/// <summary>The names that a study's genotype files give to the X chromosome and its pseudo-autosomal parts.</summary>
public sealed class XChromosome(IReadOnlyList<Variant> variants)
{
    private const int LastHumanNumber = 26;
    private const long MitochondrialBases = 20_000;

    // Between these positions of the human X, PLINK's chromosome 25 has no SNP in any genome build.
    private const long FirstRegionEnd = 3_000_000;
    private const long LaterRegionsStart = 88_000_000;

    private readonly Lazy<bool> _numbersAreHuman = new(() => NumbersAreHuman(variants));

    /// <summary>X for any of those names, and any other name as it is.</summary>
    public string Unify(string chromosome) =>
        chromosome is "XY" or "PAR1" or "PAR2" || (chromosome is "23" or "25" && _numbersAreHuman.Value)
            ? "X"
            : chromosome;

    // PLINK's 23 to 26 are X, Y, XY and MT in people, but autosomes in cattle, sheep or zebrafish.
    private static bool NumbersAreHuman(IReadOnlyList<Variant> variants)
    {
        bool has24 = false;
        bool hasLong25 = false;
        foreach (Variant variant in variants)
        {
            int number = int.TryParse(variant.Chromosome, out int parsed) ? parsed : 0;
            if (number > LastHumanNumber || (number == LastHumanNumber && variant.Position > MitochondrialBases))
            {
                return false;
            }

            has24 |= number == 24;
            hasLong25 |= number == 25 && variant.Position is > FirstRegionEnd and < LaterRegionsStart;
        }

        return !(has24 && hasLong25);
    }
}
