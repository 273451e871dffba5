using System.Text.Json;

namespace TvFleet.Ingest.Decoding.Json;

/// <summary>What an element takes over from the objects around it.</summary>
/// <param name="Name">Names a value that turns out to have no name of its own.</param>
/// <param name="Times">A list of times, for a list of values of the same length.</param>
/// <param name="Mapped">The elements that a route's mapping has used up.</param>
internal readonly record struct Scope(
    Stamp Time, bool IsBad, string? Unit = null, string? Name = null, JsonElement Times = default, MappedRecord? Mapped = null);

internal enum Place
{
    /// <summary>The message itself, or under a wrapper: nothing has named it yet.</summary>
    Top,
    InList,
    Named,
}
