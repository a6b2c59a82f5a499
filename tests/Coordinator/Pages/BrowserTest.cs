using PuppeteerSharp;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Pages;

/// <summary>
/// The pages as a reader meets them. Any console message, script error or network request fails a test.
/// </summary>
[Category("Browser")]
[Category("Slow")]
[NonParallelizable]
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal abstract class BrowserTest : IDisposable
{
    private static OfflineBrowser? _browser;

    protected ScratchFolder Folder { get; } = new();

    [OneTimeSetUp]
    public static async Task StartBrowser() => _browser = await OfflineBrowser.Start();

    [OneTimeTearDown]
    public static async Task StopBrowser()
    {
        if (_browser is not null)
        {
            await _browser.DisposeAsync();
        }
    }

    [SetUp]
    public void ForgetProblems() => _browser!.Problems.Clear();

    [TearDown]
    public void ExpectNoProblems() => Assert.That(_browser!.Problems, Is.Empty);

    public void Dispose() => Folder.Dispose();

    protected Task<IPage> Open(string file) => _browser!.Open(Folder[file]);
}
