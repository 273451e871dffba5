namespace TvFleet.Ingest.Mqtt.Dispatch;

/// <summary>Bounds the grain calls in flight. A call stops counting after two ticks, so a frozen silo holds up no other.</summary>
internal sealed class CallWindow(int size)
{
    private long _tick;
    private int _begunThisTick;
    private int _begunLastTick;

    public bool HasRoom => _begunThisTick + _begunLastTick < size;

    /// <summary>Gives the ticket for <see cref="End"/>.</summary>
    public long Begin()
    {
        _begunThisTick++;
        return _tick;
    }

    public void End(long ticket)
    {
        _begunThisTick -= ticket == _tick ? 1 : 0;
        _begunLastTick -= ticket == _tick - 1 ? 1 : 0;
    }

    public void Tick() => (_tick, _begunLastTick, _begunThisTick) = (_tick + 1, _begunThisTick, 0);
}
