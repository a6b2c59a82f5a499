using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Planning;

/// <summary>The genes from Start up to, but without, End.</summary>
internal readonly record struct GeneRange(int Start, int End)
{
    public int Count => End - Start;

    public GeneRange FirstHalf => this with { End = Start + Count / 2 };

    public GeneRange SecondHalf => this with { Start = Start + Count / 2 };

    public static GeneRange RowsOf(Block block) => new(block.RowStart, block.RowEnd);

    public static GeneRange ColumnsOf(Block block) => new(block.ColumnStart, block.ColumnEnd);
}
