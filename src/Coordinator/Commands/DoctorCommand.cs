using System.Runtime.InteropServices;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Coordinator.Scheduling.Slurm;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Machine;
using Spa3G.Shared.Messaging;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Commands;

internal static class DoctorCommand
{
    private const string Absent = "not found";

    public static Subcommand Create()
    {
        var command = new Subcommand(
            "doctor",
            "Show what this machine offers: processors, memory, linear algebra, MPI and Slurm",
            "spa3g doctor"
        );
        var computeOptions = new ComputeOptionSet();
        computeOptions.AddTo(command);
        command.SetAction(parsed =>
        {
            foreach ((string label, string text) in Describe(computeOptions.Read(parsed)))
            {
                Console.WriteLine($"{label + ":", -15}{text}");
            }
        });
        return command;
    }

    private static IEnumerable<(string Label, string Text)> Describe(Compute compute)
    {
        yield return ("Spa3G", $"{Manifest.CurrentProgramVersion} on {RuntimeInformation.FrameworkDescription}");
        yield return ("System", $"{RuntimeInformation.OSDescription}, {RuntimeInformation.ProcessArchitecture}");
        yield return (
            "Allotted",
            $"{Units.Count(Allocation.Current.Cpus, "CPU")} and {Units.Bytes(Allocation.Current.MemoryBytes)} of memory"
        );
        if (AddressSpace.Limit is { } limit)
        {
            yield return ("Address space", $"{Units.Bytes(limit)} by `ulimit -v`, of which a scan can fill half");
        }

        string noLibrary = LinearAlgebraLibrary.CanLoadLibraries
            ? $"{Absent}, or lacks a part"
            : "not tried: `ulimit -v` leaves no room";
        foreach (BackEndReport backEnd in LinearAlgebraLibrary.Survey())
        {
            yield return (
                $"BLAS {backEnd.Kind.ToString().ToLowerInvariant()}",
                backEnd.Name is null ? noLibrary : $"{backEnd.Name}, {backEnd.Gflops:0} GFLOP/s a thread"
            );
        }

        yield return (
            "A scan uses",
            $"{compute.OpenLinearAlgebra().Name}, on {Units.Count(compute.Threads, "thread")}"
        );
        foreach (MpiFamily family in Enum.GetValues<MpiFamily>())
        {
            yield return (MpiLibrary.NameOf(family), MpiLibrary.Find(family)?.File ?? Absent);
        }

        yield return (
            "Launcher",
            Launcher.Current is { } launcher ? $"{launcher.Name}; rank {launcher.Rank} of {launcher.Size}" : "none"
        );
        yield return ("Slurm", SlurmClient.Version() ?? Absent);
    }
}
