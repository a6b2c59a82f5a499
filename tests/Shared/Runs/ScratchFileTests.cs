using System.Runtime.Versioning;
using Spa3G.Shared.Runs;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Shared.Runs;

internal sealed class ScratchFileTests
{
    // It holds the carriers of rare variants.
    [Test]
    [Platform("Linux")]
    [SupportedOSPlatform("linux")]
    public void ItHasNoNameAndOnlyItsOwnerMayRead()
    {
        using var folder = new ScratchFolder();

        using FileStream file = ScratchFile.Open(folder.Root);

        Assert.That(
            File.GetUnixFileMode(file.SafeFileHandle),
            Is.EqualTo(UnixFileMode.UserRead | UnixFileMode.UserWrite)
        );
        Assert.That(Directory.GetFileSystemEntries(folder.Root), Is.Empty);
    }
}
