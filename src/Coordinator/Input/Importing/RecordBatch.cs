using System.Buffers;
using Spa3G.Coordinator.Input.Genotypes;
using Spa3G.Coordinator.Input.Traits;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Importing;

/// <summary>Consecutive variants, encoded for the study file and waiting for their turn to be written.</summary>
/// <param name="masks">Of each sample set, as <see cref="Calls.MaskOf"/> gives them.</param>
internal sealed class RecordBatch(Phenotypes phenotypes, List<ulong[]> masks)
{
    private readonly Calls _analysed = new(phenotypes.Analysed.Length);
    private readonly ArrayBufferWriter<byte> _records = new();
    private readonly List<int> _constantIn = [];

    /// <summary>Under --burden, a variant with at most this minor allele frequency is kept as its carriers.</summary>
    public double? RareUpTo { get; init; }

    public bool KeepsCommon { get; init; } = true;

    public List<Entry> Entries { get; } = [];

    public List<Carrier> Carriers { get; } = [];

    /// <summary>One for each variant that a filter left out.</summary>
    public List<Rejection> Rejections { get; } = [];

    public ReadOnlySpan<byte> Records => _records.WrittenSpan;

    public long MissingCalls { get; private set; }

    /// <summary>For each variant that <see cref="MissingAsReference"/> suspects, the share of missing calls.</summary>
    public List<double> Suspects { get; } = [];

    /// <summary>What was learnt of the variants that are referred to, each with its index in its file.</summary>
    public List<(long Index, VariantSurvey Survey)> Surveys { get; } = [];

    /// <param name="original">Where the genotypes stay; null to copy them.</param>
    public void Add(in Variant variant, Calls inUse, RecordReference? original = null)
    {
        Calls calls = inUse.Pick(inUse.Samples == _analysed.Samples ? null : phenotypes.Analysed, _analysed);
        int missing = calls.CountMissing();
        bool isSuspect = MissingAsReference.Fits(calls, missing);
        if (RareUpTo is not null && TryAddRare(variant, inUse, calls))
        {
            NoteSuspect(isSuspect, missing);
            return;
        }

        var survey = new VariantSurvey(
            KeepsCommon ? Rejection.None : Rejection.Common,
            missing,
            isSuspect,
            ConstantSets(calls)
        );
        if (original is { } reference)
        {
            Span<byte> record = RoomForRecord();
            AddFresh(
                variant,
                survey with
                {
                    Checksum = VariantSurvey.ChecksumOf(record[..calls.Encode(record)]),
                    IsHard = calls.IsHard,
                },
                reference
            );
        }
        else if (Enter(variant, survey))
        {
            _records.Advance(calls.Encode(RoomForRecord()));
        }
    }

    /// <param name="calls">Those of the analysed samples.</param>
    public void AddBurden(in Variant variant, Calls calls)
    {
        if (Enter(variant, new VariantSurvey(Rejection.None, Missing: 0, IsSuspect: false, ConstantSets(calls))))
        {
            _records.Advance(calls.Encode(RoomForRecord()));
        }
    }

    /// <summary>Adds a reference whose survey has just been made.</summary>
    public void AddFresh(in Variant variant, VariantSurvey survey, RecordReference original)
    {
        Surveys.Add((original.Index, survey));
        AddReference(variant, survey, original);
    }

    public void AddReference(in Variant variant, VariantSurvey survey, RecordReference original)
    {
        if (Enter(variant, survey))
        {
            _records.Advance(
                GenotypeRecord.Encode(
                    original with
                    {
                        Checksum = survey.Checksum,
                        IsHard = survey.IsHard,
                    },
                    RoomForRecord()
                )
            );
        }
    }

    public void Clear()
    {
        Entries.Clear();
        Surveys.Clear();
        Rejections.Clear();
        Suspects.Clear();
        Carriers.Clear();
        _records.ResetWrittenCount();
        MissingCalls = 0;
    }

    private Span<byte> RoomForRecord() => _records.GetSpan(GenotypeRecord.LongestLength(_analysed.Samples));

    private int[] ConstantSets(Calls calls)
    {
        _constantIn.Clear();
        for (int set = 0; set < masks.Count; set++)
        {
            if (!calls.Varies(phenotypes.Sets[set].Samples, masks[set]))
            {
                _constantIn.Add(set);
            }
        }

        return [.. _constantIn];
    }

    private void NoteSuspect(bool isSuspect, int missing)
    {
        if (isSuspect)
        {
            Suspects.Add((double)missing / _analysed.Samples);
        }
    }

    // Returns whether the variant's record must follow.
    private bool Enter(in Variant variant, VariantSurvey survey)
    {
        NoteSuspect(survey.IsSuspect, survey.Missing);
        if (survey.Rejection != Rejection.None)
        {
            Rejections.Add(survey.Rejection);
            return false;
        }

        bool varies = survey.ConstantIn.Length < masks.Count;
        MissingCalls += varies ? survey.Missing : 0;
        Entries.Add(varies ? new Entry(variant, _records.WrittenCount, survey.ConstantIn) : new Entry(variant, -1, []));
        return varies;
    }

    private bool TryAddRare(in Variant variant, Calls inUse, Calls analysed)
    {
        int missing = inUse.Tally(out double sum);
        double alleles = 2.0 * Math.Max(1, inUse.Samples - missing);
        double minor = missing == inUse.Samples ? 0 : Math.Min(sum, alleles - sum);
        if (minor / alleles > RareUpTo + VariantFilter.Slack)
        {
            return false;
        }

        int first = Carriers.Count;
        bool countedIsMinor = 2 * sum <= alleles;
        if (minor > 0)
        {
            analysed.FindCarriers(countedIsMinor, Carriers);
        }

        Entries.Add(
            new Entry(variant, -1, [])
            {
                Carriers = minor > 0 ? first..Carriers.Count : null,
                CountedIsMinor = countedIsMinor,
            }
        );
        return true;
    }

    /// <param name="Start">In <see cref="Records"/>; -1 if the variant is rare, or varies in no sample set.</param>
    internal readonly record struct Entry(Variant Variant, int Start, int[] ConstantIn)
    {
        /// <summary>In <see cref="RecordBatch.Carriers"/>; null unless the variant is rare.</summary>
        public Range? Carriers { get; init; }

        public bool CountedIsMinor { get; init; }
    }
}
