using Spa3G.Tests.Support;

namespace Spa3G.Tests;

[SetUpFixture]
internal sealed class SampleScanCleanUp
{
    [OneTimeTearDown]
    public void RemoveTheSharedRuns() => SampleScan.CleanUp();
}
