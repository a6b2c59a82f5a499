using Spa3G.Coordinator.Input.Logging;

namespace Spa3G.Coordinator.Input.Text;

/// <summary>
/// One line's fields, unquoted and trimmed. They share one string, since tables have millions of cells.
/// </summary>
internal sealed class Row(long line, string text, int[] ends, bool isComment = false)
{
    public static Row Of(long line, string[] cells)
    {
        int end = 0;
        return new Row(line, string.Concat(cells), Array.ConvertAll(cells, cell => end += cell.Length));
    }

    public long Line => line;

    public int Count => ends.Length;

    /// <summary>Whether the line starts with #, as comments and some headers do.</summary>
    public bool IsComment => isComment;

    /// <summary>The number of fields up to the last that is not empty.</summary>
    public int Filled
    {
        get
        {
            int count = Count;
            while (count > 0 && this[count - 1].IsEmpty)
            {
                count--;
            }

            return count;
        }
    }

    /// <summary>Empty past the last field.</summary>
    public ReadOnlySpan<char> this[int field]
    {
        get
        {
            if (field >= ends.Length)
            {
                return [];
            }

            int start = field == 0 ? 0 : ends[field - 1];
            return text.AsSpan(start, ends[field] - start);
        }
    }

    public string Text(int field) => this[field].ToString();

    /// <summary>Whether a field is one of the words, in any letter case and with or without a leading #.</summary>
    public bool Is(int field, params ReadOnlySpan<string> words)
    {
        ReadOnlySpan<char> cell = this[field].TrimStart('#').TrimStart();
        foreach (string word in words)
        {
            if (cell.Equals(word, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The first field that is one of the words, or -1.</summary>
    public int Find(params ReadOnlySpan<string> words)
    {
        for (int field = 0; field < Count; field++)
        {
            if (Is(field, words))
            {
                return field;
            }
        }

        return -1;
    }

    public string[] Texts()
    {
        string[] texts = new string[Count];
        for (int field = 0; field < texts.Length; field++)
        {
            texts[field] = Text(field);
        }

        return texts;
    }

    /// <summary>A row of only these fields.</summary>
    public Row Select(List<int> fields)
    {
        var kept = new System.Text.StringBuilder();
        int[] keptEnds = new int[fields.Count];
        for (int i = 0; i < keptEnds.Length; i++)
        {
            keptEnds[i] = kept.Append(this[fields[i]]).Length;
        }

        return new Row(line, kept.ToString(), keptEnds, isComment);
    }

    /// <summary>The cells of a header, without the comment mark that may start it.</summary>
    public string[] AsNames() => [Text(0).TrimStart('#').TrimStart(), .. Texts()[1..Filled]];

    public Row WithoutFirst() => Select([.. Enumerable.Range(1, Count - 1)]);

    /// <summary>The start of the line, for messages.</summary>
    public override string ToString() => Phrase.Quote(string.Join(' ', Texts().Take(20)).TrimEnd());
}
