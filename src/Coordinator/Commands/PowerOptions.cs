using System.CommandLine;
using Spa3G.Coordinator.Simulation;
using Spa3G.Coordinator.Simulation.Power;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Commands;

/// <summary>
/// From the options of power to its studies. A preset fixes the trait models; the other options override it.
/// </summary>
internal sealed class PowerOptions
{
    private const int FewestSamples = 10;
    private const long MostStoredPValues = 50_000_000;

    private readonly Option<string> _preset = OptionValues.Text(
        "--preset",
        SimulationOptions.Choices<Preset>(),
        "One of the paper's three studies, or all of them"
    );
    private readonly Option<string> _samples = OptionValues.Text("--samples", "N[,N]", "Sample sizes", "200,500,1000");
    private readonly Option<string> _snps = OptionValues.Text(
        "--snps-per-gene",
        "L",
        "SNPs in each gene; a lone SNP has MAF 0.3",
        "10"
    );
    private readonly SimulationOptions _trait = new(lists: true);
    private readonly Option<string> _transform = OptionValues.Text(
        "--transform",
        "none|inverse-normal",
        "Replace each trait by the normal quantiles of its ranks",
        "none"
    );
    private readonly Option<string> _alpha = OptionValues.Text(
        "--alpha",
        "A[,A]",
        "Levels of a single test; for a scan, 0.05 over its number of pairs",
        "0.05"
    );
    private readonly Option<string> _tests = OptionValues.Text(
        "--tests",
        "T[,T]",
        $"Any of {string.Join(", ", EnumNames.All<TestKind>())}",
        "overall,interaction"
    );
    private readonly Option<string> _methods = OptionValues.Text(
        "--methods",
        "M[,M]",
        $"Any of {string.Join(", ", EnumNames.All<Method>())}, or all",
        "all but robust and omnibus"
    );
    private readonly Option<string> _replicates = OptionValues.Text(
        "--replicates",
        "R",
        "Traits in each cell of the grid",
        "1000"
    );
    private readonly Option<string> _traitsPerPair = OptionValues.Text(
        "--traits-per-pair",
        "T",
        "Replicates that share a pair of genes, which is faster",
        "1"
    );
    private readonly Option<bool> _equalSize = new("--equal-size")
    {
        Description = "Also give the power at the critical value that makes each method's true size alpha",
    };

    public void AddTo(Command command)
    {
        Array.ForEach<Option>([_preset, _samples, _snps], command.Add);
        _trait.AddTo(command);
        Array.ForEach<Option>(
            [_transform, _alpha, _tests, _methods, _replicates, _traitsPerPair, _equalSize],
            command.Add
        );
    }

    public List<PowerStudy> Read(ParseResult parsed)
    {
        if (parsed.GetValue(_preset) is null)
        {
            return [Override(new PowerStudy("power", [200, 500, 1000], _trait.Models(parsed)), parsed)];
        }

        SimulationOptions.RefuseAny(parsed, "cannot go with --preset, which fixes the trait models", _trait.Effects);
        return [.. Presets.Studies((Preset)parsed.Choice(_preset)).Select(study => Override(study, parsed))];
    }

    private PowerStudy Override(PowerStudy study, ParseResult parsed)
    {
        study = study with
        {
            Samples = List(parsed, _samples, SampleSize) ?? study.Samples,
            SnpsPerGene = parsed.Integer(_snps, 1, 200) ?? study.SnpsPerGene,
            Errors = _trait.Errors(parsed),
            RankTransform = parsed.Choice(_transform) == 1,
            Alphas = List(parsed, _alpha, item =>
                SimulationOptions.Number(_alpha, item, alpha => alpha is > 0 and < 1, "above 0 and below 1")
            ) ?? study.Alphas,
            Tests = Names<TestKind>(parsed, _tests) ?? study.Tests,
            Methods = Names<Method>(parsed, _methods) ?? study.Methods,
            Replicates = parsed.Integer(_replicates, 1, 1_000_000_000) ?? study.Replicates,
            TraitsPerPair = parsed.Integer(_traitsPerPair, 1, 100_000) ?? study.TraitsPerPair,
            EqualSize = parsed.GetValue(_equalSize),
            Seed = _trait.Seed(parsed),
        };
        if (study.Tests.Any(test => !study.Methods.Any(method => PowerStudy.Offers(method, test))))
        {
            bool chosen = parsed.GetValue(_tests) is not null;
            study = chosen
                ? throw new InputException(
                    "The methods robust and omnibus test the interaction alone. "
                        + "Give --tests interaction, or add a method."
                )
                : study with
                {
                    Tests = [TestKind.Interaction],
                };
        }

        long stored = (long)study.Replicates * study.SimulatedModels().Count * study.Methods.Count * study.Tests.Count;
        return study.EqualSize && stored > MostStoredPValues
            ? throw new InputException(
                $"--equal-size would keep {stored:N0} p-values in memory, "
                    + $"and the limit is {MostStoredPValues:N0}. Lower --replicates, or split the grid."
            )
            : study;
    }

    private int SampleSize(string text) =>
        (int)
            SimulationOptions.Number(
                _samples,
                text,
                n => double.IsInteger(n) && n is >= FewestSamples and <= SimulationOptions.MostSamples,
                $"whole numbers from {FewestSamples} to {SimulationOptions.MostSamples}"
            );

    private static T[]? List<T>(ParseResult parsed, Option<string> option, Func<string, T> read) =>
        parsed.GetValue(option)?.Split(',').Select(read).Distinct().ToArray();

    private static T[]? Names<T>(ParseResult parsed, Option<string> option)
        where T : struct, Enum =>
        parsed.GetValue(option) == "all"
            ? Enum.GetValues<T>()
            : List(parsed, option, name =>
                EnumNames.All<T>().Contains(name)
                    ? EnumNames.Parse<T>(name)
                    : throw OptionValues.Refuse(option, name, $"all, or any of {string.Join(", ", EnumNames.All<T>())}")
            );
}
