using TvFleet.Ingest.Mqtt.Client;

namespace TvFleet.Ingest.Tests.Mqtt;

public sealed class ReadPaceTests
{
    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(1);

    private readonly ReadPace _pace = new();
    private TimeSpan _now = TimeSpan.FromHours(1);

    [Fact]
    public void A_steady_flow_is_read_at_intervals_and_a_message_after_a_pause_at_once()
    {
        Assert.Equal(TimeSpan.Zero, Rest(unacknowledged: 500, after: Moment));
        Assert.Equal(ReadPace.Interval - Moment, Rest(unacknowledged: 40, after: Moment));
        Assert.Equal(ReadPace.Interval - Moment, Rest(unacknowledged: 40, after: Moment));
        Assert.Equal(TimeSpan.Zero, Rest(unacknowledged: 40, after: ReadPace.Interval));
    }

    [Fact]
    public void A_broker_that_waits_for_acknowledgements_is_never_kept_waiting()
    {
        Rest(unacknowledged: 20, after: Moment);

        Assert.All(Enumerable.Range(0, 5000), read => Assert.Equal(TimeSpan.Zero, Rest(20 - (read % 7), Moment)));
        Assert.Contains(Enumerable.Range(0, 1100), _ => Rest(unacknowledged: 3, after: Moment) > TimeSpan.Zero);
    }

    private TimeSpan Rest(int unacknowledged, TimeSpan after)
    {
        _pace.Drained(unacknowledged, _now);
        var rest = _pace.Rest(_now += after);
        _now += rest;
        return rest;
    }
}
