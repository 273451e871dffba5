namespace TvFleet.Ingest.Mqtt.Dispatch;

/// <summary>Bounds the grain calls in flight. A call stops counting after two ticks, so a frozen silo cannot use them all up.</summary>
internal sealed class CallWindow(int size)
{
    private long _tick;
    private int _begunThisTick;
    private int _begunLastTick;

    public bool HasRoom => _begunThisTick + _begunLastTick < size;

    /// <summary>A call's cost in time and memory, counted in readings. A sensor that is new to the bridge may have to load.</summary>
    public static int WeightOf(int readings, bool isNew = false) => readings + (isNew ? 31 : 11);

    public Ticket Begin(int weight)
    {
        var ticket = new Ticket(_tick, weight);
        _begunThisTick += ticket.Weight;
        return ticket;
    }

    public void End(Ticket ticket)
    {
        _begunThisTick -= ticket.Tick == _tick ? ticket.Weight : 0;
        _begunLastTick -= ticket.Tick == _tick - 1 ? ticket.Weight : 0;
    }

    public void Tick() => (_tick, _begunLastTick, _begunThisTick) = (_tick + 1, _begunThisTick, 0);

    public readonly record struct Ticket(long Tick, int Weight);
}
