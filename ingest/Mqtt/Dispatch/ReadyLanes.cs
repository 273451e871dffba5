namespace TvFleet.Ingest.Mqtt.Dispatch;

/// <summary>The lanes that wait for a call. Known and new sensors take turns, so that a flood of fresh topics delays no alert.</summary>
internal sealed class ReadyLanes
{
    private readonly Queue<Lane> _known = new();
    private readonly Queue<Lane> _new = new();
    private bool _wasKnown;

    public bool IsEmpty => _known.Count + _new.Count == 0;

    public void Enqueue(Lane lane) => (lane.Grain is null ? _new : _known).Enqueue(lane);

    public Lane Dequeue()
    {
        _wasKnown = _new.Count == 0 || (_known.Count > 0 && !_wasKnown);
        return (_wasKnown ? _known : _new).Dequeue();
    }
}
