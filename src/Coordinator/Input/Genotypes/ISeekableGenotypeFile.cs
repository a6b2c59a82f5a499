using Spa3G.Coordinator.Input.Binary;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genotypes;

/// <summary>A file whose records can be decoded later, and on other threads.</summary>
internal interface ISeekableGenotypeFile : IGenotypeFile
{
    OriginalFormat Format { get; }

    /// <summary>Of the variant that <see cref="IGenotypeFile.Variants"/> gave last.</summary>
    RecordPlace Place { get; }

    IRecordReader OpenReader();
}

/// <summary>For one thread at a time.</summary>
internal interface IRecordReader : IDisposable
{
    void Read(in RecordPlace place, Calls calls);
}
