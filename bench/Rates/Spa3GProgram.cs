using System.Diagnostics;

namespace Spa3G.Calibration;

/// <summary>A published spa3g, run on two threads.</summary>
internal sealed class Spa3GProgram(string path)
{
    public const int Threads = 2;

    /// <summary>Returns the seconds from its estimate of the time, if it gave one, to its end.</summary>
    public double Run(string[] arguments)
    {
        var start = new ProcessStartInfo(path, [.. arguments, "--threads", $"{Threads}"])
        {
            RedirectStandardError = true,
        };
        using Process process = Process.Start(start)!;
        var clock = Stopwatch.StartNew();
        List<string> messages = [];
        while (process.StandardError.ReadLine() is { } line)
        {
            messages.Add(line);
            if (line.StartsWith("Estimated time", StringComparison.Ordinal))
            {
                clock.Restart();
            }
        }

        process.WaitForExit();
        return process.ExitCode == 0
            ? clock.Elapsed.TotalSeconds
            : throw new InvalidOperationException(string.Join('\n', messages));
    }
}
