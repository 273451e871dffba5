using System.Text;

namespace TvFleet.Ingest.Decoding;

/// <summary>The start of a stranger's text, safe for one line of a log or a terminal.</summary>
internal static class Excerpt
{
    private const int MostCharacters = 160;

    public static string Of(ReadOnlySpan<char> text)
    {
        var shown = new StringBuilder();
        foreach (var rune in text[..Math.Min(text.Length, MostCharacters)].EnumerateRunes())
        {
            shown.Append(Rune.IsControl(rune) ? $"\\x{rune.Value:x2}" : rune.ToString());
        }

        return shown.Append(text.Length > MostCharacters ? "…" : "").ToString();
    }

    public static string Of(ReadOnlySpan<byte> payload) => Of(Encoding.UTF8.GetString(payload[..Math.Min(payload.Length, 4 * MostCharacters)]));
}
