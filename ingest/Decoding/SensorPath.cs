using System.Text;

namespace TvFleet.Ingest.Decoding;

/// <summary>The id of the reading at hand, built level by level. It is cut off past the limit, so a long name costs little.</summary>
internal sealed class SensorPath(int mostBytes)
{
    private readonly char[] _text = new char[mostBytes + 1];

    /// <summary>Setting it back drops the levels added since.</summary>
    public int Length { get; set; }

    public ReadOnlySpan<char> Text => _text.AsSpan(0, Length);

    public bool IsTooLong => Length > mostBytes;

    /// <summary>An empty name adds no level.</summary>
    public void Push(ReadOnlySpan<char> name)
    {
        if (Length > 0 && !name.IsEmpty)
        {
            Append("/");
        }

        Append(name);
    }

    public void PushUtf8(ReadOnlySpan<byte> name)
    {
        const int Short = 128;
        Span<char> text = stackalloc char[Short];
        Push(name.Length <= Short ? text[..Encoding.UTF8.GetChars(name, text)] : Encoding.UTF8.GetString(name));
    }

    public void Append(ReadOnlySpan<char> text)
    {
        text = text[..Math.Min(text.Length, _text.Length - Length)];
        text.CopyTo(_text.AsSpan(Length));
        Length += text.Length;
    }
}
