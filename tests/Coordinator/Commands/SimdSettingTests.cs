using System.Diagnostics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Commands;

internal sealed class SimdSettingTests
{
    [Test]
    [Category("Slow")]
    public void AWholeScanAtAnyWidthMatchesTheReference(
        [ValueSource(typeof(BackEnds), nameof(BackEnds.Widths))] SimdWidth width,
        [Values("robust", "interaction")] string screen
    )
    {
        using var scratch = new ScratchFolder();
        string[] options = ["--screen", screen, "--keep-p", "0.05", "--blas", "builtin", "--out", scratch.Root];

        string log = With(width.ToString().ToLowerInvariant(), ["scan", .. SampleScan.SmallInputs()[..8], .. options])
            .Succeeded()
            .Error;

        TsvRow hit = Tsv.Read(scratch["hits.tsv"])[0];
        TsvRow right = Tsv.Read(TestPaths.Small("expected-robust-plain.tsv")).Single(row => row.Genes == hit.Genes);
        Assert.That(log, Does.Match($"Computing .* with .*{width.Label()}"));
        Assert.That(hit.Number("p_robust"), Is.EqualTo(right.Number("p_robust")).Within(0.01).Percent);
        Assert.That(hit["verdict"], Is.EqualTo(right["verdict"]));
    }

    [Test]
    public void AnUnknownWidthIsRefused() =>
        Assert.That(
            With("avx1024", "doctor"),
            Has.Property("ExitCode").EqualTo(2).And.Property("Error").Contains("SPA3G_SIMD is 'avx1024'")
        );

    private static CliResult With(string width, params string[] arguments)
    {
        ProcessStartInfo start = Cli.StartInfo(Cli.Executable, arguments);
        start.Environment[SimdWidths.Setting] = width;
        return Cli.Run(start);
    }
}
