using System.CommandLine;
using System.Globalization;
using Spa3G.Shared.Failures;
using Tomlyn;
using Tomlyn.Model;
using Tomlyn.Parsing;

namespace Spa3G.Coordinator.Commands;

/// <summary>
/// Turns a TOML file into arguments. A key at the top serves every command that has the option, so that one file
/// describes a whole run; a table named after a command serves that command alone, and wins over the top.
/// </summary>
internal static class ConfigFile
{
    // Giving one of a group on the command line overrides the whole group in the file.
    private static readonly string[][] Alternatives =
    [
        ["--bfile", "--pfile", "--fam", "--bim", "--bgen", "--sample", "--ped", "--vcf", "--geno-table", "--cross"],
        ["--trait", "--all-traits"],
        ["--pairs", "--focus-genes", "--focus-snps"],
        ["--blas", "--blas-library"],
        ["--tasks", "--ranks"],
    ];

    public static List<string> Arguments(string path, ParseResult commandLine)
    {
        Command command = commandLine.CommandResult.Command;
        TomlTable file = Read(path);
        var values = new Dictionary<string, object>();
        foreach ((string key, object value) in file.OrderBy(entry => entry.Value is TomlTable))
        {
            if (value is not TomlTable table)
            {
                RequireOption(path, key, CommandList.All.Values, "any command");
                // At the top, these are the shares of the scan.
                if (command.Name is not ("plan" or "gxe" or "hubs") || key is not ("task" or "tasks"))
                {
                    values[OptionName(key)] = value;
                }

                continue;
            }

            Func<Subcommand> owner = CommandList.All.GetValueOrDefault(key)
                ?? throw new InputException(
                    $"{path}: the table [{key}] is not named after a command. "
                        + $"Put its keys at the top, or under one of: {string.Join(", ", CommandList.All.Keys)}."
                );
            foreach ((string innerKey, object innerValue) in table)
            {
                RequireOption(path, innerKey, [owner], $"spa3g {key}");
                if (key == command.Name)
                {
                    values[OptionName(innerKey)] = innerValue;
                }
            }
        }

        HashSet<string> given =
        [
            .. command
                .Options.Where(option => commandLine.GetResult(option) is { Implicit: false })
                .Select(option => option.Name),
        ];
        given.UnionWith([.. Alternatives.Where(given.Overlaps).SelectMany(group => group)]);
        return
        [
            .. command
                .Options.Where(option => values.ContainsKey(option.Name) && !given.Contains(option.Name))
                .SelectMany(option => Tokens(path, option, values[option.Name])),
        ];
    }

    private static TomlTable Read(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException($"--config {path}: there is no such file.");
        }

        try
        {
            // The serializer alone would let the last of two equal keys win.
            string text = File.ReadAllText(path);
            SyntaxParser.ParseStrict(text, path);
            return TomlSerializer.Deserialize<TomlTable>(text)!;
        }
        catch (TomlException failure)
        {
            throw new InputException($"{path} is not valid TOML: {failure.Message.Trim()}", failure);
        }
    }

    private static string OptionName(string key) => "--" + key.Replace('_', '-');

    private static void RequireOption(string path, string key, IEnumerable<Func<Subcommand>> commands, string whose)
    {
        if (!commands.Any(create => create().Options.Any(option => option.Name == OptionName(key))))
        {
            throw new InputException(
                $"{path}: '{key}' is not an option of {whose}. Keys are the options' names without the leading dashes."
            );
        }
    }

    private static IEnumerable<string> Tokens(string path, Option option, object value)
    {
        if (option.ValueType == typeof(bool))
        {
            return value is bool set
                ? (set ? [$"{option.Name}=true"] : [])
                : throw new InputException($"{path}: '{option.Name[2..]}' must be true or false.");
        }

        string[] texts = value is TomlArray array ? [.. array.Select(Text)] : [Text(value)];
        return option.Arity.MaximumNumberOfValues > 1 || texts.Length == 0
            ? texts.SelectMany(text => new[] { option.Name, text })
            : [option.Name, string.Join(',', texts)];

        string Text(object? item) =>
            item switch
            {
                string text => text,
                long or double => Convert.ToString(item, CultureInfo.InvariantCulture)!,
                _ => throw new InputException($"{path}: '{option.Name[2..]}' must be a number or text in quotes."),
            };
    }
}
