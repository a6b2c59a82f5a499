using System.Diagnostics;

namespace Spa3G.Tests.Support;

/// <summary>A process that a test watches and signals while it runs.</summary>
internal sealed class RunningProcess : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Process process;
    private readonly Task<string> output, error;

    public RunningProcess(ProcessStartInfo start)
    {
        process = Process.Start(start)!;
        output = process.StandardOutput.ReadToEndAsync();
        error = process.StandardError.ReadToEndAsync();
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    public static void WaitUntil(Func<bool> condition, string what, int pauseMilliseconds = 10)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(pauseMilliseconds))
        {
            Assert.That(clock.Elapsed, Is.LessThan(Patience), $"Waited in vain until {what}.");
        }
    }

    /// <summary>False if the process has already ended.</summary>
    public static bool Signal(int id, string signal) => Cli.Run(Cli.StartInfo("sh", "-c", $"kill -s {signal} {id}")).ExitCode == 0;

    public void Kill() => process.Kill();

    public CliResult Finish()
    {
        WaitUntil(() => process.HasExited && output.IsCompleted && error.IsCompleted, $"{process.StartInfo.FileName} ended");
        return new CliResult(process.ExitCode, output.Result, error.Result);
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.Dispose();
    }
}
