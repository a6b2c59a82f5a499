using System.CommandLine;
using System.Globalization;
using Spa3G.Coordinator.Simulation;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Commands;

/// <summary>The options that simulate and power share. Power takes a list wherever simulate takes one value.</summary>
internal sealed class SimulationOptions(bool lists)
{
    public const int MostSamples = 1_000_000;

    private const string DefaultHeritability = "0.2";
    private const string DefaultShare = "0.5";
    private const string DefaultCoefficients = "0.19,0.19,0.19";

    private readonly Option<string> _model = OptionValues.Text(
        "--model",
        Choices<TraitModelKind>(),
        "How a pair of genes acts on the trait",
        "variance-components"
    );
    private readonly Option<string> _heritability = OptionValues.Text(
        "--heritability",
        lists ? "H2[,H2]" : "H2",
        "The paper's H2: the sum of all tau, over that sum plus sigma2",
        DefaultHeritability
    );

    private readonly Option<string> _share = OptionValues.Text(
        "--interaction-share",
        lists ? "ETA[,ETA]" : "ETA",
        "The paper's eta: tau3 / (tau1 + tau2 + tau3)",
        DefaultShare
    );

    private readonly Option<string[]> _coefficients = new("--coefficients")
    {
        HelpName = "B1,B2,B12",
        Description =
            $"The effects under --model single-snp{(lists ? "; may be repeated" : "")} [default: "
            + $"{DefaultCoefficients}]",
    };

    private readonly Option<string> _errors = OptionValues.Text(
        "--errors",
        Choices<ErrorDistribution>(),
        "The errors' distribution: normal, exponential, or t with 3 df",
        "normal"
    );

    private readonly Option<string> _seed = OptionValues.Text("--seed", "S", "The same seed gives the same files", "1");

    public Option[] Effects => [_model, _heritability, _share, _coefficients];

    public Option ErrorsOption => _errors;

    public static string Choices<T>()
        where T : struct, Enum => string.Join('|', EnumNames.All<T>());

    public static bool Given(ParseResult parsed, Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>Refuses options that would otherwise be ignored in silence.</summary>
    public static void RefuseAny(ParseResult parsed, string reason, params Option[] options)
    {
        if (options.FirstOrDefault(option => Given(parsed, option)) is { } given)
        {
            throw new InputException($"{given.Name} {reason}.");
        }
    }

    public static double Number(Option option, string text, Func<double, bool> allowed, string expected) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && allowed(value)
            ? value + 0.0
            : throw OptionValues.Refuse(option, text, expected);

    public static double BelowOne(Option option, string text) =>
        Number(option, text, value => value is >= 0 and < 1, "at least 0 and below 1");

    public void AddTo(Command command) => Array.ForEach([.. Effects, _errors, _seed], command.Add);

    public ErrorDistribution Errors(ParseResult parsed) => (ErrorDistribution)parsed.Choice(_errors);

    public long Seed(ParseResult parsed) =>
        parsed.GetValue(_seed) is not { } text ? 1
        : long.TryParse(text, CultureInfo.InvariantCulture, out long seed) ? seed
        : throw OptionValues.Refuse(_seed, text, "a whole number");

    /// <summary>One model for each combination of the listed values.</summary>
    public List<TraitModel> Models(ParseResult parsed)
    {
        if ((TraitModelKind)parsed.Choice(_model) == TraitModelKind.SingleSnp)
        {
            RefuseAny(
                parsed,
                "belongs to --model variance-components; single-snp takes --coefficients",
                _heritability,
                _share
            );
            string[] sets = parsed.GetValue(_coefficients) is [_, ..] given ? given : [DefaultCoefficients];
            return ReadCoefficients(string.Join(',', sets));
        }

        RefuseAny(parsed, "needs --model single-snp", _coefficients);
        return
        [
            .. (
                from heritability in Items(parsed.GetValue(_heritability) ?? DefaultHeritability)
                from share in Items(parsed.GetValue(_share) ?? DefaultShare)
                let model = new VarianceComponentModel(
                    BelowOne(_heritability, heritability),
                    Number(_share, share, value => value is >= 0 and <= 1, "from 0 to 1")
                )
                select model.Heritability == 0 ? model.WithoutEffect() : model
            ).Distinct(),
        ];
    }

    private List<TraitModel> ReadCoefficients(string text)
    {
        double[] betas =
        [
            .. text.Split(',')
                .Select(item =>
                    Number(_coefficients, item, beta => Math.Abs(beta) <= 1000, "numbers from -1000 to 1000")
                ),
        ];
        return betas.Length == 3 || (lists && betas.Length % 3 == 0)
            ? [.. betas.Chunk(3).Select(set => new SingleSnpModel(set[0], set[1], set[2])).Distinct()]
            : throw OptionValues.Refuse(_coefficients, text, $"three numbers, such as {DefaultCoefficients}");
    }

    private string[] Items(string text) => lists ? text.Split(',') : [text];
}
