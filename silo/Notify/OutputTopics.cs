using System.Text;
using TvFleet.Grains.Contracts;

namespace TvFleet.Silo.Notify;

/// <summary>
/// The topics that TvFleet publishes. A broker drops the connection over a wildcard or a control character in a topic,
/// so those are percent-encoded, as is % itself; <see cref="Uri.UnescapeDataString(string)"/> gives the name back.
/// </summary>
public static class OutputTopics
{
    internal const string Alerts = "tvfleet/alerts/";

    /// <summary>Mosquitto refuses a topic of more than 200 levels.</summary>
    private const int MostSlashes = 100;

    public static string Alert(string sensor, string rule) => $"{Alerts}{Encode(sensor, MostSlashes)}/{Encode(rule, slashes: 0)}";

    public static string Restored(string sensor) => $"tvfleet/restored/{Encode(sensor, MostSlashes)}";

    private static string Encode(string name, int slashes)
    {
        var topic = new StringBuilder(name.Length);
        foreach (var rune in name.EnumerateRunes())
        {
            if (rune.Value == '%' || TopicFilter.IsForbiddenInTopic(rune) || (rune.Value == '/' && slashes-- <= 0))
            {
                topic.Append(Uri.EscapeDataString(rune.ToString()));
            }
            else
            {
                topic.Append(rune);
            }
        }

        return topic.ToString();
    }
}
