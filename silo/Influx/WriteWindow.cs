namespace TvFleet.Silo.Influx;

/// <summary>How much one delivery to InfluxDB takes, all of which is in flight at once.</summary>
/// <remarks>
/// InfluxDB 3 answers a write at its next flush, once a second, and a distant server answers late too. Then twice the points take
/// no longer, and the window doubles. A server that is only busy takes twice as long for them, and the window halves again.
/// It then stays so for a while, since the text of a long delivery outlives the quick collections and adds to the memory in use.
/// </remarks>
internal sealed class WriteWindow
{
    private const int MostUnits = 16;

    // A stored point counts for 16 bytes or more, so a unit fills four writes at most.
    private const int UnitBytes = 256 << 10;
    private const int UnitWrites = 4;
    private const int UnitItems = 2048;

    private static readonly TimeSpan Quick = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan TooSlow = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan HoldsFor = TimeSpan.FromSeconds(15);

    private int _units = 1;
    private TimeSpan _hold;
    private (int Units, TimeSpan Took) _last;

    public int Bytes => _units * UnitBytes;

    public int Items => _units * UnitItems;

    public int Writes => _units * UnitWrites;

    /// <summary>Learns from a delivery that filled the window.</summary>
    public void Adapt(TimeSpan took)
    {
        var (smaller, larger) = _units > _last.Units ? (_last.Took, took) : (took, _last.Took);
        var busy = _last.Units > 0 && _last.Units != _units && larger > 1.5 * smaller;
        var next = busy || took < Quick || took > TooSlow ? _units / 2 : _hold > TimeSpan.Zero ? _units : _units * 2;
        (_last, _hold) = ((_units, took), busy ? HoldsFor : _hold - took);
        _units = Math.Clamp(next, 1, MostUnits);
    }

    /// <summary>A server that fails may be overloaded.</summary>
    public void Reset() => (_units, _last) = (1, default);
}
