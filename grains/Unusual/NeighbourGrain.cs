using Microsoft.Extensions.Logging;
using TvFleet.Core;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Outputs;
using TvFleet.Grains.Sensors;
using TvFleet.Grains.Storage;

namespace TvFleet.Grains.Unusual;

/// <summary>
/// Judges up to 64 sensors by each other. It fetches their samples from their windows, so it stands in no sample's way, and it needs
/// no log: after a crash it takes the same samples again from its last snapshot, and the sensors pass over findings that they have had.
/// </summary>
[GrainType("neighbours")]
internal sealed partial class NeighbourGrain(
    IStateStore store,
    ActiveSensors active,
    SampleFetcher samples,
    IEnumerable<ISensorHistory> history,
    TimeProvider clock,
    ILogger<NeighbourGrain> log) : Grain, INeighbourGrain
{
    private const int RowsInSlice = 8192;

    private static readonly TimeSpan SaveWithin = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan LongestCatchUp = TimeSpan.FromSeconds(3);

    // By member, the changes that its sensor has not had yet.
    private readonly Dictionary<int, List<NeighbourChange>> _untold = [];
    private NeighbourState? _state;
    private bool _isLoaded;
    private bool _isUnsaved;
    private long _saveAt;

    private StateLog StateLog => field ??= new(store, new StateKey(StateKind.Neighbours, this.GetPrimaryKeyString()));

    private string AssetKey => field ??= this.GetPrimaryKeyString().Split('\n', 2)[1];

    private string Rule => Asset.OfKey(AssetKey).Rule;

    public async Task<string[]?> MembersAsync()
    {
        if (!_isLoaded)
        {
            _state = await StateLog.LoadAsync() is [var record, ..] ? NeighbourState.Read(record) ?? new([]) : null;
            (_isLoaded, _isUnsaved, _saveAt) = (true, false, NextSave());
            _untold.Clear();
        }

        return _state?.Members;
    }

    public async Task<GroupRun> RunAsync(string[] members)
    {
        var known = await MembersAsync();
        var state = _state = known is not null && known.SequenceEqual(members) ? _state! : new(members);
        var mustSave = state.Members != known;
        var answers = await ShareAsync(state);
        if (answers.OfType<SharedSamples>().ToArray() is var shared && shared.Length < members.Length)
        {
            return await RunAsync([.. members.Where((_, i) => answers[i] is not null)]);
        }

        var (group, isDone) = (state.Group, true);
        mustSave |= members.Length > 1 && state.Follow(shared, active.Policy.PlanFor(members[0]).Learn);
        if (state.Group != group || known != state.Members)
        {
            // What was fetched began at the old time.
            _untold.Clear();
            shared = [.. (await ShareAsync(state)).Select(answer => answer ?? SharedSamples.None)];
        }

        if (state.Group is not null && (isDone = await CatchUpAsync(state, shared)))
        {
            Advance(state, [.. shared.Select(member => (member.Times, member.Values))], NeighbourState.Horizon(shared));
            isDone = shared.All(member => member.Newest <= state.Time);
        }

        mustSave |= await TellAsync(state, shared);
        if (mustSave || (_isUnsaved && clock.GetTimestamp() > _saveAt))
        {
            await SaveAsync(state);
        }

        return new(members, isDone);
    }

    public async Task DeleteAsync()
    {
        await MembersAsync();
        (_isLoaded, _isUnsaved) = (false, false);
        await StateLog.WriteAsync(ChangeKind.Delete, [], OutputBatch.Empty);
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        _isLoaded && _isUnsaved && _state is { } state && store.TakesSamples ? SaveAsync(state) : Task.CompletedTask;

    private IManagedSensorGrain Sensor(string id) => GrainFactory.GetGrain<IManagedSensorGrain>(id);

    private Task<SharedSamples?[]> ShareAsync(NeighbourState state) =>
        samples.FetchAsync(state.Members, AssetKey, state.Group is null ? long.MaxValue : state.Time);

    /// <summary>Takes what has left the windows from InfluxDB, a slice at a time. Without it, the group goes on from the windows.</summary>
    private async Task<bool> CatchUpAsync(NeighbourState state, SharedSamples[] shared)
    {
        var (started, end) = (clock.GetTimestamp(), shared.Max(member => member.CompleteFrom));
        var slice = RowsInSlice * Math.Clamp(shared.Min(member => member.UsualGap.Ticks), 1, TimeSpan.TicksPerDay);
        try
        {
            while (history.FirstOrDefault() is { } source && shared.Any(state.Misses))
            {
                var (until, read) = (Math.Min(state.Time + slice, end - 1), new List<(long[], double[])>());
                foreach (var (id, member) in state.Members.Zip(shared))
                {
                    var isInWindow = !state.Misses(member) && member.Newest != long.MinValue;
                    read.Add(isInWindow ? (member.Times, member.Values) : await ReadAsync(source, id, state.Time, until));
                }

                Advance(state, read, until);
                foreach (var changes in _untold.Values)
                {
                    // Of the findings in history, only one that still holds is news.
                    changes.RemoveRange(0, changes.Count - (changes is [.., { Raised: true }] ? 1 : 0));
                }

                if (clock.GetElapsedTime(started) > LongestCatchUp)
                {
                    return false;
                }
            }
        }
        catch (IOException error)
        {
            LogNoHistory(state.Members[0], error.Message);
        }

        return true;
    }

    private async Task<(long[] Times, double[] Values)> ReadAsync(ISensorHistory source, string id, long after, long until)
    {
        var past = await PastSamples.ReadAsync(source, active.Policy, id, after + 1, until + 1, CancellationToken.None);
        past.Stops.Blank(past.Times, past.Values);
        return (past.Times, past.Values);
    }

    private void Advance(NeighbourState state, IReadOnlyList<(long[] Times, double[] Values)> taken, long until)
    {
        state.Group?.Advance(taken, until, (member, change) => _untold[member] = [.. _untold.GetValueOrDefault(member) ?? [], change]);
        (_isUnsaved, state.Time) = (_isUnsaved || until > state.Time, Math.Max(state.Time, until));
    }

    /// <summary>True if there was anything to tell.</summary>
    private async Task<bool> TellAsync(NeighbourState state, SharedSamples[] shared)
    {
        var told = false;
        foreach (var (member, id) in state.Members.Index())
        {
            // A sensor may still hold a finding of a group that has started again.
            var isStale = shared[member].IsOffNeighbours && state.Group?.IsRaised(member) != true;
            var changes = _untold.GetValueOrDefault(member) is [_, ..] found ? found
                : isStale ? [new(shared[member].Newest, false, 0, 0, 0, "")]
                : [];
            if (changes.Count > 0)
            {
                await Sensor(id).ChangeNormalAsync(new(Rule) { Neighbours = [.. changes.Select(NeighbourReport.Of)] });
                _untold.Remove(member);
                told = true;
            }
        }

        return told;
    }

    /// <summary>If the store does not confirm, the next call starts from what it has.</summary>
    private async Task SaveAsync(NeighbourState state)
    {
        _isLoaded = false;
        _isLoaded = await StateLog.WriteAsync(ChangeKind.Snapshot, state.ToRecord(), OutputBatch.Empty) is CommitOutcome.Stored
            or CommitOutcome.OverLimit;
        (_isUnsaved, _saveAt) = (false, NextSave());
    }

    /// <summary>Groups that start together must not save together, or every sensor's commit would wait behind them.</summary>
    private long NextSave() =>
        clock.GetTimestamp() + (long)(SaveWithin.TotalSeconds * (1 - (Random.Shared.NextDouble() / 2)) * clock.TimestampFrequency);

    [LoggerMessage(LogLevel.Warning, "The neighbours of '{Sensor}' go on without their history. {Cause}")]
    private partial void LogNoHistory(string sensor, string cause);
}
