namespace Spa3G.Worker.Robust;

/// <summary>Seconds on one core for each operation that <see cref="RobustCosts"/> counts.</summary>
/// <param name="Screen">Of the screen and its packing.</param>
/// <param name="Model">Of a pair's p_model, where nothing else is wanted.</param>
/// <param name="Row">Of a pair's p_model, where it stands for all that a kept row has.</param>
/// <param name="Hit">The same for what a hit adds.</param>
public sealed record RobustPrices(double Screen, double Model, double Row, double Hit)
{
    private const double Second = 1e11;

    /// <summary>Round figures that size the blocks and the inflation sample alike on every machine.</summary>
    public static RobustPrices Nominal { get; } = new(1 / Second, 1 / Second, 3 / Second, 3 / Second);
}
