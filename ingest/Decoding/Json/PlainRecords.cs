using System.Text.Json;

namespace TvFleet.Ingest.Decoding.Json;

/// <summary>
/// A quick way through the most usual JSON: <c>{"ts": 1772445600000, "value": 1.5}</c>, or a list of those.
/// It gives what <see cref="JsonWalker"/> would, and leaves anything else to that.
/// </summary>
internal sealed class PlainRecords
{
    private static readonly JsonReaderOptions Lenient = new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    private readonly List<(double Value, Stamp Time)> _records = [];

    public bool TryRead(ReadOnlySpan<byte> payload, ReadingCollector readings)
    {
        if (readings.Route.Options is not { Json: null, Format: PayloadFormat.Auto or PayloadFormat.Json }
            || readings.Limits.JsonDepth < 2 || !TryParse(payload, readings.Limits.Readings))
        {
            return false;
        }

        foreach (var (value, time) in _records)
        {
            readings.Add(value, time);
        }

        return true;
    }

    private bool TryParse(ReadOnlySpan<byte> payload, int mostRecords)
    {
        var reader = new Utf8JsonReader(payload, Lenient);
        _records.Clear();
        try
        {
            if (reader.Read() && reader.TokenType == JsonTokenType.StartArray)
            {
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                {
                    if (_records.Count == mostRecords || !TryAdd(ref reader))
                    {
                        return false;
                    }
                }
            }
            else if (!TryAdd(ref reader))
            {
                return false;
            }

            return _records.Count > 0 && reader.BytesConsumed == payload.Length;
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private bool TryAdd(ref Utf8JsonReader reader)
    {
        if (reader.TokenType != JsonTokenType.StartObject)
        {
            return false;
        }

        var (value, time) = (double.NaN, default(Stamp));
        for (var member = 0; member < 2; member++)
        {
            var name = reader.Read() && reader.TokenType == JsonTokenType.PropertyName ? reader.ValueSpan : default;
            var isValue = name.SequenceEqual("value"u8);
            if (!(isValue || name.SequenceEqual("ts"u8) || name.SequenceEqual("timestamp"u8) || name.SequenceEqual("time"u8))
                || !reader.Read() || reader.TokenType != JsonTokenType.Number)
            {
                return false;
            }

            if (!isValue)
            {
                time = PayloadTime.ReadEpoch(reader.ValueSpan);
            }
            else if (!reader.TryGetDouble(out value))
            {
                return false;
            }
        }

        _records.Add((value, time));
        return double.IsFinite(value) && time.Kind == StampKind.Exact && reader.Read() && reader.TokenType == JsonTokenType.EndObject;
    }
}
