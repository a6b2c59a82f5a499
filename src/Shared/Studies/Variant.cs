using System.Globalization;

namespace Spa3G.Shared.Studies;

/// <param name="Id">As its file has it. It may be missing, or another variant's too.</param>
public readonly record struct Variant(
    string Id,
    string Chromosome,
    long Position,
    string CountedAllele,
    string OtherAllele
)
{
    public const string UnknownChromosome = "0";

    /// <summary>What results call it: its ID, unless <see cref="UniqueNames"/> has had to give it another.</summary>
    public string Name
    {
        get => field ?? Id;
        init;
    }

    public bool HasId => Id is not ("" or ".");

    /// <summary>chr:pos:ref:alt.</summary>
    public string Site =>
        string.Create(CultureInfo.InvariantCulture, $"{Chromosome}:{Position}:{OtherAllele}:{CountedAllele}");
}
