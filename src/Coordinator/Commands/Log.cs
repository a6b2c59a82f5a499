using System.Text;

namespace Spa3G.Coordinator.Commands;

/// <summary>Messages, which all go to standard error.</summary>
internal static class Log
{
    // One write a line, so that the lines of several ranks do not mix. Console.Error would also probe the terminal.
    private static readonly Stream StandardError = Console.OpenStandardError();

    public static void Info(string line)
    {
        try
        {
            StandardError.Write(Encoding.UTF8.GetBytes(line + "\n"));
        }
        catch (IOException)
        {
            // A log on a full disk must not change the exit code.
        }
    }

    public static void Warn(string line) => Info($"Warning: {line}");

    public static void Error(string line) => Info($"Error: {line}");
}
