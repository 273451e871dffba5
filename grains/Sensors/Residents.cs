using System.Collections.Concurrent;

namespace TvFleet.Grains.Sensors;

/// <summary>The sensors that are active on this silo, and the policy that they follow.</summary>
public sealed class Residents(Policy policy, ListeningClocks clocks)
{
    private readonly ConcurrentDictionary<string, SensorCard> _cards = new();
    private volatile Policy _policy = policy;
    private volatile SortedCards _sorted = new(0, []);
    private int _changes;

    /// <summary>Setting it makes every sensor due.</summary>
    public Policy Policy
    {
        get => _policy;
        set => _policy = value;
    }

    public int Count => _cards.Count;

    public IEnumerable<SensorCard> Cards => _cards.Select(pair => pair.Value);

    /// <summary>In ordinal order of id.</summary>
    public SensorCard[] Sorted
    {
        get
        {
            var (changes, sorted) = (Volatile.Read(ref _changes), _sorted);
            if (sorted.Changes != changes)
            {
                _sorted = sorted = new SortedCards(changes, [.. Cards.OrderBy(card => card.Id, StringComparer.Ordinal)]);
            }

            return sorted.Cards;
        }
    }

    public bool Contains(string id) => _cards.ContainsKey(id);

    public string[] Due()
    {
        var now = new Dictionary<string, Moment>();
        Moment Now(string bridge) => now.TryGetValue(bridge, out var moment) ? moment : now[bridge] = clocks.Now(bridge);
        return [.. Cards.Where(card => card.Policy != _policy || card.Agenda.IsDue(Now(card.Bridge))).Select(card => card.Id)];
    }

    internal void Post(SensorCard card, SensorState state)
    {
        card.Update(state);
        if (!card.Listed)
        {
            (_cards[card.Id], card.Listed) = (card, true);
            Interlocked.Increment(ref _changes);
        }
    }

    internal void Remove(SensorCard card)
    {
        card.Listed = false;
        if (_cards.TryRemove(KeyValuePair.Create(card.Id, card)))
        {
            Interlocked.Increment(ref _changes);
        }
    }

    private sealed record SortedCards(int Changes, SensorCard[] Cards);
}
