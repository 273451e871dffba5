using TvFleet.Common;
using TvFleet.Core;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Storage;
using TvFleet.Grains.Unusual;

namespace TvFleet.Grains.Sensors;

/// <summary>A sensor's state in the shapes that the API shows.</summary>
internal static class SensorViewer
{
    private const int SparkPoints = 48;

    public static string? WorstSeverity(Alert[] alerts) =>
        Alert.Severities.FirstOrDefault(severity => alerts.Any(alert => alert.Active && alert.Severity == severity));

    public static SensorSummary Summary(this SensorState state)
    {
        var window = state.Monitor.Restorer;
        var (any, reporting) = (window.Count > 0, Freshness.ReportingOf(state));
        return new SensorSummary(
            state.Id,
            state.Unit,
            any ? UnixTime.ToUtc(window.Times[^1]) : null,
            any ? window.Values[^1] : null,
            any ? window.Live : null,
            window.Noise,
            window.Lambda,
            state.Samples,
            WorstSeverity(state.Alerts.All),
            Spark(window),
            Description: state.Plan.Settings.Description,
            Asset: state.Plan.Settings.Asset)
        {
            HeardAt = any ? UnixTime.ToUtc(state.Arrivals.LastSample.Wall) : null,
            StaleAfter = Freshness.StaleAfter(state, reporting),
            Bad = state.Arrivals.Failing,
            Reporting = reporting,
            Learning = NormalViewer.LearningOf(state),
        };
    }

    /// <param name="chunks">Those of its history.</param>
    public static SensorDetail Detail(this SensorState state, StatePart[] chunks)
    {
        var window = state.Monitor.Restorer;
        var history = state.History.With(chunks, window);
        return new SensorDetail(
            state.Summary(),
            Times(window),
            window.Values.ToArray(),
            Values(history.Live, window.Values),
            Values(history.Restored, window.Values[..^window.Unsettled]),
            Array.ConvertAll(history.Trace, View),
            Array.ConvertAll(window.ExtremaSteps(), step => new ExtremaPoint(step.Lambda, step.Extrema)),
            Array.ConvertAll(state.Plan.Rules, rule => View(rule) with { Paused = state.Monitor.IsPaused(rule.Rule.Name) }),
            state.Alerts.All)
        {
            Normal = NormalViewer.NormalOf(state),
        };
    }

    /// <summary>Null unless the sensor is quarantined.</summary>
    public static SensorDetail? QuarantinedDetail(this ActiveSensor sensor) => sensor.Quarantined is { } cause
        ? new(new(sensor.Id, null, null, null, null, 0, 0, 0, sensor.Severity, [], cause), [], [], [], [], [], [], [], sensor.Alerts)
        : null;

    public static SensorPreview Preview(this SensorState state, double lambda)
    {
        var restored = new double[state.Monitor.Restorer.Count];
        state.Monitor.Restorer.Preview(lambda, restored);
        return new SensorPreview(Times(state.Monitor.Restorer), restored);
    }

    private static DateTime[] Times(StreamRestorer window) => Array.ConvertAll(window.Times.ToArray(), UnixTime.ToUtc);

    private static double[] Values(Residual[] residuals, ReadOnlySpan<double> raw) =>
        [.. residuals.Zip(raw.ToArray(), (residual, sample) => residual.From(sample))];

    /// <summary>From the path, as a list of a thousand sensors should not wait for the store.</summary>
    private static double[] Spark(StreamRestorer window)
    {
        using var restored = new Scratch<double>(window.Count);
        window.Preview(window.Lambda, restored.Span);
        var spark = new double[Math.Min(SparkPoints, window.Count)];
        for (var i = 0; i < spark.Length; i++)
        {
            spark[^(i + 1)] = i == 0 ? window.Live : restored.Span[^(((window.Count - 1) * i / (spark.Length - 1)) + 1)];
        }

        return spark;
    }

    private static LambdaPoint View(TracePoint point) => new(
        UnixTime.ToUtc(point.Time),
        point.Used,
        double.IsNaN(point.Ours) ? null : point.Ours,
        double.IsNaN(point.Trans) ? null : point.Trans,
        point.Noise);

    private static RuleView View(FleetRule rule) => new(
        rule.Rule.Name,
        rule.Rule.Kind.ToString().ToLowerInvariant(),
        rule.Severity,
        rule.Rule.Kind is RuleKind.Above or RuleKind.Below ? rule.Rule.Limit : null);
}
