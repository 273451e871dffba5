using System.Text;

namespace TvFleet.Cli.Replay;

/// <summary>How a sensor's id travels: as the topic or, if it holds what no topic may, with its end in the payload.</summary>
internal sealed record SensorAddress(string Topic, string? Name)
{
    private const int BytesPerSample = 75;

    /// <summary>JSON may spend six bytes on a character.</summary>
    private const int BytesPerNameByte = 6;

    /// <summary>False if the topic will be percent-encoded, because no level before the awkward one could carry it.</summary>
    public bool IsExact => !Topic.Any(IsForbidden);

    public int SamplesPerMessage => Math.Max(
        1, SampleMessage.MostSamples * BytesPerSample / (BytesPerSample + (BytesPerNameByte * Encoding.UTF8.GetByteCount(Name ?? ""))));

    public static SensorAddress Of(string id)
    {
        var allowed = id.TakeWhile(c => !IsForbidden(c)).Count();
        var split = allowed == id.Length ? -1 : id.LastIndexOf('/', allowed);
        return split > 0 ? new SensorAddress(id[..split], id[(split + 1)..]) : new SensorAddress(id, null);
    }

    private static bool IsForbidden(char c) => c is '+' or '#' || char.IsControl(c);
}
