namespace Spa3G.Worker.KernelScan.Screens;

/// <summary>For each pair of a strip, one bit a response that still needs its exact test.</summary>
internal sealed class Survivors
{
    public const int MostResponses = 256;

    private ulong[] _bits = [];
    private int _columns;
    private int _words;

    public void Reset(int rows, int columns, int responses)
    {
        _columns = columns;
        _words = (responses + 63) / 64;
        int length = rows * columns * _words;
        _bits = _bits.Length < length ? new ulong[length] : _bits;
        _bits.AsSpan(0, length).Clear();
    }

    public void Add(int row, int column, int response) =>
        _bits[(row * _columns + column) * _words + (response >> 6)] |= 1UL << response;

    public void AddAll(int rows, int firstColumn, int responses)
    {
        for (int row = 0; row < rows; row++)
        {
            for (int column = firstColumn; column < _columns; column++)
            {
                for (int response = 0; response < responses; response++)
                {
                    Add(row, column, response);
                }
            }
        }
    }

    public ReadOnlySpan<ulong> Of(int row, int column) => _bits.AsSpan((row * _columns + column) * _words, _words);

    public static bool Any(ReadOnlySpan<ulong> words)
    {
        foreach (ulong word in words)
        {
            if (word != 0)
            {
                return true;
            }
        }

        return false;
    }
}
