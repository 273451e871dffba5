using System.Collections.Concurrent;

namespace TvFleet.Grains.Sensors;

/// <summary>The few active sensors that meet a condition, kept so that nobody has to walk them all.</summary>
/// <param name="bit">Its own in <see cref="ActiveSensor.Subsets"/>.</param>
internal sealed class SensorSubset(int bit, Func<ActiveSensor, bool> condition)
{
    private readonly ConcurrentDictionary<ActiveSensor, bool> _members = new();

    public int Count => _members.Count;

    public IEnumerable<ActiveSensor> All => _members.Select(pair => pair.Key);

    /// <summary>Only the sensor's grain may call it.</summary>
    public void Update(ActiveSensor sensor)
    {
        var belongs = sensor.Listed && condition(sensor);
        if (belongs != ((sensor.Subsets & (1 << bit)) != 0))
        {
            sensor.Subsets ^= 1 << bit;
            _ = belongs ? _members.TryAdd(sensor, true) : _members.TryRemove(sensor, out _);
        }
    }
}
