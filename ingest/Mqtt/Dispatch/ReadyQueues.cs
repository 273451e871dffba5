namespace TvFleet.Ingest.Mqtt.Dispatch;

/// <summary>The queues that wait for a call. Known and new sensors take turns, so that a flood of fresh topics delays no alert.</summary>
internal sealed class ReadyQueues
{
    private readonly Queue<SensorQueue> _known = new();
    private readonly Queue<SensorQueue> _new = new();
    private bool _wasKnown;

    public int Count => _known.Count + _new.Count;

    public int Known => _known.Count;

    public void Enqueue(SensorQueue queue) => (queue.Grain is null ? _new : _known).Enqueue(queue);

    public SensorQueue Dequeue()
    {
        _wasKnown = _new.Count == 0 || (_known.Count > 0 && !_wasKnown);
        return (_wasKnown ? _known : _new).Dequeue();
    }
}
