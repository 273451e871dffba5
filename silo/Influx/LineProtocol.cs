using System.Buffers;
using System.Globalization;
using System.Text;
using TvFleet.Common;
using TvFleet.Core;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Outputs;

namespace TvFleet.Silo.Influx;

/// <summary>Turns points into the lines of our schema, in batches of the size that InfluxDB takes best.</summary>
internal sealed class LineProtocol : IPointSink
{
    private const int BatchLines = 5000;
    private const int LongestNumber = 32;

    private static readonly SearchValues<char> Plain =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/_-.:");

    private readonly ArrayBufferWriter<byte> _text = new();
    private List<byte[]> _batches = [];
    private int _lines;
    private byte[] _sensor = [];

    /// <summary>The batches since the last call, in UTF-8. Every line ends with a line break.</summary>
    public List<byte[]> TakeBatches()
    {
        EndBatch();
        (var batches, _batches) = (_batches, []);
        return batches;
    }

    public void Sensor(string id) => _sensor = Encoding.UTF8.GetBytes(Tag(id));

    public void Sample(long time, double raw, double live)
    {
        Begin("samples,sensor="u8);
        Field(" raw="u8, raw);
        Field(",live="u8, live);
        End(time);
    }

    public void Restored(long time, double value)
    {
        Begin("restored,sensor="u8);
        Field(" value="u8, value);
        End(time);
    }

    public void Lambda(long time, in LambdaEstimate estimate)
    {
        Begin("lambda,sensor="u8);
        Field(" extrema="u8, estimate.Extrema);
        Field(",segments="u8, estimate.Segments);
        Optional(",used="u8, estimate.Used);
        Optional(",ours="u8, estimate.Ours);
        Optional(",trans="u8, estimate.Trans);
        Optional(",noise="u8, estimate.Noise);
        End(time);
    }

    public void Late(long time, double raw)
    {
        Begin("late,sensor="u8);
        Field(" raw="u8, raw);
        End(time);
    }

    public void Backfill(long time, double raw, double value)
    {
        Begin("backfill,sensor="u8);
        Field(" raw="u8, raw);
        Field(",value="u8, value);
        End(time);
    }

    public void Alert(long time, Alert change)
    {
        var text = change.State is AlertState.Acknowledged or AlertState.Shelved ? $"{change.Text} {Action(change)}" : change.Text;
        var state = change.State.ToString().ToLowerInvariant();
        Begin(Encoding.UTF8.GetBytes($"alerts,rule={Tag(change.Rule)},sensor="));
        Append(Encoding.UTF8.GetBytes($",severity={Tag(change.Severity)} state=\"{state}\",text=\"{Quoted(text)}\""));
        Optional(",value="u8, change.Value);
        Optional(",score="u8, change.Score);
        End(time);
    }

    private static string Action(Alert change)
    {
        var what = change.State == AlertState.Shelved
            ? $"shelved by {change.ShelvedBy} at {change.ActedAt:u} until {change.ShelvedUntil:u}"
            : $"acknowledged by {change.AcknowledgedBy} at {change.ActedAt:u}";
        return string.IsNullOrEmpty(change.Comment) ? $"({what})" : $"({what}: {change.Comment})";
    }

    private static string Tag(string name) => !name.AsSpan().ContainsAnyExcept(Plain)
        ? name
        : InfluxTag.Encode(name).Replace(",", @"\,").Replace("=", @"\=").Replace(" ", @"\ ");

    private static string Quoted(string text) => text.ReplaceLineEndings(" ").Replace(@"\", @"\\").Replace("\"", "\\\"");

    private void Append(ReadOnlySpan<byte> text)
    {
        text.CopyTo(_text.GetSpan(text.Length));
        _text.Advance(text.Length);
    }

    private void Begin(ReadOnlySpan<byte> start)
    {
        Append(start);
        Append(_sensor);
    }

    private void Field<T>(ReadOnlySpan<byte> key, T number)
        where T : struct, IUtf8SpanFormattable
    {
        var room = _text.GetSpan(key.Length + LongestNumber);
        key.CopyTo(room);
        number.TryFormat(room[key.Length..], out var length, default, NumberFormatInfo.InvariantInfo);
        _text.Advance(key.Length + length);
    }

    private void Optional(ReadOnlySpan<byte> key, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            Field(key, number);
        }
    }

    private void End(long time)
    {
        // Ticks become nanoseconds as text, so that a time which InfluxDB cannot hold is refused and not wrapped around.
        Field(" "u8, time);
        Append("00\n"u8);
        if (++_lines == BatchLines)
        {
            EndBatch();
        }
    }

    private void EndBatch()
    {
        if (_lines > 0)
        {
            _batches.Add(_text.WrittenSpan.ToArray());
            _text.ResetWrittenCount();
            _lines = 0;
        }
    }
}
