using Parquet;
using Parquet.Schema;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Runs;

/// <summary>
/// Turns shards' columns back into rows, one row group at a time, for one thread. A column that a shard lacks is NA.
/// </summary>
public sealed class ShardReader(Study study)
{
    private readonly ShardNames _names = ShardNames.Of(study);
    private PairRow[] _rows = [];
    private ReadOnlyMemory<char>[] _texts = [];
    private int[] _integers = [];
    private double[] _numbers = [];

    // 1 for each row that has a value, and 0 for NA.
    private int[] _defined = [];

    /// <param name="consume">The rows that it is given are overwritten by the next group's.</param>
    internal void Read(Stream stream, Action<Span<PairRow>> consume)
    {
        ParquetReader file = ParquetReader.CreateAsync(new SynchronousStream(stream)).GetAwaiter().GetResult();
        Dictionary<string, DataField> fields = file.Schema.DataFields.ToDictionary(field => field.Name);
        for (int index = 0; index < file.RowGroupCount; index++)
        {
            using ParquetRowGroupReader group = file.OpenRowGroupReader(index);
            Reserve((int)group.RowCount);
            Span<PairRow> part = _rows.AsSpan(0, (int)group.RowCount);
            part.Fill(new PairRow());
            foreach (PairColumn column in PairColumns.All)
            {
                if (fields.TryGetValue(column.ShardName, out DataField? field))
                {
                    ReadColumn(group, field, column, part);
                }
            }

            consume(part);
        }
    }

    private void Reserve(int count)
    {
        if (_defined.Length < count)
        {
            _rows = new PairRow[count];
            _texts = new ReadOnlyMemory<char>[count];
            _integers = new int[count];
            _numbers = new double[count];
            _defined = new int[count];
        }
    }

    private void ReadColumn(ParquetRowGroupReader group, DataField field, PairColumn column, Span<PairRow> part)
    {
        switch (column)
        {
            case NameColumn { Write: { } write } names:
                Load(group, field, _texts, part.Length);
                LookUp(names, part.Length);
                Store(_integers, write, part);
                break;
            case CountColumn counts:
                Load(group, field, _integers, part.Length);
                Store(_integers, counts.Write, part);
                break;
            case NumberColumn numbers:
                Load(group, field, _numbers, part.Length);
                foreach (ref double value in _numbers.AsSpan(0, Present(part.Length)))
                {
                    value = numbers.FromShard(value);
                }

                Store(_numbers, numbers.Write, part);
                break;
        }
    }

    // The values come without gaps for NA.
    private void Load<T>(ParquetRowGroupReader group, DataField field, T[] values, int count)
        where T : struct
    {
        Memory<int>? defined = null;
        if (field.IsNullable)
        {
            defined = _defined.AsMemory(0, count);
        }
        else
        {
            Array.Fill(_defined, 1);
        }

        group.ReadRawAsync(field, values.AsMemory(0, count), defined, null, default).AsTask().GetAwaiter().GetResult();
    }

    private int Present(int count) => _defined.AsSpan(0, count).Count(1);

    private void LookUp(NameColumn column, int count)
    {
        int present = Present(count);
        if (present == 0)
        {
            // Indexing a genome's variants takes a while.
            return;
        }

        var lookup = _names.Indices(column).GetAlternateLookup<ReadOnlySpan<char>>();
        for (int i = 0; i < present; i++)
        {
            bool repeats = i > 0 && _texts[i].Span.SequenceEqual(_texts[i - 1].Span);
            _integers[i] = repeats ? _integers[i - 1] : IndexOf(_texts[i].Span);
        }

        // Before format 4 a tag was written as its ID, even one that names no single variant. It is read as NA.
        int IndexOf(ReadOnlySpan<char> name) => column.Optional && !lookup.ContainsKey(name) ? 0 : lookup[name];
    }

    private void Store<T>(T[] values, CellWriter<T> write, Span<PairRow> part)
    {
        int next = 0;
        int present = Present(part.Length);
        for (int i = 0; next < present; i++)
        {
            if (_defined[i] == 1)
            {
                write(ref part[i], values[next]);
                next++;
            }
        }
    }
}
