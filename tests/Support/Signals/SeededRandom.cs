namespace TvFleet.Testing.Signals;

/// <summary>
/// SplitMix64. A seeded <see cref="Random"/> gives related numbers for neighbouring seeds, which would bias averages over seeds.
/// </summary>
public sealed class SeededRandom(int seed) : Random(seed)
{
    private ulong _state = (ulong)seed * 0xD1342543DE82EF95;

    public override int Next(int maxValue) => (int)(Sample() * maxValue);

    public override int Next(int minValue, int maxValue) => minValue + Next(maxValue - minValue);

    public override double NextDouble() => Sample();

    protected override double Sample()
    {
        var bits = _state += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return Math.ScaleB((bits ^ (bits >> 31)) >> 11, -53);
    }
}
