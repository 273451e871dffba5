using System.Text;
using System.Text.Unicode;

namespace TvFleet.Ingest.Decoding;

internal static class PayloadText
{
    /// <summary>UTF-8, UTF-16 or Latin-1 as valid UTF-8, without a byte order mark, outer white space or a C string's NUL.</summary>
    public static ReadOnlyMemory<byte> Normalize(ReadOnlyMemory<byte> payload)
    {
        payload = payload.Span switch
        {
            [0xFF, 0xFE, .. var rest] => Recode(rest, Encoding.Unicode),
            [0xFE, 0xFF, .. var rest] => Recode(rest, Encoding.BigEndianUnicode),
            [0xEF, 0xBB, 0xBF, ..] => payload[3..],
            _ => payload,
        };
        payload = Utf8.IsValid(payload.Span) ? payload : Recode(payload.Span, Encoding.Latin1);

        // Only a NUL that ends a text: more of them mean a binary number, which must not be misread as its first byte.
        payload = payload.Span is [.., not 0, 0] ? payload[..^1] : payload;
        return payload[Ascii.Trim(payload.Span)];
    }

    private static byte[] Recode(ReadOnlySpan<byte> text, Encoding from) => Encoding.UTF8.GetBytes(from.GetString(text));
}
