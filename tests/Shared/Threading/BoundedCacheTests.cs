using System.Runtime.CompilerServices;
using Spa3G.Shared.Threading;

namespace Spa3G.Tests.Shared.Threading;

internal sealed class BoundedCacheTests
{
    [Test]
    public void AValueIsMadeAgainOnlyOnceItIsNeitherCachedNorInUse()
    {
        var cache = new BoundedCache<int, byte[]>(mostBytes: 10, bytes => bytes.Length);
        List<int> made = [];
        byte[] inUse = cache.Get(0, () => new byte[8]);
        Touch(cache, made, 1);
        Touch(cache, made, 2);
        GC.Collect();

        Assert.That(cache.Get(0, () => []), Is.SameAs(inUse));
        Touch(cache, made, 1);
        Assert.That(made, Is.EqualTo([1, 2, 1]));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Touch(BoundedCache<int, byte[]> cache, List<int> made, int key) => cache.Get(key, () =>
        {
            made.Add(key);
            return new byte[8];
        });
}
