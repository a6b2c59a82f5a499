using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Tails;

namespace Spa3G.Tests.Shared.Statistics;

internal sealed class FloatSortTests
{
    [Test]
    public void TheOrderIsThatOfTheValues()
    {
        var random = new SeededRandom(1);
        float[] values =
        [
            0,
            float.NegativeInfinity,
            -float.Epsilon,
            .. Enumerable.Range(0, 500).Select(_ => (float)random.NextNormal()),
        ];
        float[] expected = [.. values.Order()];

        FloatSort.Ascending(values);

        Assert.That(values, Is.EqualTo(expected));
    }
}
