namespace TvFleet.Core;

/// <summary>Order statistics in linear time. They reorder their input, which must not be empty.</summary>
internal static class Quantile
{
    /// <summary>The middle value, or the lower of the middle two.</summary>
    public static double Median(Span<double> values) => Select(values, (values.Length - 1) / 2);

    public static double Median(double a, double b, double c) =>
        double.MaxNative(double.MinNative(a, b), double.MinNative(double.MaxNative(a, b), c));

    public static double Median(double a, double b, double c, double d, double e) => Median(
        double.MaxNative(double.MinNative(a, b), double.MinNative(c, d)),
        double.MinNative(double.MaxNative(a, b), double.MaxNative(c, d)),
        e);

    /// <summary>The value that sorting would put at <paramref name="rank"/>.</summary>
    public static double Select(Span<double> values, int rank)
    {
        // Unlucky pivots end in a sort, which bounds the worst case.
        for (var round = 0; round < 48 && values.Length > 8; round++)
        {
            var pivot = Median(values[values.Length / 4], values[values.Length / 2], values[^1]);
            var below = MoveToFront(values, pivot);
            if (rank < below)
            {
                values = values[..below];
                continue;
            }

            if (below == 0)
            {
                below = MoveToFront(values, Math.BitIncrement(pivot));
                if (rank < below)
                {
                    return pivot;
                }
            }

            values = values[below..];
            rank -= below;
        }

        values.Sort();
        return values[rank];
    }

    // Swaps every time, because a branch on noise is mispredicted half the time.
    private static int MoveToFront(Span<double> values, double bound)
    {
        var count = 0;
        for (var i = 0; i < values.Length; i++)
        {
            var value = values[i];
            values[i] = values[count];
            values[count] = value;
            count += value < bound ? 1 : 0;
        }

        return count;
    }
}
