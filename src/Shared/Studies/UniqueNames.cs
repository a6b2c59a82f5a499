namespace Spa3G.Shared.Studies;

/// <summary>
/// Names each variant whose ID is missing or shared by its site. Where sites are unknown or shared too, #1, #2 and so
/// on follow, in the study's order.
/// </summary>
internal static class UniqueNames
{
    public static IReadOnlyList<Variant> Of(IReadOnlyList<Variant> variants)
    {
        HashSet<string> taken = new(variants.Count);
        HashSet<string> shared = [];
        foreach (Variant variant in variants)
        {
            if (!variant.HasId || !taken.Add(variant.Id))
            {
                shared.Add(variant.Id);
            }
        }

        if (shared.Count == 0)
        {
            return variants;
        }

        Variant[] named = [.. variants];
        ILookup<string, int> byStem = Enumerable
            .Range(0, named.Length)
            .Where(place => shared.Contains(named[place].Id))
            .ToLookup(place => named[place].Position > 0 ? named[place].Site : named[place].Id);
        foreach (IGrouping<string, int> places in byStem)
        {
            bool isFree = places.Count() == 1 && named[places.First()].Position > 0 && taken.Add(places.Key);
            int number = 0;
            foreach (int place in places)
            {
                named[place] = named[place] with
                {
                    Name = isFree ? places.Key : Numbered(places.Key, ref number, taken),
                };
            }
        }

        return named;
    }

    private static string Numbered(string stem, ref int number, HashSet<string> taken)
    {
        string name;
        do
        {
            name = $"{stem}#{++number}";
        } while (!taken.Add(name));

        return name;
    }
}
