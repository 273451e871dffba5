using System.Text;

namespace TvFleet.Testing.Payloads;

/// <summary>Damages valid inputs in ways that reach deep into a parser: by bytes, by telling words, by splicing and by repeating.</summary>
public sealed class Mutator(int seed, IReadOnlyList<byte[]> corpus, int mostBytes)
{
    private static readonly byte[][] Words = Array.ConvertAll(
        """
        { } [ ] , : " \ = ; # / + - . 0 1e999 -1e308 1e-999 NaN null true "" [] {} [[ ]] \ud800 \u0000 \" 9999999999999999999999999999999
        79228162514264337593543950335 -9223372036854775808 18446744073709551615 0001-01-01T00:00:00+14:00 9999-12-31T23:59:60Z +25:00
        2025-10-26T02:30:00 2026-03-29T02:30:00 31.02.2026 1,000 1.000,5 "value": "v": "ts": "t": "time": "date": "q": "id": "values":
        "name": "fields": "tags": "Messages": "Payload": "Value": "NodeId": "bt": "bn": "s": "status": "Code": é 😀
        """.Split([' ', '\n']).Concat([" ", "\n", "\r\n", "\t", "\0", "\uFEFF"]).ToArray(),
        Encoding.UTF8.GetBytes);

    private readonly Random _random = new(seed);

    /// <summary>The next input, and the index of the one that it came from.</summary>
    public (byte[] Bytes, int Source) Next()
    {
        var source = _random.Next(corpus.Count);
        var bytes = corpus[source];
        for (var edits = 1 + (int)(6 * Math.Pow(_random.NextDouble(), 3)); edits > 0; edits--)
        {
            var piece = Piece(bytes);
            bytes = [.. bytes.AsSpan()[..piece.Start], .. Replacement(bytes[piece]), .. bytes.AsSpan()[piece.End..]];
        }

        return (bytes.Length > mostBytes ? bytes[..mostBytes] : bytes, source);
    }

    /// <summary>Half the time from one punctuation mark to another, which tends to leave the syntax whole.</summary>
    private Range Piece(byte[] bytes)
    {
        var start = _random.Next(bytes.Length + 1);
        var end = Math.Min(bytes.Length, start + _random.Next(1 << _random.Next(7)));
        return _random.Next(2) == 0 ? start..end : Math.Min(Mark(bytes, start) + _random.Next(2), Mark(bytes, end))..Mark(bytes, end);
    }

    private static int Mark(byte[] bytes, int from) =>
        Array.FindIndex(bytes, from, letter => ",:;\n{}[]".Contains((char)letter)) is >= 0 and var found ? found : bytes.Length;

    private byte[] Replacement(byte[] old)
    {
        var other = corpus[_random.Next(corpus.Count)];
        return _random.Next(20) switch
        {
            < 2 => [],
            < 5 => [(byte)_random.Next(256)],
            < 7 => Array.ConvertAll(old, letter => char.IsAsciiDigit((char)letter) ? (byte)('0' + _random.Next(10)) : letter),
            < 14 => Words[_random.Next(Words.Length)],
            < 18 => other[Piece(other)],
            < 19 => [.. old, .. old],
            _ => [.. Enumerable.Repeat(old, (int)Math.Pow(mostBytes / (old.Length + 1.0), _random.NextDouble())).SelectMany(copy => copy)],
        };
    }
}
