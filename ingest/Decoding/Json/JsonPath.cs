using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace TvFleet.Ingest.Decoding.Json;

/// <summary>A place in a message: <c>a.b</c>, <c>row[0]</c>, <c>['odd.key']</c>, <c>$.from.top</c>, or <c>rows.*</c> for each.</summary>
internal sealed partial class JsonPath
{
    private const int Each = -1;

    private readonly string _text;
    private readonly (string? Key, int Index)[] _steps;

    public JsonPath(string text)
    {
        _text = text;
        _steps = [.. Pattern().Match(text).Groups["step"].Captures.Select(step => Step(step.Value))];
    }

    public bool FromTop => _text is "$" or ['$', '.' or '[', ..];

    public static string? Fault(string? text) =>
        text is null || Pattern().IsMatch(text) ? null : $"'{text}' is not a path such as data.points, row[0] or $.time";

    /// <summary>The paths in a name such as <c>device/tag</c>.</summary>
    public static string[] Split(string text) => SlashOutsideBrackets().Split(text);

    /// <summary>The first element at this path, or an undefined one.</summary>
    public JsonElement Find(JsonElement start) => FindAll(start).FirstOrDefault().Element;

    /// <summary>Each element at this path, with the keys that <c>*</c> stood for on the way.</summary>
    public IEnumerable<(JsonElement Element, string[] Keys)> FindAll(JsonElement start) => _steps.Aggregate(
        (IEnumerable<(JsonElement Element, string[] Keys)>)[(start, [])],
        (found, step) => found.SelectMany(place => Follow(place.Element, place.Keys, step)));

    public override string ToString() => _text;

    private static IEnumerable<(JsonElement, string[])> Follow(JsonElement from, string[] keys, (string? Key, int Index) step) =>
        from.ValueKind switch
        {
            JsonValueKind.Object when step.Index == Each =>
                from.EnumerateObject().Select(member => (member.Value, (string[])[.. keys, member.Name])),
            JsonValueKind.Object when step.Key is not null && from.TryGetProperty(step.Key, out var value) => [(value, keys)],
            JsonValueKind.Array when step.Index == Each => from.EnumerateArray().Select(item => (item, keys)),
            JsonValueKind.Array when step.Key is null && step.Index < from.GetArrayLength() => [(from[step.Index], keys)],
            _ => [],
        };

    private static (string? Key, int Index) Step(string text) => text switch
    {
        "[*]" or "*" => (null, Each),
        ['[', '\'' or '"', ..] => (text[2..^2], 0),
        ['[', ..] => (null, int.Parse(text[1..^1], CultureInfo.InvariantCulture)),
        _ => (text, 0),
    };

    [GeneratedRegex(
        """
        ^(?!\z) (?: \$ (?=[.\[]|\z) | (?<step>[^.\[\]]+) )?
        (?: \. (?<step>[^.\[\]]+) | (?<step> \[ (?: [0-9]{1,6} | \* | '[^']*' | "[^"]*" ) \] ) )* \z
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Pattern();

    [GeneratedRegex(@"/(?![^\[]*\])")]
    private static partial Regex SlashOutsideBrackets();
}
