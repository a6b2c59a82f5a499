using Spa3G.Coordinator.Input.Binary;
using Spa3G.Coordinator.Input.Genotypes;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Importing;

/// <summary>One thread's buffers for turning a file's records into those of the study.</summary>
/// <param name="pick">Where the file has the samples in use; null if it has just those.</param>
internal sealed class BatchDecoder(ISeekableGenotypeFile file, int[]? pick, VariantFilter filter, RecordBatch batch)
    : IDisposable
{
    private readonly IRecordReader _reader = file.OpenReader();
    private readonly Calls _calls = new(file.Samples.Ids.Count);
    private readonly Calls _inUse = new(pick?.Length ?? 0);

    /// <summary>The file's place among the originals; null if its genotypes are copied.</summary>
    public int? Original { get; init; }

    /// <summary>A variant that has a survey is not read.</summary>
    public List<(Variant Variant, RecordPlace Place, VariantSurvey? Survey)> Waiting { get; } = [];

    public RecordBatch Decode()
    {
        foreach ((Variant variant, RecordPlace place, VariantSurvey? survey) in Waiting)
        {
            RecordReference? original = Original is { } index
                ? new(index, place.Index, place.Alleles, place.Offset, place.Length, Checksum: 0, IsHard: false)
                : null;
            if (survey is not null)
            {
                batch.AddReference(variant, survey, original!.Value);
                continue;
            }

            _reader.Read(place, _calls);
            Calls picked = _calls.Pick(pick, _inUse);
            Rejection rejection = filter.Judge(picked);
            if (rejection == Rejection.None)
            {
                batch.Add(variant, picked, original);
            }
            else if (original is not null)
            {
                batch.AddFresh(variant, new VariantSurvey(rejection, Missing: 0, IsSuspect: false, []), original.Value);
            }
            else
            {
                batch.Rejections.Add(rejection);
            }
        }

        Waiting.Clear();
        return batch;
    }

    public void Dispose() => _reader.Dispose();
}
