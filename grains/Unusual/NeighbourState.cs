using TvFleet.Core;
using TvFleet.Grains.Storage;

namespace TvFleet.Grains.Unusual;

/// <summary>What a group of neighbours knows, and how far its sensors' samples let it go on. No I/O and no clock.</summary>
internal sealed class NeighbourState(string[] members)
{
    /// <summary>A member that has sent within this time is waited for, so that each row has its value.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    // But no longer than until another has so many samples waiting, which is half a window.
    private const int MostWaiting = 512;

    // What the members last said of themselves.
    private long?[] _since = new long?[members.Length];
    private int[] _accepted = new int[members.Length];

    public string[] Members => members;

    /// <summary>Null until two members have begun to learn.</summary>
    public NeighbourGroup? Group { get; private set; }

    /// <summary>Samples up to this time have been taken, or are of no use.</summary>
    public long Time { get; set; } = long.MinValue;

    /// <summary>The time up to which rows can be made from these samples.</summary>
    public static long Horizon(SharedSamples[] shared)
    {
        var heard = shared.Where(member => member.Silence < Patience).Select(member => member.Newest);
        var overdue = shared.Where(member => member.Times.Length > MostWaiting).Select(member => member.Times[^MostWaiting]);
        return overdue.Append(heard.DefaultIfEmpty(shared.Max(member => member.Newest)).Min()).Max();
    }

    /// <summary>Null if the record is damaged. A group that another version saved learns again.</summary>
    public static NeighbourState? Read(byte[] record)
    {
        if (RecordFrame.Open(record) is not { } reader)
        {
            return null;
        }

        var stored = reader.ReadJson<Stored>();
        var group = reader.ReadBoolean() ? NeighbourGroup.Load(reader, stored.Members, learn: null) : null;
        return group is null
            ? new(stored.Members)
            : new(stored.Members) { Group = group, Time = stored.Time, _since = stored.Since, _accepted = stored.Accepted };
    }

    /// <summary>Whether samples that the group has yet to take have left this member's window.</summary>
    public bool Misses(SharedSamples member) => Time + 1 < member.CompleteFrom;

    public byte[] ToRecord() => RecordWriter.Of(writer =>
    {
        writer.WriteJson(new Stored(members, _since, _accepted, Time));
        writer.Write(Group is not null);
        Group?.Save(writer);
    });

    /// <summary>
    /// Follows what was done to the members' normals. When one was reset or learned from history, or their clock was set back, the
    /// group starts again from where the youngest normal starts. True if that, or anything else that must be stored, has happened.
    /// </summary>
    public bool Follow(SharedSamples[] shared, TimeSpan? learn)
    {
        var since = shared.Zip(_since, (member, known) => member.Since ?? known).ToArray();
        var heard = Array.FindAll(shared, member => member.Silence < Patience);
        var isNew = Group is null || since.Zip(_since).Any(pair => pair.Second is not null && pair.First != pair.Second)
            || (heard.Length > 1 && heard.All(member => member.Newest < Time - Patience.Ticks));
        var changed = !since.SequenceEqual(_since);
        _since = since;
        if (isNew && since.Count(start => start is not null) > 1)
        {
            var (newest, gap) = (shared.Max(member => member.Newest), shared.Select(member => member.UsualGap).Order().ElementAt(1));
            (Group, changed) = (new(members, learn), true);
            Time = Math.Max(Math.Min(since.Max().GetValueOrDefault(), newest), newest - PastSamples.SpanToLearn(learn, gap).Ticks) - 1;
        }

        for (var i = 0; i < members.Length; i++)
        {
            if (shared[i].Accepted > _accepted[i])
            {
                Group?.Accept(i);
                (_accepted[i], changed) = (shared[i].Accepted, true);
            }
        }

        Group?.Learn = learn;
        return changed;
    }

    private sealed record Stored(string[] Members, long?[] Since, int[] Accepted, long Time);
}
