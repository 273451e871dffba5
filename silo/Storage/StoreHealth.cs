using Microsoft.Extensions.Logging;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Fleet;
using TvFleet.Grains.Outputs;
using TvFleet.Grains.Storage;

namespace TvFleet.Silo.Storage;

/// <summary>Whether a shard can take samples, and what is wrong with it.</summary>
internal sealed partial class StoreHealth(
    ShardPlace place, SiloSettings settings, QueuePlan queues, TimeProvider clock, ILogger<StoreHealth> log)
{
    private readonly RecentEvent _damage = new(clock, TimeSpan.FromMinutes(10));
    private readonly RecentEvent _overLimit = new(clock, TimeSpan.FromMinutes(1));
    private readonly RecentEvent _dropping = new(clock, TimeSpan.FromSeconds(10));
    private readonly RecentEvent _failed = new(clock, TimeSpan.FromSeconds(1));
    private readonly BacklogTrend _trend = new(clock);
    private volatile string? _failure;
    private volatile string? _shortage;
    private long _backlogBytes;
    private double _growth;
    private bool _full;
    private bool _half;

    public long BacklogBytes => Interlocked.Read(ref _backlogBytes);

    /// <summary>Each shard has an equal part of the fleet's limit.</summary>
    public long Limit => settings.Storage.MaxBacklog / place.Count;

    /// <summary>Until the backlog is full; null while it does not grow.</summary>
    public TimeSpan? BacklogLasts => Volatile.Read(ref _growth) is var growth and > 0
        ? TimeSpan.FromSeconds(Math.Round(Math.Clamp((Limit - BacklogBytes) / growth, 0, int.MaxValue)))
        : null;

    public bool Failing => _failure is not null;

    /// <summary>Why samples are not taken now; null when they are.</summary>
    public string? Refusal =>
        _failure ?? _shortage ?? (Pauses && BacklogBytes >= Limit ? "The backlog has reached storage.max_backlog." : null);

    private string NotTaken => place.Count == 1 ? "Samples are not acknowledged" : $"The samples of {place} are not acknowledged";

    private bool Pauses => settings.Storage.WhenFull == WhenFull.Pause;

    public void Wrote() => _failure = null;

    public void Failed(string cause) => _failed.Set(_failure = cause);

    public void Measured(QueueTotals backlog, string? shortage)
    {
        var backlogBytes = backlog.Bytes;
        Volatile.Write(ref _growth, _trend.Add(backlog));
        Interlocked.Exchange(ref _backlogBytes, backlogBytes);
        _shortage = shortage;

        // A backlog that hovers at a bound is one problem, not many.
        _full = backlogBytes >= (_full ? 0.8 : 1) * Limit;
        _half = backlogBytes >= (_half ? 0.4 : 0.5) * Limit;
    }

    public void Dropped(long pointsInAll) => _dropping.Set(
        $"The backlog has no room, so the oldest unwritten history is given up: {pointsInAll} points so far. Bring InfluxDB back.");

    public void Note(CommitOutcome outcome, int pointBytes, DamagedRecord[] damaged)
    {
        if (outcome == CommitOutcome.OverLimit)
        {
            _overLimit.Set(
                "New sensors are refused, as the fleet has reached limits.sensors. Raise it, narrow the routes, or forget sensors.");
        }
        else if (outcome == CommitOutcome.Stored)
        {
            // Counted at once, so that the limit holds between two measurements.
            Interlocked.Add(ref _backlogBytes, queues.ToInflux ? pointBytes : 0);
            foreach (var record in damaged)
            {
                NoteDamage(record);
            }
        }
    }

    public IEnumerable<HealthProblem> Problems()
    {
        if ((_failure ?? _failed.Text) is { } failure)
        {
            yield return HealthProblem.Critical("store-failing", $"{NotTaken}. {failure}", holdSeconds: 3);
        }

        if (_shortage is { } shortage)
        {
            yield return HealthProblem.Critical("store-full", $"{NotTaken}. {shortage}");
        }

        if ((Pauses && _full ? $"{NotTaken}, as the backlog is full. Bring InfluxDB back." : _dropping.Text) is { } full)
        {
            yield return HealthProblem.Critical("backlog-full", full) with { Value = BacklogBytes };
        }

        if (_half)
        {
            var then = Pauses ? "samples and their alerts wait" : "history is given up";
            var lasts = BacklogLasts is { Ticks: > 0 } left
                ? $" It will be full in about {DurationText.Roughly(left)}, and then {then}."
                : "";
            var text = $"The backlog is over half of storage.max_backlog.{lasts} Check InfluxDB.";
            yield return HealthProblem.Warning("backlog-high", text) with { Value = BacklogBytes };
        }

        if (_damage.Text is { } damage)
        {
            yield return HealthProblem.Warning("damaged-record", damage);
        }

        if (_overLimit.Text is { } overLimit)
        {
            yield return HealthProblem.Warning("sensor-limit", overLimit) with { Value = settings.SensorLimit };
        }
    }

    private void NoteDamage(DamagedRecord record)
    {
        LogDamage(record.Description);
        _damage.Set($"A damaged record was set aside. It is {record.Description}. The log names any others. Check the disk.");
    }

    [LoggerMessage(LogLevel.Error, "A damaged record was set aside. It is {Description}.")]
    private partial void LogDamage(string description);
}
