using System.Text.Json;

namespace TvFleet.Ingest.Decoding.Json;

/// <summary>A key such as <c>data</c>, which stays in an id only where two readings would otherwise share it.</summary>
/// <param name="Taken">The names that readings beside the wrapper have.</param>
internal sealed record Wrapper(string Key, HashSet<string> Taken)
{
    public static bool Wraps(ObjectShape.Part part) => part.Key.Role == KeyRole.Wrapper && part.Element.IsContainer();

    /// <summary>The names of an object's own readings. Null if it holds nothing beside its one wrapper.</summary>
    public static HashSet<string>? NamesBeside(JsonElement element, in ObjectShape shape)
    {
        HashSet<string>? names = null;
        var (index, wrappers) = (0, 0);
        foreach (var member in element.EnumerateObject())
        {
            var part = new ObjectShape.Part(member.Value, JsonKeys.Of(member), index++);
            wrappers += Wraps(part) ? 1 : 0;
            if (!Wraps(part) && !shape.Describes(part))
            {
                (names ??= []).Add(part.Is(shape.Value) ? "" : member.Name);
            }
        }

        return names ?? (wrappers > 1 ? [] : null);
    }

    /// <param name="name">That of a member under the wrapper; empty for its value.</param>
    public string? LevelFor(string name) => Taken.Add(name) ? null : Key;
}
