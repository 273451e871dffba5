namespace TvFleet.Core;

/// <summary>Tells noisy sensors from valves, counters and computed values. Noise is movement that is soon undone.</summary>
internal static class NoiseTest
{
    // So few noisy readings can bend one way by chance.
    private const int FewReadings = 8;

    public static bool IsNoisy(ReadOnlySpan<double> values, ReadOnlySpan<double> readings, Repeats repeats) =>
        readings.Length >= 3 && (repeats.IsCoarse ? Flickers(values, repeats) : IsRagged(readings));

    private static bool Flickers(ReadOnlySpan<double> values, Repeats repeats)
    {
        var (runs, blips, samples) = (0, 0, 0);
        var (other, isSwitch) = (0.0, true);
        for (int start = 0, end; start < values.Length; start = end, runs++)
        {
            end = Repeats.RunEnd(values, start);
            samples += Math.Min(end - start, repeats.RestLength);
            blips += end - start <= 2 * repeats.Hold && PathView.Sign(values, start) * PathView.Sign(values, end) < 0 ? 1 : 0;
            other = other == 0 ? values[start] : other;
            isSwitch &= values[start] == 0 || values[start] == other;
        }

        return !isSwitch && 10 * (blips - 1) >= 3 * (runs - 2) && blips >= 2 && 32 * repeats.Hold * blips >= samples;
    }

    private static bool IsRagged(ReadOnlySpan<double> readings)
    {
        var (turns, wiggles) = (0, 0);
        var (move, bend, moves, bends) = (readings[1] - readings[0], 0.0, 0.0, 0.0);
        for (var i = 2; i < readings.Length; i++)
        {
            var nextMove = readings[i] - readings[i - 1];
            var nextBend = nextMove - move;
            turns += move * nextMove < 0 ? 1 : 0;
            wiggles += bend * nextBend < 0 ? 1 : 0;
            (move, bend, moves, bends) = (nextMove, nextBend, moves + Math.Abs(nextMove), bends + Math.Abs(nextBend));
        }

        return 50 * turns >= readings.Length && (readings.Length <= FewReadings ? 4 * bends > moves : 3 * wiggles >= readings.Length - 3);
    }
}
