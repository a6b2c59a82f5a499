using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Diagnostics;
using Spa3G.Coordinator.Messages;
using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Machine;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Commands;

/// <summary>From the arguments to an exit code.</summary>
internal static class CommandLine
{
    private const string RootExample =
        "spa3g demo\n"
        + "  spa3g scan --bfile cohort --genes genes.txt --pheno traits.tsv --trait height --screen omnibus --out "
        + "height";

    private static readonly Stopwatch Clock = new();

    public static TimeSpan Elapsed => Clock.Elapsed;

    /// <summary>A name that begins with @ is a name, not a response file.</summary>
    public static ParserConfiguration Parser { get; } =
        new() { ResponseFileTokenReplacer = null, EnablePosixBundling = false };

    /// <summary>The arguments of this process, with those that --config added.</summary>
    public static IReadOnlyList<string> Arguments { get; private set; } = [];

    public static int Run(string[] arguments)
    {
        try
        {
            Clock.Start();
            AddressSpace.Economize();
            StopSignals.Listen();
            SimdWidths.CheckSetting();
            return Invoke(arguments);
        }
        catch (Exception exception)
        {
            StopSignals.YieldToStop();
            return Failure.Of(exception).Report();
        }
    }

    /// <summary>Runs a command, and lets its exceptions through. One command may so run another.</summary>
    public static int Invoke(string[] arguments)
    {
        Func<Subcommand>? named = arguments.Length > 0 ? CommandList.All.GetValueOrDefault(arguments[0]) : null;
        var config = new Option<string>("--config")
        {
            Description = "A TOML file of options, by the same names; the command line wins",
            HelpName = "FILE",
        };
        RootCommand root = Root(named is null ? CommandList.All.Values : [named], config);

        ParseResult parsed = root.Parse(arguments, Parser);
        if (parsed.GetResult(config) is { Tokens: [{ } file] })
        {
            arguments = [arguments[0], .. ConfigFile.Arguments(file.Value, parsed), .. arguments[1..]];
            parsed = root.Parse(arguments, Parser);
        }

        if (parsed.Action is ParseErrorAction)
        {
            if (arguments.Length == 0)
            {
                root.Parse("--help").Invoke(new InvocationConfiguration { Output = Console.Error });
                return ExitCode.BadInput;
            }

            throw new InputException(
                named is null
                    ? $"'{arguments[0]}' is not a command. "
                        + $"The commands are {string.Join(", ", CommandList.All.Keys)}; see `spa3g --help`."
                    : $"{string.Join(" ", parsed.Errors.Select(error => error.Message).Distinct())} "
                        + $"See `spa3g {arguments[0]} --help`."
            );
        }

        Arguments = arguments;
        return parsed.Invoke(
            new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
        );
    }

    private static RootCommand Root(IEnumerable<Func<Subcommand>> commands, Option config)
    {
        var root = new RootCommand("Tests every pair of genes for an effect on a trait, and for interaction.");
        foreach (Option option in root.Options)
        {
            option.Action = option.Action is HelpAction help ? new GroupedHelp(help, RootExample) : new PrintVersion();
        }

        foreach (Func<Subcommand> create in commands)
        {
            Subcommand command = create();
            command.Add(config);
            root.Add(command);
        }

        return root;
    }

    private sealed class PrintVersion : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            parseResult.InvocationConfiguration.Output.WriteLine(Manifest.CurrentProgramVersion);
            return ExitCode.Done;
        }
    }
}
