using System.Collections;
using System.Runtime.InteropServices;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Shared.LinearAlgebra;

[TestFixtureSource(typeof(BackEnds), nameof(BackEnds.Widths))]
internal sealed class BitCountsTests(SimdWidth width)
{
    [Test]
    public void ASignedCountIsTheSumOverBits([Values(0, 3, 7, 8, 121, 1003)] int words)
    {
        var random = new Random(words);
        ulong[][] planes = [.. Enumerable.Range(0, 4).Select(_ => new ulong[words])];
        Array.ForEach(planes, plane => random.NextBytes(MemoryMarshal.AsBytes(plane.AsSpan())));
        BitArray[] bits = Array.ConvertAll(planes, plane => new BitArray(
            MemoryMarshal.AsBytes(plane.AsSpan()).ToArray()
        ));

        int expected = Enumerable
            .Range(0, 64 * words)
            .Where(bit => bits[0][bit] && bits[1][bit])
            .Sum(bit => bits[2][bit] == bits[3][bit] ? 1 : -1);

        Assert.That(BitCounts.Agreement(width, planes[0], planes[1], planes[2], planes[3]), Is.EqualTo(expected));
    }

    [Test]
    public void FullPlanesDoNotOverflow()
    {
        ulong[] ones = [.. Enumerable.Repeat(ulong.MaxValue, 1000)];

        Assert.That(BitCounts.Agreement(width, ones, ones, ones, ones), Is.EqualTo(64_000));
        Assert.That(BitCounts.Agreement(width, ones, ones, ones, new ulong[1000]), Is.EqualTo(-64_000));
    }
}
