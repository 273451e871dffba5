namespace TvFleet.Ingest.Decoding;

/// <summary>How to read a quality that is a number. Its key tells.</summary>
internal enum QualityScale
{
    /// <summary>OPC DA, in which 0 is bad.</summary>
    Quality,

    /// <summary>OPC UA, in which 0 is good.</summary>
    Status,

    /// <summary>The <c>qc</c> of Siemens Industrial Edge: 0 is bad, 1 uncertain, 2 and 3 good. A larger code is OPC DA's.</summary>
    TwoBits,
}

/// <summary>The usual ways to mark a reading as bad. An uncertain reading is kept.</summary>
internal static class Quality
{
    public const string Explanation = "the sender marks its quality as bad";

    private static readonly string[] BadWords =
        ["bad", "false", "err", "fault", "fail", "invalid", "stale", "offline", "nok", "not", "timeout", "disconnected", "comm"];

    /// <summary>An OPC UA status code: 0 is good, and the top bit bad. Some write it as a signed number.</summary>
    public static bool IsBadStatus(long code) => code is < 0 or >= 0x8000_0000;

    /// <summary>A quality as in OPC DA and Sparkplug: 0 is bad, 192 good and 500 stale. 1 is taken as true.</summary>
    public static bool IsBadCode(long code) => IsBadStatus(code) || code is 0 or (> 1 and < 64) or (>= 500 and < 1024);

    public static bool IsBadCode(long code, QualityScale scale) => scale switch
    {
        QualityScale.Status => IsBadStatus(code),
        QualityScale.TwoBits when code is 2 or 3 => false,
        _ => IsBadCode(code),
    };

    public static bool IsBadWord(string word) =>
        Array.Exists(BadWords, bad => word.AsSpan().TrimStart().StartsWith(bad, StringComparison.OrdinalIgnoreCase));
}
