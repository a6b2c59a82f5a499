namespace Spa3G.Shared.Runs;

/// <summary>What --kinship-fit asks for.</summary>
public enum KinshipFit
{
    Auto,
    Matrix,
    Iterative,
}

/// <summary>Which of a study's kinship models are fitted with a matrix. The others are fitted by iteration.</summary>
/// <param name="MostForQuantities">The most samples of a quantitative trait that gets a matrix.</param>
/// <param name="MostForCases">The same for cases and controls.</param>
/// <param name="MostSnps">The most that an iteration uses.</param>
public sealed record KinshipRoute(int MostForQuantities, int MostForCases, int MostSnps)
{
    public bool HasMatrix(int samples, bool hasCases) => samples <= (hasCases ? MostForCases : MostForQuantities);
}
