using System.Text;

namespace TvFleet.Grains.Contracts;

/// <summary>MQTT filters, applied to topics and to sensor ids alike.</summary>
public static class TopicFilter
{
    public static bool Matches(ReadOnlySpan<char> filter, ReadOnlySpan<char> topic)
    {
        var levels = topic.Split('/');
        foreach (var range in filter.Split('/'))
        {
            var wanted = filter[range];
            if (wanted is "#")
            {
                return true;
            }

            if (!levels.MoveNext() || (wanted is not "+" && !wanted.SequenceEqual(topic[levels.Current])))
            {
                return false;
            }
        }

        return !levels.MoveNext();
    }

    /// <summary>What a broker hangs up on in a published topic: a wildcard, a control character or a non-character.</summary>
    public static bool IsForbiddenInTopic(Rune rune) =>
        rune.Value is '+' or '#' or (>= 0xFDD0 and <= 0xFDEF) || (rune.Value & 0xFFFE) == 0xFFFE || Rune.IsControl(rune);

    /// <summary>Says what is wrong with a filter, or null when it is valid.</summary>
    public static string? Fault(string filter)
    {
        if (filter.Length == 0)
        {
            return "a filter cannot be empty; use \"#\" for everything";
        }

        var levels = filter.Split('/');
        for (var i = 0; i < levels.Length; i++)
        {
            if (levels[i].Contains('#') && (levels[i] != "#" || i < levels.Length - 1))
            {
                return "'#' must stand alone as the last level, as in \"plant/#\"";
            }

            if (levels[i].Contains('+') && levels[i] != "+")
            {
                return "'+' must stand alone in its level, as in \"plant/+/temp\"";
            }
        }

        return null;
    }
}
