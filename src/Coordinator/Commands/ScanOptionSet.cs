using System.CommandLine;
using System.Globalization;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.Deciding;

namespace Spa3G.Coordinator.Commands;

/// <summary>The statistical options: the one place that checks their values, from the command line or a file.</summary>
internal sealed class ScanOptionSet
{
    private static readonly ScanSettings Defaults = new();

    private readonly Option<string> _screen = OptionValues.Text(
        "--screen",
        string.Join('|', DecidingTests.All.Select(test => test.Name)),
        "The test that every pair gets. Choose omnibus to find interactions in real data; "
            + "the default is the paper's test of any genetic effect",
        DecidingTests.All[0].Name
    );
    private readonly Option<string> _keepP = OptionValues.Text(
        "--keep-p",
        "P",
        "Keep the pairs whose p-value in the chosen test is at most P",
        "1 up to 100,000 pairs, else 1e-4; robust: 1 up to 1,000, else the larger of 1e-4 and 100 alpha / pairs; "
            + "omnibus: likewise with 1e-5"
    );
    private readonly Option<string> _alpha = AlphaOption();
    private readonly Option<string> _followUpP = OptionValues.Text(
        "--follow-up-p",
        "P",
        "Follow up, as hits, the pairs whose p-value in the chosen test is at most P; 0 turns that off",
        "alpha / pairs; omnibus: each pair's threshold"
    );
    private readonly Option<string> _permutations = OptionValues.Text(
        "--permutations",
        "N",
        "Permutations of each trait, for an empirical threshold",
        $"{Defaults.Permutations}"
    );
    private readonly Option<string> _seed = OptionValues.Text(
        "--seed",
        "S",
        "Seeds the permutations, and the sample of pairs behind the inflation",
        $"{Defaults.Seed}"
    );
    private readonly Option<string> _blockGenes = OptionValues.Text(
        "--block-genes",
        "N",
        "Genes on a block's side",
        "chosen by cost"
    );
    private readonly Option<bool> _exhaustive = new("--exhaustive")
    {
        Description = "Under --screen omnibus, test every pair with no first pass: far slower, and loses none",
    };

    public static Option<string> AlphaOption() =>
        OptionValues.Text("--alpha", "A", "The family-wise error rate", $"{Defaults.Alpha}");

    public void AddTo(Command command)
    {
        foreach (
            Option option in (Option[])
                [_screen, _keepP, _alpha, _followUpP, _permutations, _seed, _blockGenes, _exhaustive]
        )
        {
            command.Add(option);
        }
    }

    public bool NamesScreen(ParseResult parsed) => parsed.GetValue(_screen) is not null;

    /// <summary>Refuses the options that the chosen test cannot take, before any file is opened.</summary>
    public ScanSettings Read(ParseResult parsed, KinshipSource kinship)
    {
        ScanSettings settings = ReadValues(parsed, kinship);
        DecidingTest test = DecidingTests.Of(settings.Screen);
        if (settings.Exhaustive && !test.ScreenMayLose)
        {
            throw new InputException(
                $"--exhaustive needs --screen omnibus. --screen {test.Name} loses no pair as it is."
            );
        }

        return test.Refusal(settings) is { } reason ? throw new InputException(reason) : settings;
    }

    private ScanSettings ReadValues(ParseResult parsed, KinshipSource kinship) =>
        new()
        {
            Screen = DecidingTests.All[parsed.Choice(_screen)].Kind,
            KeepP = parsed.Probability(_keepP, allowZero: true),
            Alpha = parsed.Probability(_alpha, allowZero: false) ?? Defaults.Alpha,
            FollowUpP = parsed.Probability(_followUpP, allowZero: true),
            Kinship = kinship,
            Permutations = parsed.Integer(_permutations, least: 0, most: 1_000_000) ?? Defaults.Permutations,
            Seed =
                parsed.GetValue(_seed) is not { } text ? Defaults.Seed
                : long.TryParse(text, CultureInfo.InvariantCulture, out long value) ? value
                : throw OptionValues.Refuse(_seed, text, "a whole number"),
            BlockGenes = parsed.Integer(_blockGenes, least: 1),
            Exhaustive = parsed.GetValue(_exhaustive),
        };

    /// <summary>As the manifest keeps them. Those left to depend on the study are left out.</summary>
    public IEnumerable<RunOption> Describe(ScanSettings settings) =>
        new RunOption[]
        {
            new(_screen.Name, DecidingTests.Of(settings.Screen).Name),
            new(_keepP.Name, $"{settings.KeepP}"),
            new(_alpha.Name, $"{settings.Alpha}"),
            new(_followUpP.Name, $"{settings.FollowUpP}"),
            new("--kinship", settings.Kinship == KinshipSource.Auto ? "auto" : ""),
            new(_permutations.Name, $"{settings.Permutations}"),
            new(_seed.Name, $"{settings.Seed}"),
            new(_blockGenes.Name, $"{settings.BlockGenes}"),
            new(_exhaustive.Name, settings.Exhaustive ? "true" : ""),
        }.Where(option => option.Value.Length > 0);
}
