using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Input.Importing;

/// <summary>
/// The surveys that the tasks of a shared plan, or an earlier try, have left. They are kept by stretches of a file's
/// variants, to which several tasks may have added. For the thread that lists the variants.
/// </summary>
internal sealed class KeptSurveys(KeptWork kept)
{
    private const int StretchVariants = 4096;

    private readonly Dictionary<long, VariantSurvey> _found = [];
    private readonly List<(long Index, VariantSurvey Survey)> _fresh = [];
    private string? _ofFound;
    private string? _ofFresh;

    public VariantSurvey? Find(int file, long index)
    {
        if (NameOf(file, index) is var name && name != _ofFound)
        {
            _ofFound = name;
            _found.Clear();
            foreach (byte[] piece in kept.FindAll(name, bytes => bytes.ToArray()))
            {
                using var reader = new BinaryReader(new MemoryStream(piece));
                while (reader.BaseStream.Position < piece.Length)
                {
                    _found[reader.ReadInt64()] = VariantSurvey.Read(reader);
                }
            }
        }

        return _found.GetValueOrDefault(index);
    }

    public void Add(int file, long index, VariantSurvey survey)
    {
        if (NameOf(file, index) is var name && name != _ofFresh)
        {
            Flush();
            _ofFresh = name;
        }

        _fresh.Add((index, survey));
    }

    public void Flush()
    {
        using var piece = new MemoryStream();
        using var writer = new BinaryWriter(piece);
        foreach ((long index, VariantSurvey survey) in _fresh)
        {
            writer.Write(index);
            survey.Write(writer);
        }

        if (_fresh.Count > 0)
        {
            kept.Keep(_ofFresh!, piece.ToArray());
        }

        _fresh.Clear();
    }

    private static string NameOf(int file, long index) => $"surveys {file} {index / StretchVariants}";
}
