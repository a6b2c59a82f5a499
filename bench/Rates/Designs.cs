namespace Spa3G.Calibration;

/// <summary>
/// Scans of a few seconds each, such that every rate decides much of the time of some. None has the data or the size of
/// a row of the other benchmarks, which are kept to judge the result.
/// </summary>
internal static class Designs
{
    private const string Few = "--keep-p 1e-5";
    private const string Every = "--keep-p 1 --follow-up-p 0";
    private const string Hits = "--follow-up-p 1";
    private const string Interaction = "--screen interaction --keep-p 3e-5";
    private const string Robust = "--screen robust";
    private const string RobustEvery = $"{Robust} {Every}";
    private const string RobustHits = $"{Robust} {Hits}";

    public static Design[] All =>
        [.. Files, .. Screens, .. Spectra, .. StageTwo, .. Related, .. Interactions, .. Axes, .. Models];

    private static Design[] Files =>
        [
            new(200, 10, 3, Few),
            new(400, 30, 2, Every),
            new(300, 15, 4, Robust),
            new(100, 120, 1, Few) { Stripes = 40 },
            new(120, 90, 2, Robust) { Stripes = 45 },
            new(60, 1100, 1, Every),
            new(90, 100, 1, Every) { Traits = 120 },
            new(80, 500, 1, RobustEvery),
            new(150, 12, 2, Few) { Traits = 2500, Stripes = 2 },
            new(170, 8, 2, $"{Robust} {Few}") { Traits = 1500, Stripes = 2 },
        ];

    private static Design[] Screens =>
        [
            new(130, 3000, 1, "--keep-p 1e-7") { Traits = 70 },
            new(250, 2500, 3, $"{Few} --permutations 40"),
            new(1200, 2500, 11, Few),
            new(3000, 900, 27, Few),
            new(12_000, 700, 14, Few),
            new(30_000, 400, 12, Few),
            new(70_000, 240, 8, Few) { Stripes = 8 },
            new(8000, 120, 9, Few) { Traits = 60, Stripes = 8 },
            new(40_000, 500, 2, Few),
            new(20_000, 60, 45, Few),
            new(7000, 900, 12, Few) { Covariates = 14 },
            new(900, 1500, 9, "--keep-p 3e-3"),
            new(2500, 600, 16, "--keep-p 2e-3"),
            new(180, 1500, 3, "--keep-p 3e-2"),
        ];

    private static Design[] Spectra =>
        [
            new(140, 500, 3, Every),
            new(600, 200, 7, Every),
            new(2500, 60, 16, Every),
            new(900, 15, 36, Every),
            new(300, 25, 90, Every),
            new(700, 100, 9, Every) { Dosages = true },
            new(20_000, 170, 3, Every),
            new(16_000, 110, 4, Every) { Covariates = 14 },
            new(500, 100, 6, Every) { Traits = 60 },
            new(9000, 60, 5, Every) { Traits = 50 },
            new(160, 70, 2, Few) { Traits = 900, Stripes = 2 },
            new(320, 70, 7, Few) { Traits = 300, Stripes = 2 },
            new(450, 600, 4, $"--screen paper {Few}"),
        ];

    private static Design[] StageTwo =>
        [
            new(110, 170, 2, Hits),
            new(700, 70, 6, Hits),
            new(1500, 20, 15, Hits),
            new(280, 10, 70, Hits),
            new(25_000, 50, 3, Hits),
            new(4000, 50, 5, Hits) { Covariates = 9 },
            new(3000, 50, 2, Hits) { Dosages = true },
            new(800, 1200, 5, Few) { MainEffects = 4 },
            new(550, 300, 10, Few) { MainEffects = 2, Dosages = true },
        ];

    private static Design[] Related =>
        [
            new(700, 400, 5, "--kinship auto --keep-p 1e-2"),
            new(1300, 70, 4, $"--kinship auto {Every}"),
            new(2600, 300, 6, $"--kinship auto {Few}"),
            new(500, 200, 8, $"--kinship auto {Few}") { Traits = 8 },
        ];

    private static Design[] Interactions =>
        [
            new(170, 2000, 2, Interaction),
            new(140, 3000, 1, Interaction),
            new(400, 2400, 1, Interaction),
            new(190, 1200, 5, Interaction),
            new(260, 250, 12, Interaction),
            new(650, 120, 24, Interaction),
            new(800, 1100, 5, Interaction),
            new(2200, 400, 12, Interaction),
            new(9000, 350, 8, Interaction),
            new(3500, 150, 26, Interaction),
            new(16_000, 100, 14, Interaction),
            new(1000, 400, 4, Interaction) { Traits = 12 },
            new(600, 150, 14, Interaction) { Traits = 40 },
            new(150, 500, 2, Interaction) { Traits = 100 },
        ];

    private static Design[] Axes =>
        [
            new(220, 4000, 3, $"{Robust} {Few}") { Traits = 20 },
            new(1500, 4000, 15, Robust),
            new(7000, 2000, 25, Robust),
            new(25_000, 900, 12, Robust),
            new(3000, 300, 10, Robust) { Traits = 12 },
            new(1100, 80, 9, $"{Robust} {Few}") { Traits = 100 },
            new(2000, 600, 10, $"{Robust} --permutations 60"),
            new(18_000, 100, 10, $"{Robust} --permutations 100") { Stripes = 8 },
            new(60_000, 400, 9, Robust),
            new(150_000, 170, 6, Robust),
            new(90_000, 260, 6, Robust) { Copies = 6 },
        ];

    private static Design[] Models =>
        [
            new(250, 220, 10, RobustEvery),
            new(2000, 120, 20, RobustEvery),
            new(15_000, 50, 12, RobustEvery),
            new(6000, 60, 15, RobustEvery) { Covariates = 15 },
            new(4000, 400, 14, $"{Robust} --keep-p 2e-2") { MainEffects = 25 },
            new(1200, 20, 60, RobustEvery),
            new(600, 110, 8, RobustEvery) { Copies = 25 },
            new(14_000, 50, 6, RobustEvery) { Copies = 25 },
            new(900, 70, 8, RobustEvery) { Copies = 16, Dosages = true },
            new(6000, 70, 6, RobustEvery) { Copies = 4, Dosages = true },
            new(1500, 100, 12, RobustEvery) { Cases = true },
            new(12_000, 300, 10, Robust) { Cases = true, Covariates = 6 },
            new(200, 40, 8, RobustHits) { Copies = 16 },
            new(5000, 30, 8, RobustHits) { Copies = 5, Covariates = 5 },
            new(150, 150, 8, RobustHits),
        ];
}
