using System.Text;

namespace TvFleet.Ingest.Mqtt.Wire;

internal static class TopicName
{
    /// <summary>Percent-encodes what a broker would hang up on: wildcards, control characters and non-characters.</summary>
    public static string Escape(string topic)
    {
        if (!topic.AsSpan().ContainsAnyExceptInRange(' ', '~') && !topic.AsSpan().ContainsAny('+', '#'))
        {
            return topic;
        }

        return string.Concat(topic.EnumerateRunes().Select(rune => IsForbidden(rune) ? Uri.EscapeDataString($"{rune}") : $"{rune}"));
    }

    private static bool IsForbidden(Rune rune) =>
        rune.Value is '+' or '#' or (>= 0xFDD0 and <= 0xFDEF) || (rune.Value & 0xFFFE) == 0xFFFE || Rune.IsControl(rune);
}
