using System.Buffers;
using System.Text;
using System.Text.Json;

namespace TvFleet.Ingest.Decoding.Json;

/// <summary>Parses JSON as devices write it: also with trailing commas, a bare NaN, or one document a line.</summary>
internal static class LenientJson
{
    private static readonly SearchValues<byte> Punctuation = SearchValues.Create("{}[]:,\" \t\r\n"u8);

    /// <summary>Null when the message is refused.</summary>
    public static JsonDocument? Parse(ReadOnlyMemory<byte> text, ReadingCollector readings)
    {
        var mostDepth = readings.Limits.JsonDepth;
        if (TryParse(text, mostDepth, out var error) is { } strict)
        {
            return strict;
        }

        var (mended, depth) = Mend(text.Span);
        if (depth > mostDepth)
        {
            readings.Message.Refuse(Cause.TooDeep, $"its JSON is nested more than {mostDepth} deep (limits.json_depth)");
            return null;
        }

        var document = mended.Span.SequenceEqual(text.Span) ? null : TryParse(mended, mostDepth + 1, out _);
        if (document is null)
        {
            readings.Message.Refuse(Cause.Malformed, $"bad JSON at line {error!.LineNumber + 1}, byte {error.BytePositionInLine + 1}");
        }

        return document;
    }

    private static JsonDocument? TryParse(ReadOnlyMemory<byte> text, int mostDepth, out JsonException? fault)
    {
        try
        {
            fault = null;
            var options = new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
            options.MaxDepth = mostDepth;
            return JsonDocument.Parse(text, options);
        }
        catch (JsonException error)
        {
            fault = error;
            return null;
        }
    }

    private static (ReadOnlyMemory<byte> Text, int Depth) Mend(ReadOnlySpan<byte> text)
    {
        var mended = new ArrayBufferWriter<byte>(text.Length + 2);
        mended.Write("["u8);
        var (depth, deepest, documents) = (0, 0, 0);
        while (!text.IsEmpty)
        {
            var token = text[..TokenLength(text)];
            text = text[token.Length..];
            if (token is [(byte)'{' or (byte)'['])
            {
                mended.Write(depth == 0 && documents++ > 0 ? ","u8 : []);
                deepest = Math.Max(deepest, ++depth);
            }

            depth -= token is [(byte)'}' or (byte)']'] ? 1 : 0;
            mended.Write(IsNotFinite(token.TrimStart("+-"u8)) ? "\"NaN\""u8 : token);
        }

        mended.Write("]"u8);
        return (documents > 1 ? mended.WrittenMemory : mended.WrittenMemory[1..^1], deepest);
    }

    private static int TokenLength(ReadOnlySpan<byte> text)
    {
        if (text[0] != '"')
        {
            return text.IndexOfAny(Punctuation) is >= 0 and var stop ? Math.Max(1, stop) : text.Length;
        }

        var length = 1;
        while (length < text.Length && text[length] != '"')
        {
            length += text[length] == '\\' ? 2 : 1;
        }

        return Math.Min(length + 1, text.Length);
    }

    private static bool IsNotFinite(ReadOnlySpan<byte> word) =>
        Ascii.EqualsIgnoreCase(word, "nan"u8) || Ascii.EqualsIgnoreCase(word, "inf"u8) || Ascii.EqualsIgnoreCase(word, "infinity"u8);
}
