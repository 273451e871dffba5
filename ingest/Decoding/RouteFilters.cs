using TvFleet.Grains.Contracts;

namespace TvFleet.Ingest.Decoding;

/// <summary>How MQTT filters relate to topics and each other at a broker, where a leading wildcard never takes a <c>$</c> topic.</summary>
public static class RouteFilters
{
    public const string OwnTopics = "tvfleet/";
    public const string OwnTopicsAreNotRead = $"{OwnTopics} is where we publish, and is never read";

    public static bool Matches(string filter, string topic) => !KeptApart(filter, topic) && TopicFilter.Matches(filter, topic);

    /// <summary>Whether every topic of <paramref name="narrow"/> is also one of <paramref name="wide"/>.</summary>
    public static bool Covers(string wide, string narrow) => !KeptApart(wide, narrow) && Join(wide, narrow) == wide;

    public static bool Overlap(string one, string other)
    {
        var (left, right) = (one.Split('/'), other.Split('/'));
        for (var i = 0; i < Math.Max(left.Length, right.Length); i++)
        {
            var (a, b) = (left.ElementAtOrDefault(i), right.ElementAtOrDefault(i));
            if (a is "#" || b is "#")
            {
                break;
            }

            if (a is null || b is null || (a != b && a != "+" && b != "+"))
            {
                return false;
            }
        }

        return !KeptApart(one, other) && !KeptApart(other, one);
    }

    /// <summary>The narrowest filter that covers both.</summary>
    public static string Join(string one, string other)
    {
        var (left, right) = (one.Split('/'), other.Split('/'));
        var levels = new List<string>();
        while (levels.Count < Math.Max(left.Length, right.Length) && levels is not [.., "#"])
        {
            var (a, b) = (left.ElementAtOrDefault(levels.Count), right.ElementAtOrDefault(levels.Count));
            levels.Add(a is null or "#" || b is null or "#" ? "#" : a == b ? a : "+");
        }

        return string.Join('/', levels);
    }

    private static bool KeptApart(string filter, string topic) => filter is ['#' or '+', ..] && topic is ['$', ..];
}
