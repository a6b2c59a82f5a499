using System.Reflection;
using Spa3G.Calibration;
using Spa3G.Coordinator.Planning;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Timing;
using Spa3G.Worker.Blocks;

// Fits the rates behind plan's time to scans of simulated genes, and prints them as Rates.Measured has them.

if (args is not [string published, string folder])
{
    Console.Error.WriteLine("usage: dotnet run --project bench/Rates -c Release -- PUBLISHED_SPA3G SCRATCH_FOLDER");
    return 2;
}

var program = new Spa3GProgram(Path.GetFullPath(published));
var pace = MachinePace.Of(KernelSpeeds.Measure(SimdWidths.Best, seconds: 1));
Console.Error.WriteLine(pace);
List<TimedScan> scans = [];
foreach (Design design in Designs.All)
{
    scans.Add(TimedScan.Of(design, program, pace, folder));
    Console.Error.WriteLine($"{design.Name}: {scans[^1].Seconds:F2} s");
}

var fit = new RateFit([.. scans], Rates.Measured);
Console.WriteLine(
    "| scan | seconds on one core | plan, at the present rates | at the fitted ones |\n|---|---|---|---|"
);
foreach (TimedScan scan in scans)
{
    double present = scan.Estimate(Rates.Measured) / scan.Seconds;
    double fitted = scan.Estimate(fit.Rates) / scan.Seconds;
    Console.WriteLine($"| {scan.Name} | {scan.Seconds:F2} | {present:F2} | {fitted:F2} |");
}

// A rate with a small share of every scan is poorly known.
double[][] shares = fit.Shares();
foreach ((int index, PropertyInfo rate) in RateFit.Properties.Index())
{
    double largestShare = shares.Max(ofScan => ofScan[index]);
    Console.WriteLine($"{rate.Name} = {rate.GetValue(fit.Rates):0.0e0}, // up to {largestShare:P0} of a scan");
}

return 0;
