using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Unicode;
using TvFleet.Grains.Contracts;

namespace TvFleet.Silo.Notify;

/// <summary>The JSON that a webhook and MQTT get for each change of an alert.</summary>
/// <param name="Text">The whole change in one line, safe for a chat. The other fields are exact.</param>
internal sealed record AlertMessage(
    string Text,
    string Id,
    string Sensor,
    string Rule,
    string Severity,
    AlertState State,
    DateTime Time,
    DateTime RaisedAt,
    double? Value,
    string? AcknowledgedBy,
    string? Comment,
    DateTime? ShelvedUntil,
    string? ShelvedBy,
    DateTime? ActedAt)
{
    public static readonly JsonSerializerOptions Format = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    public static byte[] Encode(Alert alert) => JsonSerializer.SerializeToUtf8Bytes(
        new AlertMessage(
            ChatText.Line(alert),
            alert.Id,
            alert.Sensor,
            alert.Rule,
            alert.Severity,
            alert.State,
            alert.Time,
            alert.RaisedAt,
            double.IsFinite(alert.Value) ? alert.Value : null,
            alert.AcknowledgedBy,
            alert.Comment,
            alert.ShelvedUntil,
            alert.ShelvedBy,
            alert.ActedAt),
        Format);
}
