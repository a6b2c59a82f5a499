using Spa3G.Coordinator.Input.Logging;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Input.Genes;

/// <summary>Holds the masks against the categories that the variants have, and tells what does not meet.</summary>
internal static class MaskChoice
{
    /// <param name="given">Those of the mask file at <paramref name="path"/>; null without one.</param>
    /// <param name="annotations">For each gene; null if no file gives any.</param>
    /// <returns>Null where a burden takes all of a gene's rare variants.</returns>
    public static List<Mask>? Of(List<Mask>? given, List<Annotation>[]? annotations, string? path, InputLog log)
    {
        if (annotations is null)
        {
            return given is null
                ? null
                : throw new InputException(
                    $"--mask-def {path} needs each variant's category, from --anno-file or SAIGE's anno lines."
                );
        }

        string[] categories = [.. annotations.SelectMany(gene => gene.Select(one => one.Category)).Distinct()];
        ILookup<string, string> bySpelling = categories.ToLookup(Letters);
        log.WarnOf(
            "Categories that differ only in spelling are kept apart",
            "group",
            [.. bySpelling.Where(alike => alike.Count() > 1).Select(alike => string.Join(" / ", alike))],
            " If they mean the same, spell them alike."
        );
        if (given is null)
        {
            return [.. categories.Except([Annotation.None]).Select(category => new Mask(category, [category]))];
        }

        List<Mask> masks = given.ConvertAll(mask =>
            mask with
            {
                Categories = [.. NamesIn(mask, categories).Select(Meant)],
            }
        );
        Report(masks, categories, path!, log);
        return masks;

        string Meant(string name)
        {
            if (bySpelling[Letters(name)].ToArray() is not [var only] || only == name)
            {
                return name;
            }

            log.Warn($"{path}: {Phrase.Quote(name)} is taken to be the category {Phrase.Quote(only)}.");
            return only;
        }
    }

    private static string Letters(string category) =>
        string.Concat(category.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    // Semicolons part a mask's categories if nothing else does, and no category holds one.
    private static IEnumerable<string> NamesIn(Mask mask, string[] categories) =>
        mask.Categories.Count == 1 && !categories.Any(category => category.Contains(';'))
            ? mask.Categories.First().Split(';', StringSplitOptions.RemoveEmptyEntries)
            : mask.Categories;

    private static void Report(List<Mask> masks, string[] categories, string path, InputLog log)
    {
        string[] named = [.. masks.SelectMany(mask => mask.Categories)];
        string[] unknown = [.. named.Except([.. categories, Annotation.None])];
        string finding =
            $"{path} names {Phrase.List(unknown)}, which no variant has. The categories are {Phrase.List(categories)}.";
        if (!named.Intersect(categories).Any())
        {
            throw new InputException(finding);
        }

        if (unknown.Length > 0)
        {
            log.Warn(finding);
        }

        if (
            categories.Except([.. named, Annotation.None]).Select(category => Phrase.Quote(category)).ToArray()
            is [_, ..] leftOut
        )
        {
            log.Warn(
                $"No mask of {path} names these categories, so no burden has their variants: "
                    + $"{Phrase.List(leftOut, 30)}. "
                    + "As in regenie, a category must be named whole."
            );
        }
    }
}
