using Parquet;
using Parquet.Schema;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Runs;

/// <summary>Turns rows into Parquet columns, one row group at a time.</summary>
internal sealed class ShardWriter(PairRow[] rows, Study study, IReadOnlyList<PairColumn> columns)
{
    // A group stays in the processor's cache while its columns are drawn from it.
    private const int GroupRows = 1 << 13;

    private readonly ShardNames _names = ShardNames.Of(study);
    private readonly ReadOnlyMemory<char>[] _texts = new ReadOnlyMemory<char>[Math.Min(rows.Length, GroupRows)];
    private readonly int[] _integers = new int[Math.Min(rows.Length, GroupRows)];
    private readonly double[] _numbers = new double[Math.Min(rows.Length, GroupRows)];

    // 1 for each row that has a value, and 0 for NA.
    private readonly int[] _defined = new int[Math.Min(rows.Length, GroupRows)];

    public void Write(Stream stream, IReadOnlyList<TraitSample> samples, ShardStamp stamp)
    {
        var options = new ParquetOptions { CompressionMethod = CompressionMethod.Snappy };
        foreach (NameColumn column in columns.OfType<NameColumn>())
        {
            options.ColumnEncodingHints[column.ShardName] = EncodingHint.Dictionary;
        }

        DataField[] fields = [.. columns.Select(FieldOf)];
        ParquetWriter file = ParquetWriter
            .CreateAsync(new ParquetSchema(fields), new SynchronousStream(stream), options)
            .GetAwaiter()
            .GetResult();
        file.CustomMetadata = new Dictionary<string, string>
        {
            [ShardSamples.Key] = ShardSamples.Encode(samples),
            [ShardRules.Key] = ShardRules.Current,
            [ShardStamp.Key] = stamp.UnsealedText,
        };
        for (int start = 0; start < rows.Length; start += GroupRows)
        {
            using ParquetRowGroupWriter group = file.CreateRowGroup();
            ReadOnlySpan<PairRow> part = rows.AsSpan(start, Math.Min(GroupRows, rows.Length - start));
            for (int column = 0; column < fields.Length; column++)
            {
                WriteColumn(group, fields[column], columns[column], part);
            }
        }

        file.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    private static DataField FieldOf(PairColumn column)
    {
        Type type = column switch
        {
            NameColumn => typeof(string),
            CountColumn => typeof(int),
            _ => typeof(double),
        };
        return new DataField(column.ShardName, type, column.Optional);
    }

    private void WriteColumn(
        ParquetRowGroupWriter group,
        DataField field,
        PairColumn column,
        ReadOnlySpan<PairRow> part
    )
    {
        switch (column)
        {
            case NameColumn names:
                Write(group, field, Draw(names, part), part.Length);
                break;
            case CountColumn counts:
                Write(group, field, Draw(counts, part), part.Length);
                break;
            case NumberColumn numbers:
                Write(group, field, Draw(numbers, part), part.Length);
                break;
        }
    }

    private ReadOnlyMemory<ReadOnlyMemory<char>> Draw(NameColumn column, ReadOnlySpan<PairRow> part)
    {
        string?[] names = _names.Names(column);
        int present = 0;
        for (int i = 0; i < part.Length; i++)
        {
            string? name = names[column.Read(part[i])];
            _texts[present] = name.AsMemory();
            _defined[i] = name is null ? 0 : 1;
            present += _defined[i];
        }

        return _texts.AsMemory(0, present);
    }

    private ReadOnlyMemory<int> Draw(CountColumn column, ReadOnlySpan<PairRow> part)
    {
        int present = 0;
        for (int i = 0; i < part.Length; i++)
        {
            _integers[present] = column.Read(part[i]);
            _defined[i] = _integers[present] < 0 ? 0 : 1;
            present += _defined[i];
        }

        return _integers.AsMemory(0, present);
    }

    private ReadOnlyMemory<double> Draw(NumberColumn column, ReadOnlySpan<PairRow> part)
    {
        int present = 0;
        for (int i = 0; i < part.Length; i++)
        {
            _numbers[present] = column.ToShard(column.Read(part[i]));
            _defined[i] = double.IsNaN(_numbers[present]) ? 0 : 1;
            present += _defined[i];
        }

        return _numbers.AsMemory(0, present);
    }

    private void Write<T>(ParquetRowGroupWriter group, DataField field, ReadOnlyMemory<T> present, int count)
        where T : struct
    {
        ReadOnlyMemory<int>? defined = null;
        if (field.IsNullable)
        {
            defined = _defined.AsMemory(0, count);
        }

        group.WriteAllPartsAsync(field, present, defined, null, default).GetAwaiter().GetResult();
    }
}
