namespace TvFleet.Ingest.Decoding;

/// <summary>The <c>limits</c> section. Past each limit comes a refusal that names it.</summary>
public sealed record LimitOptions
{
    public int MessageBytes { get; init; } = 1 << 20;

    public int JsonDepth { get; init; } = 32;

    /// <summary>Readings in one message.</summary>
    public int Readings { get; init; } = 20_000;

    /// <summary>The length of a sensor's id in UTF-8.</summary>
    public int IdBytes { get; init; } = 512;

    public int Sensors { get; init; } = 100_000;

    /// <summary>How far a sample's time may lie beyond its arrival.</summary>
    public TimeSpan TimeAhead { get; init; } = TimeSpan.FromMinutes(10);

    /// <summary>The largest magnitude of a value.</summary>
    public double Value { get; init; } = 1e100;

    /// <summary>The largest <c>sensors[].window</c>.</summary>
    public int Window { get; init; } = 65_536;

    /// <summary>Messages taken and not yet stored. Past it, QoS 1 and 2 wait at the sender, and QoS 0 is dropped and counted.</summary>
    public int PendingMessages { get; init; } = 65_535;

    /// <summary>The memory that those messages and their readings may take.</summary>
    public long PendingBytes { get; init; } = 32 << 20;
}
