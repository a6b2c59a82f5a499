using System.Globalization;
using Spa3G.Coordinator.Planning;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;

namespace Spa3G.Calibration;

/// <summary>
/// A design's measured time, beside what plan would say of it at any rates. Both are seconds on one core.
/// </summary>
internal sealed record TimedScan(string Name, double Seconds, Func<Rates, double> Estimate)
{
    private const int Repeats = 3;

    /// <summary>The median of some scans. A design that the folder has a time for is not scanned again.</summary>
    public static TimedScan Of(Design design, Spa3GProgram program, MachinePace pace, string parent)
    {
        string folder = Directory.CreateDirectory(Path.Combine(parent, design.Name)).FullName;
        string runFolder = Path.Combine(folder, "run");
        string timesFile = Path.Combine(folder, "seconds.txt");
        if (!File.Exists(timesFile))
        {
            string[] inputs = new SimulatedInputs(design, Path.Combine(folder, "cohort")).Write(program);
            string[] options = $"{design.Options} --block-genes {1 + (design.Genes - 1) / design.Stripes}".Split(' ');
            double[] times = [.. Enumerable.Range(0, Repeats).Select(_ => Scan([.. inputs, .. options]))];
            File.WriteAllText(timesFile, $"{times.Order().ElementAt(Repeats / 2)}");
        }

        double seconds = double.Parse(File.ReadAllText(timesFile), CultureInfo.InvariantCulture);
        Func<Rates, PlannedScan> planAt = Survey(RunFolder.Open(runFolder));
        return new TimedScan(design.Name, Spa3GProgram.Threads * seconds, SecondsAt);

        double SecondsAt(Rates rates)
        {
            ScanEstimate estimate = planAt(rates).Plan.Estimate;
            return estimate.CoreSeconds * pace.Slowdown(estimate.Mix);
        }

        double Scan(string[] arguments)
        {
            if (Directory.Exists(runFolder))
            {
                Directory.Delete(runFolder, recursive: true);
            }

            return program.Run(["scan", .. arguments, "--out", runFolder]);
        }
    }

    private static Func<Rates, PlannedScan> Survey(RunFolder run)
    {
        using StudyFile study = run.OpenStudy();
        using AxesFile? axes = run.OpenAxes(study.Study);
        return ScanPlanner.Survey(
            study.Study,
            run.Manifest.Settings,
            BuiltinLinearAlgebra.Best,
            Spa3GProgram.Threads,
            axes
        );
    }
}
