using System.Globalization;
using System.Text;

namespace Spa3G.Coordinator.Formatting;

/// <summary>Numbers as C's %.10g prints them, several times faster than the framework. NaN prints as NA.</summary>
internal static class NumberText
{
    /// <summary>The most bytes that one number takes.</summary>
    public const int MaxLength = 40;

    private const int Digits = 10;
    private const long LeastMantissa = 1_000_000_000;
    private const int LargestPower = 300;

    // Below this, exp() nears the subnormal range and loses digits.
    private const double LeastDirectLogP = -700;

    private static readonly double[] Powers = PowersOfTen();

    public static int Write(double value, Span<byte> text)
    {
        if (!double.IsFinite(value) || value == 0)
        {
            ReadOnlySpan<byte> word =
                value == 0 ? "0"u8
                : double.IsNaN(value) ? "NA"u8
                : value > 0 ? "Inf"u8
                : "-Inf"u8;
            word.CopyTo(text);
            return word.Length;
        }

        if (value < 0)
        {
            text[0] = (byte)'-';
            return 1 + Write(-value, text[1..]);
        }

        // 78913 / 2^18 is log10(2), so this is the decimal exponent or one less.
        int exponent = (Math.ILogB(value) * 78913) >> 18;
        double scaled = Scale(value, Digits - 1 - exponent);
        if (scaled >= 10.0 * LeastMantissa)
        {
            exponent++;
            scaled = Scale(value, Digits - 1 - exponent);
        }

        return WriteDigits(scaled, exponent, text);
    }

    /// <summary>A p-value from its natural logarithm, at any depth: 3.2e-512 rather than 0.</summary>
    public static int WriteP(double logP, Span<byte> text)
    {
        if (!(logP < LeastDirectLogP) || double.IsInfinity(logP))
        {
            return Write(Math.Exp(logP), text);
        }

        (double mantissa, long exponent) = Decompose(logP);
        return WriteDigits(mantissa * LeastMantissa, exponent, text);
    }

    public static int WriteInteger(long value, Span<byte> text)
    {
        value.TryFormat(text, out int written, default, CultureInfo.InvariantCulture);
        return written;
    }

    public static string Text(double value)
    {
        Span<byte> text = stackalloc byte[MaxLength];
        return Encoding.ASCII.GetString(text[..Write(value, text)]);
    }

    public static string P(double logP)
    {
        Span<byte> text = stackalloc byte[MaxLength];
        return Encoding.ASCII.GetString(text[..WriteP(logP, text)]);
    }

    /// <summary>A p-value for a sentence: two significant digits.</summary>
    public static string ShortP(double logP)
    {
        if (!double.IsFinite(logP) || logP > Math.Log(0.001))
        {
            return double.IsNaN(logP) ? "NA" : Math.Exp(logP).ToString("G2", CultureInfo.InvariantCulture);
        }

        (double mantissa, long exponent) = Decompose(logP);
        return mantissa >= 9.95 ? $"1.0e{exponent + 1}" : $"{mantissa:F1}e{exponent}";
    }

    private static (double Mantissa, long Exponent) Decompose(double logP)
    {
        double log10 = logP / Math.Log(10);
        double exponent = Math.Floor(log10);
        return (Math.Pow(10, log10 - exponent), (long)exponent);
    }

    private static double Scale(double value, int power) =>
        power < 0 ? value / Powers[-power]
        : power <= LargestPower ? value * Powers[power]
        : value * Powers[LargestPower] * Powers[power - LargestPower];

    private static int WriteDigits(double scaled, long exponent, Span<byte> text)
    {
        ulong mantissa = (ulong)(long)Math.Round(scaled);
        if (mantissa == 10 * LeastMantissa)
        {
            mantissa = LeastMantissa;
            exponent++;
        }

        bool plain = exponent is >= -4 and < Digits;
        int point = plain && exponent >= 0 ? (int)exponent + 1 : 1;
        int leadingZeros = plain && exponent < 0 ? (int)-exponent : 0;
        int length = leadingZeros + Digits + 1;
        for (int place = length - 1; place >= 0; place--)
        {
            if (place == point)
            {
                text[place] = (byte)'.';
                continue;
            }

            ulong rest = mantissa / 10;
            text[place] = (byte)('0' + (mantissa - (10 * rest)));
            mantissa = rest;
        }

        while (text[length - 1] == '0')
        {
            length--;
        }

        if (length == point + 1)
        {
            length--;
        }

        return plain ? length : length + WriteExponent(exponent, text[length..]);
    }

    private static int WriteExponent(long exponent, Span<byte> text)
    {
        text[0] = (byte)'e';
        text[1] = (byte)(exponent < 0 ? '-' : '+');
        text[2] = (byte)'0';
        int start = Math.Abs(exponent) < 10 ? 3 : 2;
        return start + WriteInteger(Math.Abs(exponent), text[start..]);
    }

    private static double[] PowersOfTen()
    {
        var powers = new double[LargestPower + 1];
        for (int power = 0; power < powers.Length; power++)
        {
            powers[power] = Math.Pow(10, power);
        }

        return powers;
    }
}
