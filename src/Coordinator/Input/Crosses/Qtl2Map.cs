using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Input.Crosses;

/// <summary>R/qtl2's genetic or physical map: a marker, its chromosome and its position a line.</summary>
internal static class Qtl2Map
{
    /// <summary>In the files' order, without the markers that they do not place.</summary>
    public static OrderedDictionary<string, (string Chromosome, double Position)> Read(Qtl2Sheet[] sheets)
    {
        OrderedDictionary<string, (string, double)> places = [];
        foreach (Qtl2Sheet sheet in sheets)
        {
            if (sheet.Names.Length < 2)
            {
                throw new InputException($"{sheet.Path} must give each marker, its chromosome and its position.");
            }

            foreach (
                (int place, string marker) in sheet.Ids.Index().Where(row => !Cells.IsMissing(sheet.Cell(row.Index, 1)))
            )
            {
                places[marker] =
                    Cells.TryNumber(sheet.Cell(place, 1), out double position) && Math.Abs(position) < 1e12
                        ? (sheet.Cell(place, 0), position)
                        : throw new InputException(
                            $"{sheet.Path}, line {sheet.Line(place, 1)}: "
                                + $"the position {Phrase.Quote(sheet.Cell(place, 1))} is not a number."
                        );
            }
        }

        return places;
    }
}
