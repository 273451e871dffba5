using System.Text.Json;

namespace TvFleet.Ingest.Decoding;

/// <summary>Why a message or a reading gave no sample. The names are public, in snake case, in the status and the metrics.</summary>
internal enum Cause
{
    Malformed,
    NoNumbers,
    TooLarge,
    TooDeep,
    TooManyReadings,
    NoRoute,
    Overload,
    WaitingForBirth,
    BadValue,
    AmbiguousNumber,
    OutOfRange,
    BadQuality,
    BadTime,
    TimeAhead,
    BadId,
    AmbiguousSensor,
    SensorLimit,
    Excluded,
    Retained,

    /// <summary>Never was a reading, such as a text beside the numbers. Explained on request, and not counted.</summary>
    Ignored,
}

internal static class Causes
{
    public const int Count = (int)Cause.Ignored + 1;

    private static readonly string[] Names = Array.ConvertAll(Enum.GetNames<Cause>(), JsonNamingPolicy.SnakeCaseLower.ConvertName);

    public static string Name(this Cause cause) => Names[(int)cause];

    /// <summary>False for what is left out by design, and needs nobody's attention.</summary>
    public static bool IsTrouble(this Cause cause) => cause is not (Cause.Excluded or Cause.Retained or Cause.Ignored);
}
