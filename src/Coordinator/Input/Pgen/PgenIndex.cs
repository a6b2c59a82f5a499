using Spa3G.Coordinator.Input.Binary;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Pgen;

/// <summary>The header of a .pgen file: each record's type and place, held for one block of variants.</summary>
internal sealed class PgenIndex : IDisposable
{
    public const int BlockVariants = 1 << 16;

    private const int MagicBytes = 3;
    private const int FixedBytes = 12;

    private readonly BinaryFile _header;
    private readonly long _fileLength;
    private readonly int _format;
    private readonly byte _fixedType;
    private readonly long _fixedStart;
    private readonly long _fixedLength;
    private byte[] _types = [];
    private long[] _offsets = [];
    private long _block = -1;

    /// <param name="sampleList">What lists the samples, for messages.</param>
    public PgenIndex(string path, int count, string sampleList)
    {
        int mode = ReadMode(path, out _fileLength);
        _header = new BinaryFile(mode >= 0x20 ? path + ".pgi" : path);
        try
        {
            if (mode == 1)
            {
                HasPlink1Codes = true;
                _fixedStart = MagicBytes;
                _fixedLength = HardCall.Bytes(count);
                Variants = (_fileLength - MagicBytes + _fixedLength - 1) / _fixedLength;
            }
            else
            {
                CheckDimensions(mode, count, sampleList);
                Variants = _header.Number(3, 4);
                _format = (int)_header.Number(11, 1);
            }

            if (mode is >= 2 and <= 4)
            {
                // Calls alone, with a dosage for every sample, or with its phase too.
                byte[] types = [0, 0x40, 0xc0];
                _fixedType = types[mode - 2];
                _fixedStart = FixedBytes + FlagBytes(Variants);
                _fixedLength = HardCall.Bytes(count) + 2L * count * (mode - 2);
            }

            _header.Require(_fixedStart, Variants * _fixedLength);
        }
        catch
        {
            _header.Dispose();
            throw;
        }
    }

    public long Variants { get; }

    /// <summary>Whether the file is a .bed by another name.</summary>
    public bool HasPlink1Codes { get; }

    public (PgenRecordType Type, long Offset, long Length) this[long variant]
    {
        get
        {
            if (_fixedLength > 0)
            {
                return (new PgenRecordType(_fixedType), _fixedStart + variant * _fixedLength, _fixedLength);
            }

            if (variant / BlockVariants != _block)
            {
                Load(variant / BlockVariants);
            }

            int i = (int)(variant % BlockVariants);
            return (new PgenRecordType(_types[i]), _offsets[i], _offsets[i + 1] - _offsets[i]);
        }
    }

    private bool HasHalfByteTypes => (_format & 4) == 0;

    private int LengthBytes => 1 + (_format & 3);

    public void Dispose() => _header.Dispose();

    private static int ReadMode(string path, out long length)
    {
        using var file = new BinaryFile(path);
        length = file.Length;
        if (length < MagicBytes || file.Read(0, MagicBytes) is not [0x6c, 0x1b, var mode])
        {
            throw new InputException($"{path} does not start as a .pgen does. It is truncated, or of another format.");
        }

        return mode is 1 or 2 or 3 or 4 or 0x10 or 0x11 or 0x20 or 0x21
            ? mode
            : throw new InputException(
                $"{path}, byte 2: storage mode {mode} is unknown. Write the file again with plink2 --make-pgen."
            );
    }

    private void CheckDimensions(int mode, int samples, string sampleList)
    {
        if (mode >= 0x20 && _header.Number(0, MagicBytes) != (0x1b6c | ((mode + 0x10) << 16)))
        {
            throw _header.Damaged(0, "this is not the index of a .pgen");
        }

        long count = _header.Number(7, 4);
        if (count != samples)
        {
            throw new InputException(
                $"{_header.Path} has {Phrase.Count(count, "sample")}, but {sampleList} lists "
                    + $"{Phrase.Number(samples)}. They do not belong together; copy them again."
            );
        }

        if ((_header.Number(11, 1) & 8) != 0)
        {
            throw _header.Damaged(11, "the index has a form that the specification does not define");
        }
    }

    private long TypeBytes(long variants) => HasHalfByteTypes ? (variants + 1) / 2 : variants;

    /// <summary>The marks of provisional reference alleles, which are passed over.</summary>
    private long FlagBytes(long variants) => _format >> 6 == 3 ? (variants + 7) / 8 : 0;

    /// <summary>Of the types, lengths, allele counts and marks of the first variants.</summary>
    private long IndexBytes(long variants) =>
        TypeBytes(variants) + variants * (LengthBytes + ((_format >> 4) & 3)) + FlagBytes(variants);

    private void Load(long block)
    {
        long blocks = (Variants + BlockVariants - 1) / BlockVariants;
        int count = (int)Math.Min(BlockVariants, Variants - block * BlockVariants);
        long start = FixedBytes + sizeof(long) * blocks + IndexBytes(block * BlockVariants);
        long offset = _header.Number(FixedBytes + sizeof(long) * block, sizeof(long));
        var cursor = new ByteCursor(_header.Read(start, IndexBytes(count)));
        ReadOnlySpan<byte> types = cursor.Take((int)TypeBytes(count));
        if (_types.Length < count)
        {
            _types = new byte[count];
            _offsets = new long[count + 1];
        }

        _offsets[0] = offset;
        for (int i = 0; i < count; i++)
        {
            _types[i] = HasHalfByteTypes ? (byte)((types[i / 2] >> (i % 2 * 4)) & 15) : types[i];
            _offsets[i + 1] = _offsets[i] + cursor.TakeNumber(LengthBytes);
        }

        if (offset < MagicBytes || offset > _fileLength || _offsets[count] > _fileLength)
        {
            throw _header.Damaged(start, $"the index puts records past the end of the .pgen, at byte {_fileLength}");
        }

        _block = block;
    }
}
