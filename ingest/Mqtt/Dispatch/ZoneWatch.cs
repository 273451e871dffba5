using Microsoft.Extensions.Logging;
using TvFleet.Ingest.Decoding;

namespace TvFleet.Ingest.Mqtt.Dispatch;

/// <summary>Warns once per route when times without a zone are steadily whole hours old. Nothing else would show it.</summary>
internal sealed partial class ZoneWatch(ILogger logger)
{
    private const int SteadyAfter = 5;

    private readonly Dictionary<Route, (double Hours, int Count)> _streaks = [];

    public void Watch(string topic, DecodedMessage message)
    {
        if (message is not { LocalTimeAge: { } age, Route: { } route }
            || _streaks.GetValueOrDefault(route) is not { Count: < SteadyAfter } streak)
        {
            return;
        }

        var hours = ClockAdvice.ZoneHours(age);
        _streaks[route] = streak = (hours, hours == 0 ? 0 : hours == streak.Hours ? streak.Count + 1 : 1);
        if (streak.Count == SteadyAfter)
        {
            LogSteadyOffset(Excerpt.Of(topic), hours, route.Options.Topic, route.Options.Zone);
        }
    }

    [LoggerMessage(
        LogLevel.Warning,
        "Times on {Topic} name no zone and are steadily {Hours} h old. If they are local times, set the zone of route {Route}, now {Zone}")]
    private partial void LogSteadyOffset(string topic, double hours, string route, string zone);
}
