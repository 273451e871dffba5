using System.Diagnostics.Metrics;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Metrics;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Sensors;
using TvFleet.Silo.Cluster;
using TvFleet.Silo.Delivery;
using TvFleet.Silo.Storage;

namespace TvFleet.Silo.Telemetry;

/// <summary>/metrics. Each node reports its own bridge and sensors; every silo reports the queues, which are the whole fleet's.</summary>
public static class FleetMetrics
{
    private const string MeterName = "TvFleet";

    public static IServiceCollection AddFleetMetrics(this IServiceCollection services)
    {
        services.AddOpenTelemetry().WithMetrics(metrics => metrics
            .AddMeter(MeterName, "System.Runtime")
            .AddPrometheusExporter(prometheus => prometheus.ScrapeResponseCacheDurationMilliseconds = 0));
        return services;
    }

    public static void MapFleetMetrics(this WebApplication app)
    {
        var meter = app.Services.GetRequiredService<IMeterFactory>().Create(MeterName);
        if (app.Services.GetRequiredService<NodeState>().Bridge is { } bridge)
        {
            ObserveBridge(meter, bridge);
        }

        if (app.Services.GetService<ActiveSensors>() is { } active)
        {
            ObserveSensors(meter, active);
            ObserveQueues(meter, app.Services.GetRequiredService<Shards>(), app.Services.GetRequiredService<QueueSenders>());
        }

        app.MapPrometheusScrapingEndpoint();
    }

    private static void ObserveBridge(Meter meter, Func<BridgeReport> bridge)
    {
        meter.CreateObservableCounter("tvfleet.messages", () => bridge().Messages, description: "MQTT messages received.");
        meter.CreateObservableCounter("tvfleet.samples", () => By("fate", bridge().Samples), description: "Readings, by fate.");
        meter.CreateObservableCounter("tvfleet.retimed", () => bridge().Retimed, description: "Samples whose wrong time was replaced.");
        meter.CreateObservableCounter(
            "tvfleet.messages.refused", () => By("cause", bridge().RefusedMessages), description: "Messages that gave no reading.");
        meter.CreateObservableGauge("tvfleet.messages.pending", () => bridge().InFlight, description: "Messages not yet acknowledged.");
        meter.CreateObservableGauge(
            "tvfleet.lag", () => bridge().Lag.TotalSeconds, "s", "The age of the oldest message not yet acknowledged.");
        meter.CreateObservableGauge(
            "tvfleet.broker.connected", () => bridge().Connected ? 1 : 0, description: "1 while the broker is connected.");
    }

    private static void ObserveSensors(Meter meter, ActiveSensors active)
    {
        meter.CreateObservableGauge("tvfleet.sensors", () => active.Count, description: "Sensors on this silo.");
        meter.CreateObservableGauge(
            "tvfleet.alerts.active",
            () =>
            {
                var alerts = active.ActiveAlerts.ToLookup(alert => alert.Severity);
                return By("severity", Alert.Severities.ToDictionary(severity => severity, severity => alerts[severity].LongCount()));
            },
            description: "Active alerts of the sensors on this silo.");
    }

    private static void ObserveQueues(Meter meter, Shards shards, QueueSenders senders)
    {
        IEnumerable<Measurement<long>> PerOutput(Func<OutputStatus, long> count) =>
            By("output", senders.Status().ToDictionary(output => output.Name, count));

        meter.CreateObservableGauge("tvfleet.backlog", () => shards.BacklogBytes, "By", "Points waiting for InfluxDB.");
        meter.CreateObservableGauge("tvfleet.output.waiting", () => PerOutput(output => output.Waiting), description: "Not yet delivered.");
        meter.CreateObservableCounter(
            "tvfleet.output.delivered", () => PerOutput(output => output.Delivered), description: "Taken by the far end.");
        meter.CreateObservableCounter(
            "tvfleet.output.rejected", () => PerOutput(output => output.Rejected), description: "Refused for good.");
        meter.CreateObservableCounter(
            "tvfleet.output.dropped", () => PerOutput(output => output.Dropped), description: "Given up, or damaged.");
    }

    private static IEnumerable<Measurement<long>> By(string label, Dictionary<string, long> counts) =>
        counts.Select(count => new Measurement<long>(count.Value, new KeyValuePair<string, object?>(label, count.Key)));
}
