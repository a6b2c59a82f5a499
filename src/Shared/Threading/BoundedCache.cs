namespace Spa3G.Shared.Threading;

/// <summary>
/// Values made on demand and shared by all threads. Each is made once while it stays; the oldest go when the bytes run
/// out.
/// </summary>
public sealed class BoundedCache<TKey, TValue>(long mostBytes, Func<TKey, TValue> make, Func<TValue, long> bytesOf)
    where TKey : notnull
{
    private readonly Dictionary<TKey, Lazy<TValue>> _entries = [];
    private readonly Queue<(TKey Key, long Bytes)> _oldestFirst = new();
    private long _bytes;

    public TValue this[TKey key]
    {
        get
        {
            Lazy<TValue>? entry;
            lock (_entries)
            {
                if (!_entries.TryGetValue(key, out entry))
                {
                    entry = NewEntry(key);
                    _entries[key] = entry;
                }
            }

            return entry.Value;
        }
    }

    public bool Holds(TKey key)
    {
        lock (_entries)
        {
            return _entries.ContainsKey(key);
        }
    }

    private Lazy<TValue> NewEntry(TKey key) => new(() => Make(key));

    private TValue Make(TKey key)
    {
        TValue value = make(key);
        long bytes = bytesOf(value);
        lock (_entries)
        {
            _oldestFirst.Enqueue((key, bytes));
            _bytes += bytes;
            while (_bytes > mostBytes && _oldestFirst.Count > 1)
            {
                (TKey oldest, long freed) = _oldestFirst.Dequeue();
                _entries.Remove(oldest);
                _bytes -= freed;
            }
        }

        return value;
    }
}
