using System.Buffers.Text;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using TvFleet.Common;

namespace TvFleet.Ingest.Decoding;

/// <summary>Reads the times in payloads: epoch numbers, ISO 8601 and its looser spellings, day.month.year, and RFC 1123.</summary>
internal static partial class PayloadTime
{
    private const int LongestTime = 64;

    // InfluxDB holds nothing before 1677.
    private const int FirstYear = 1700;

    public static Stamp ReadEpoch(ReadOnlySpan<byte> digits)
    {
        // Whole milliseconds are the usual, and a decimal is slow.
        if (digits is { Length: 13 } and [> (byte)'0', ..] && Utf8Parser.TryParse(digits, out long whole, out var used) && used == 13)
        {
            return Stamp.At(whole * TimeSpan.TicksPerMillisecond);
        }

        var parsed = Utf8Parser.TryParse(digits, out decimal number, out used) && used == digits.Length;
        return (parsed ? Stamp.FromEpoch(number) : null) ?? new Stamp(StampKind.Unreadable, Text: Excerpt.Of(digits));
    }

    /// <param name="arrival">Decides in the hour that repeats in autumn.</param>
    public static Stamp Read(string text, TimeZoneInfo zone, long arrival)
    {
        text = text.Trim();
        if (text.Length is 0 or > LongestTime)
        {
            return text.Length == 0 ? default : Stamp.Unreadable(text);
        }

        if (Calendar().Match(text) is { Success: true } date)
        {
            return Read(date.Groups, zone, arrival) ?? Stamp.Unreadable(text);
        }

        if (char.IsAsciiLetter(text[0]) && DateTimeOffset.TryParseExact(text, "r", CultureInfo.InvariantCulture, default, out var mail))
        {
            return mail.Year >= FirstYear ? Stamp.At(UnixTime.From(mail)) : Stamp.Unreadable(text);
        }

        return ReadEpoch(Encoding.UTF8.GetBytes(DotNetDate().Match(text) is { Success: true } wrapped ? wrapped.Groups[1].Value : text));
    }

    private static Stamp? Read(GroupCollection parts, TimeZoneInfo zone, long arrival)
    {
        var (year, month, day) = (Number(parts["year"]), Number(parts["month"]), Number(parts["day"]));
        if ((year, month, day) is (1 or 1601, 1, 1))
        {
            // How .NET and OPC UA write "no time".
            return default(Stamp);
        }

        var (hour, minute, second) = (Number(parts["hour"]), Number(parts["minute"]), Number(parts["second"]));
        if (year is < FirstYear or > 9000 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month)
            || hour > 23 || minute > 59 || second > 60)
        {
            return null;
        }

        var fraction = int.Parse(parts["fraction"].Value.PadRight(7, '0').AsSpan(0, 7), CultureInfo.InvariantCulture);
        var written = new DateTime(year, month, day, hour, minute, 0).AddTicks((second * TimeSpan.TicksPerSecond) + fraction);
        var ticks = written.Ticks - DateTime.UnixEpoch.Ticks;
        if (parts["offset"].Success)
        {
            return TimeZones.Offset(parts["offset"].Value) is { } offset ? Stamp.At(ticks - offset.Ticks) : null;
        }

        if (parts["utc"].Success)
        {
            return Stamp.At(ticks);
        }

        var local = zone.IsAmbiguousTime(written)
            ? zone.GetAmbiguousTimeOffsets(written).MinBy(offset => Math.Abs(ticks - offset.Ticks - arrival))
            : zone.GetUtcOffset(written);
        return new Stamp(StampKind.Local, ticks - local.Ticks);
    }

    private static int Number(Group digits) => digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex(
        """
        ^(?: (?<year>[0-9]{4}) [-/.] (?<month>[0-9]{1,2}) [-/.] (?<day>[0-9]{1,2})
           | (?<year>[0-9]{4}) (?<month>[0-9]{2}) (?<day>[0-9]{2}) (?=[Tt])
           | (?<day>[0-9]{1,2}) \. (?<month>[0-9]{1,2}) \. (?<year>[0-9]{4}) )
        (?: [Tt_-] | ,?[ ]+ )
        (?: (?<hour>[0-9]{1,2}) : (?<minute>[0-9]{2}) (?: : (?<second>[0-9]{2}) (?: [.,] (?<fraction>[0-9]+) )? )?
          | (?<hour>[0-9]{2}) (?<minute>[0-9]{2}) (?<second>[0-9]{2}) (?: [.,] (?<fraction>[0-9]+) )? )
        [ ]? (?<utc> [Zz] | UTC | GMT )? (?<offset> [+-] [0-9:]{1,5} )? (?(offset) (?: [ ][A-Z]{3,4} | \[[A-Za-z_/]+\] )? ) \z
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Calendar();

    [GeneratedRegex(@"^/Date\(([0-9]+)(?:[+-][0-9]{4})?\)/\z")]
    private static partial Regex DotNetDate();
}
