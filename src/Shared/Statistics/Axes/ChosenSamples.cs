using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Axes;

/// <summary>Some of a cohort's samples, at which axes are wanted without the others.</summary>
public sealed class ChosenSamples
{
    /// <param name="places">Ascending, in the cohort.</param>
    public ChosenSamples(AxesCohort cohort, int[] places)
    {
        Cohort = cohort;
        Places = places;
        InStudy = Array.ConvertAll(places, place => cohort.Set.Samples[place]);
        Covariates = new Matrix(cohort.Covariates.Rows, places.Length);
        Pick(cohort.Covariates, firstPlace: 0, Covariates);
    }

    internal AxesCohort Cohort { get; }

    internal int[] Places { get; }

    internal int[] InStudy { get; }

    internal Matrix Covariates { get; }

    internal int CountBefore(int place)
    {
        int found = Array.BinarySearch(Places, place);
        return found < 0 ? ~found : found;
    }

    /// <summary>
    /// Fills in the target's columns for the chosen samples from a place on, where the source starts.
    /// </summary>
    internal void Pick(Matrix source, int firstPlace, Matrix target)
    {
        int first = CountBefore(firstPlace);
        for (int row = 0; row < source.Rows; row++)
        {
            for (int column = first; column < Places.Length; column++)
            {
                target[row, column] = source[row, Places[column] - firstPlace];
            }
        }
    }
}
