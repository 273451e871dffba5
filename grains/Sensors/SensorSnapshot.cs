using TvFleet.Core;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Storage;

namespace TvFleet.Grains.Sensors;

/// <summary>A sensor's state as a snapshot: one <see cref="Section"/> for each part.</summary>
internal static class SensorSnapshot
{
    private const byte Version = 1;
    private const byte HistoryVersion = 2;

    /// <summary>The numbers are stored.</summary>
    private static class Tag
    {
        public const byte Plan = 1;
        public const byte Counts = 2;
        public const byte Admission = 3;
        public const byte Arrivals = 4;
        public const byte Alerts = 5;

        /// <summary>The window, with the caches of the restorer and the rules. The core versions those itself.</summary>
        public const byte Monitor = 6;
        public const byte History = 7;
        public const byte Clock = 8;

        /// <summary>Left out while no late samples wait.</summary>
        public const byte Backfill = 9;
    }

    public static byte[] Of(SensorState state) => RecordWriter.Of(writer =>
    {
        Sections.Write(writer, Tag.Plan, Version, to => to.Write(state.Plan.Json));
        Sections.Write(writer, Tag.Counts, Version, to =>
        {
            to.WriteOptional(state.SentUnit);
            to.Write(state.Samples);
            state.LastBatch.Write(to);
            to.Write(state.LastBatch.Receipt.Retimed);
        });
        Sections.Write(writer, Tag.Admission, Version, state.Admission.Write);
        Sections.Write(writer, Tag.Arrivals, Version, state.Arrivals.Write);
        Sections.Write(writer, Tag.Alerts, Version, to => to.WriteJson(state.Alerts.All));
        Sections.Write(writer, Tag.Monitor, Version, state.Monitor.Save);
        Sections.Write(writer, Tag.History, HistoryVersion, state.History.Write);
        Sections.Write(writer, Tag.Clock, Version, state.Clock.Write);
        if (!state.Backfill.IsEmpty)
        {
            Sections.Write(writer, Tag.Backfill, Version, state.Backfill.Write);
        }

        Sections.Write(writer, state.UnknownSections);
    });

    /// <param name="whole">False leaves the restoration out, and gives a state that <see cref="SensorState.IsBehind"/>.</param>
    public static SensorState Read(string id, RecordReader reader, bool whole = true)
    {
        var sections = new Sections(reader);
        var plan = SensorPlan.FromJson(sections.Fact(Tag.Plan, Version).ReadString());
        var monitor = SensorMonitor.Load(sections.Fact(Tag.Monitor, Version), plan.AlertRules, restores: whole);
        var counts = sections.Fact(Tag.Counts, Version);
        return new SensorState(id, plan, monitor)
        {
            IsBehind = !whole,
            SentUnit = counts.ReadOptionalString(),
            Samples = counts.ReadInt64(),
            LastBatch = ReadLastBatch(counts),
            Admission = Admission.Read(sections.Fact(Tag.Admission, Version)),
            Arrivals = Arrivals.Read(sections.Fact(Tag.Arrivals, Version)),
            Alerts = new SensorAlerts(id, sections.Fact(Tag.Alerts, Version).ReadJson<Alert[]>()),
            History = (sections.Cache(Tag.History, HistoryVersion), whole) switch
            {
                (_, false) => new(),
                (null, _) => History.Of(monitor.Restorer),
                var (history, _) => History.Read(history),
            },
            Clock = sections.Cache(Tag.Clock, Version) is { } clock ? DeviceClock.Read(clock) : new(),
            Backfill = sections.Cache(Tag.Backfill, Version) is { } backfill ? Backfill.Read(backfill) : new(),
            UnknownSections = sections.Unknown,
        };
    }

    private static LastBatch ReadLastBatch(BinaryReader counts)
    {
        var batch = LastBatch.Read(counts);
        var retimed = counts.BaseStream.Position < counts.BaseStream.Length ? counts.ReadInt32() : 0;
        return batch with { Receipt = batch.Receipt with { Retimed = retimed } };
    }
}
