using System.Diagnostics;
using Spectre.Console;

namespace Spa3G.Coordinator.Messages;

/// <summary>Shows a stage's progress until it is disposed: a bar on a terminal, and plain lines in a log.</summary>
internal sealed class ProgressDisplay : IDisposable
{
    private const double FirstLineSeconds = 5;
    private const double LongestPauseSeconds = 120;

    private readonly string _label;
    private readonly Func<(double Share, string Line)> _progress;
    private readonly ManualResetEventSlim _over = new();
    private readonly Thread _thread;
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    /// <param name="label">Begins each line of a log.</param>
    /// <param name="progress">Asked from another thread.</param>
    public ProgressDisplay(string label, Func<(double Share, string Line)> progress)
    {
        _label = label;
        _progress = progress;
        _thread = new Thread(Show) { IsBackground = true };
        _thread.Start();
    }

    /// <summary>For a step of planning that has nothing to count.</summary>
    public static ProgressDisplay OfPlanning(string step) => new("Planning", () => (0, step));

    public void Dispose()
    {
        _over.Set();
        _thread.Join();
        _over.Dispose();
    }

    private void Show()
    {
        // A short run is over before the terminal library would have loaded.
        if (_over.Wait(TimeSpan.FromSeconds(0.7)))
        {
            return;
        }

        if (!Console.IsErrorRedirected)
        {
            ShowBar();
        }

        double pause = Math.Max(0, FirstLineSeconds - _clock.Elapsed.TotalSeconds);
        while (!_over.Wait(TimeSpan.FromSeconds(pause)))
        {
            Log.Info($"{_label}: {_progress().Line}.");
            pause = Math.Min(_clock.Elapsed.TotalSeconds, LongestPauseSeconds);
        }
    }

    private void ShowBar()
    {
        IAnsiConsole terminal = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes }
        );
        if (!terminal.Profile.Capabilities.Ansi)
        {
            return;
        }

        terminal
            .Progress()
            .AutoClear(true)
            .AutoRefresh(false)
            .Columns(new ProgressBarColumn { Width = 20 }, new PercentageColumn(), new TaskDescriptionColumn())
            .Start(context =>
            {
                // A signal ends the process where it stands, and must not leave the cursor hidden.
                terminal.Cursor.Show();
                ProgressTask bar = context.AddTask(_progress().Line, maxValue: 1);
                do
                {
                    (bar.Value, bar.Description) = _progress();
                    context.Refresh();
                } while (!_over.Wait(TimeSpan.FromSeconds(0.25)));
            });
    }
}
