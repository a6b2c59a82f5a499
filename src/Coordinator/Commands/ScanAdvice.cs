using System.Runtime.InteropServices;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.Deciding;

namespace Spa3G.Coordinator.Commands;

/// <summary>Tells which scan runs, and steers a user who named none to the one that suits the data.</summary>
internal static partial class ScanAdvice
{
    private const int WideGeneSnps = 100;
    private const double LongSeconds = 3600;
    private const string Switch = "repeat the command with --screen omnibus --overwrite";

    public static void Introduce(RunRequest request)
    {
        DecidingTest test = DecidingTests.Of(request.Settings.Screen);
        Log.Info(
            $"The scan is --screen {test.Name}{(request.NamesScreen ? "" : " (the default)")}, which {test.Purpose}."
        );
    }

    /// <summary>Warns if the default scan does not suit the run, and returns whether it did so.</summary>
    public static bool WarnOfDefault(RunRequest request, RunFolder run, Study study, Compute compute)
    {
        ScanEstimate estimate = run.Manifest.Plan.Estimate;
        double seconds = estimate.CoreSeconds * estimate.Slowdown / compute.ThreadsThatFit(estimate);
        if (request.NamesScreen || Causes(request, study, seconds).ToList() is not [_, ..] causes)
        {
            return false;
        }

        Log.Warn(
            $"--screen omnibus is the scan to use here, since {string.Join(", and ", causes)}. "
                + $"To change to it, {Switch}. To keep this scan without being asked, give --screen overall."
        );
        return true;
    }

    /// <summary>Only in a terminal: a script or a cluster's job goes on.</summary>
    public static void AskToGoOn()
    {
        if (Console.IsInputRedirected || Console.IsErrorRedirected || !IsInForeground())
        {
            return;
        }

        Log.Info("Start the default scan all the same? [y/N]");
        if (Console.ReadLine()?.Trim().ToLowerInvariant() is not ("y" or "yes"))
        {
            throw new IncompleteRunException($"The scan was not started. For the omnibus scan, {Switch}.");
        }
    }

    private static IEnumerable<string> Causes(RunRequest request, Study study, double seconds)
    {
        if (study.Traits.FirstOrDefault(trait => trait.Values.Distinct().Take(3).Count() == 2) is { } disease)
        {
            yield return $"{disease.Name} has two values, like a disease";
        }

        if (request.Inputs.Pathways is not null)
        {
            yield return "the units are pathways";
        }
        else if (study.Genes.MaxBy(gene => gene.Variants.Length) is { Variants.Length: > WideGeneSnps } widest)
        {
            yield return $"the genes are wide ({widest.Name} has {widest.Variants.Length:N0} SNPs)";
        }

        if (seconds > LongSeconds)
        {
            yield return $"this scan would take about {Units.Duration(seconds)}";
        }
    }

    // A background job that reads its terminal is suspended.
    private static bool IsInForeground() => OperatingSystem.IsWindows() || TerminalsGroup(0) == OwnGroup();

    [LibraryImport("libc", EntryPoint = "tcgetpgrp")]
    private static partial int TerminalsGroup(int file);

    [LibraryImport("libc", EntryPoint = "getpgrp")]
    private static partial int OwnGroup();
}
