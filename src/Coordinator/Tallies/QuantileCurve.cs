using Spa3G.Shared.Statistics.Tails;

namespace Spa3G.Coordinator.Tallies;

/// <summary>
/// The points of a QQ plot. Every pair below the cut is kept, so the tail has exact ranks among all pairs; the seeded
/// sample of pairs, which gives lambda, is a curve of its own.
/// </summary>
internal sealed class QuantileCurve
{
    // The leading bits of the float 1 - log p cut the tail into 128 classes an octave.
    private const int ClassShift = 16;
    private const int Classes = 128 * 20;
    private const double RankGrowth = 1.03;

    private TailClass[] _tail = [];
    private float[] _sample = [];

    public void AddKept(double logP)
    {
        if (double.IsNaN(logP))
        {
            return;
        }

        if (_tail.Length == 0)
        {
            _tail = new TailClass[Classes];
        }

        int index =
            (BitConverter.SingleToInt32Bits((float)(1 - logP)) - BitConverter.SingleToInt32Bits(1f)) >> ClassShift;
        ref TailClass found = ref _tail[Math.Clamp(index, 0, Classes - 1)];
        found =
            found.Count == 0
                ? new TailClass(1, logP, logP)
                : new TailClass(found.Count + 1, Math.Min(found.Best, logP), Math.Max(found.Worst, logP));
    }

    public void SetSample(float[] logP) => _sample = logP;

    /// <summary>From the best pair down.</summary>
    public IEnumerable<Point> Kept(long pairs)
    {
        long rank = 0;

        for (int index = _tail.Length - 1; index >= 0; index--)
        {
            TailClass found = _tail[index];
            if (found.Count > 1)
            {
                yield return PointOf(rank + 1, pairs, found.Best);
            }

            if (found.Count > 0)
            {
                rank += found.Count;
                yield return PointOf(rank, pairs, found.Worst);
            }
        }
    }

    public IEnumerable<Point> Sampled()
    {
        FloatSort.Ascending(_sample);
        for (int place = 1; place <= _sample.Length; place = Math.Max(place + 1, (int)(place * RankGrowth)))
        {
            yield return PointOf(place, _sample.Length, _sample[place - 1]);
        }
    }

    private static Point PointOf(long rank, long count, double logP) => new(Math.Log((rank - 0.5) / count), logP);

    internal readonly record struct Point(double ExpectedLogP, double LogP);

    private readonly record struct TailClass(long Count, double Best, double Worst);
}
