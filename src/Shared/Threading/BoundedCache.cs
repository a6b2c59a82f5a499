namespace Spa3G.Shared.Threading;

/// <summary>
/// Values made on demand and shared by all threads. The oldest go when the bytes run out, but one that is still in use
/// somewhere is found again, so threads never make each other's values twice.
/// </summary>
public sealed class BoundedCache<TKey, TValue>(long mostBytes, Func<TValue, long> bytesOf)
    where TKey : notnull
    where TValue : class
{
    private const int FewestToPrune = 64;

    private readonly Dictionary<TKey, Lazy<TValue>> _entries = [];
    private readonly Queue<(TKey Key, TValue Value, long Bytes)> _oldestFirst = new();
    private Dictionary<TKey, WeakReference<TValue>> _evicted = [];
    private int _pruneAt = FewestToPrune;
    private long _bytes;

    public TValue Get(TKey key, Func<TValue> make)
    {
        Lazy<TValue>? entry;
        lock (_entries)
        {
            if (!_entries.TryGetValue(key, out entry))
            {
                entry = NewEntry(key, make);
                _entries[key] = entry;
            }
        }

        return entry.Value;
    }

    public bool Holds(TKey key)
    {
        lock (_entries)
        {
            return _entries.ContainsKey(key);
        }
    }

    private Lazy<TValue> NewEntry(TKey key, Func<TValue> make)
    {
        _evicted.Remove(key, out WeakReference<TValue>? evicted);
        TValue? inUse = null;
        evicted?.TryGetTarget(out inUse);
        return new(() => Admit(key, inUse ?? make()));
    }

    private TValue Admit(TKey key, TValue value)
    {
        long bytes = bytesOf(value);
        lock (_entries)
        {
            _oldestFirst.Enqueue((key, value, bytes));
            _bytes += bytes;
            while (_bytes > mostBytes && _oldestFirst.Count > 1)
            {
                EvictOldest();
            }
        }

        return value;
    }

    private void EvictOldest()
    {
        (TKey key, TValue value, long bytes) = _oldestFirst.Dequeue();
        _entries.Remove(key);
        _bytes -= bytes;
        _evicted[key] = new(value);
        if (_evicted.Count >= _pruneAt)
        {
            _evicted = _evicted.Where(entry => entry.Value.TryGetTarget(out _)).ToDictionary();
            _pruneAt = FewestToPrune + 2 * _evicted.Count;
        }
    }
}
