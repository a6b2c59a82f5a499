using System.CommandLine;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.ComponentScan;
using Spa3G.Worker.Deciding;

namespace Spa3G.Coordinator.Commands;

/// <summary>What plan and scan share: the inputs, the statistical options and --out.</summary>
internal sealed class RunOptionSet
{
    private readonly InputOptionSet _inputs = new();
    private readonly ScanOptionSet _statistics = new();
    private readonly Option<string> _folder = OptionValues.Text(
        "--out",
        "DIR",
        "The run's folder: new, empty, or this run's own, to resume it (required)"
    );
    private readonly Option<bool> _share = new("--share-with-group")
    {
        Description = "Let the folder's group read the prepared genotypes and traits, and continue the run",
    };

    private readonly Option<bool> _overwrite = new("--overwrite")
    {
        Description = "Replace another run in --out. Only that run's own files are removed, and the same run resumes",
    };

    private Option[] _defining = [];

    public static RunRequest Read(SavedRequest saved, string folder)
    {
        var options = new RunOptionSet();
        var command = new Command("plan");
        string[] arguments = [.. saved.Arguments, options._folder.Name, folder];
        options.AddTo(command);
        return options.Read(command.Parse(arguments, CommandLine.Parser)) with
        {
            CommandLine = [command.Name, .. arguments],
        };
    }

    public void AddTo(Command command)
    {
        command.Add(_folder);
        command.Add(_overwrite);
        int first = command.Options.Count;
        command.Add(_share);
        _inputs.AddTo(command);
        _statistics.AddTo(command);
        _defining = [.. command.Options.Skip(first)];
    }

    public bool HasFolder(ParseResult parsed) => parsed.GetValue(_folder) is not null;

    public RunRequest Read(ParseResult parsed)
    {
        InputOptions input = _inputs.Read(parsed);
        ScanSettings settings = _statistics.Read(parsed, input.KinshipSource);
        DecidingTest test = DecidingTests.Of(settings.Screen);
        if (input.KinshipFit == KinshipFit.Iterative && test is not ComponentTest)
        {
            throw new InputException(
                $"--kinship-fit iterative needs --screen omnibus or robust. --screen {test.Name} works on the matrix."
            );
        }

        return new RunRequest(
            parsed.GetValue(_folder) is { Length: > 0 } path
                ? path
                : throw new InputException("--out is required: name a folder for the run and its results."),
            input with
            {
                KeepsUnpairedGenes = test.NeedsAllGenes,
                TwoValuedTraits = test.FitsCases ? TwoValuedTraits.Cases : TwoValuedTraits.Numbers,
            },
            settings with
            {
                HasPairList = input.Pairs is not null,
                KinshipFit = input.KinshipFit,
                VarianceRatio = input.VarianceRatio,
            },
            [
                .. input.Settings().Select(setting => new RunOption($"--{setting.Name}", setting.Value)),
                .. _statistics.Describe(settings),
            ],
            CommandLine.Arguments
        )
        {
            SharesWithGroup = parsed.GetValue(_share),
            Overwrites = parsed.GetValue(_overwrite),
            NamesScreen = _statistics.NamesScreen(parsed),
            Arguments = [.. _defining.SelectMany(parsed.WordsOf)],
        };
    }
}
