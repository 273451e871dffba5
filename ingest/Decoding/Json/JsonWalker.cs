using System.Text.Json;

namespace TvFleet.Ingest.Decoding.Json;

internal enum Place
{
    /// <summary>The message itself, or under a wrapper: nothing has named it yet.</summary>
    Top,
    InList,
    Named,
}

/// <summary>What an element takes over from the objects around it.</summary>
/// <param name="Name">Names a value that turns out to have no name of its own.</param>
/// <param name="Times">A list of times, for a list of values of the same length.</param>
/// <param name="Mapped">The elements that a route's mapping has used up.</param>
internal readonly record struct Scope(
    Stamp Time, bool IsBad, string? Unit = null, string? Name = null, JsonElement Times = default, MappedRecord? Mapped = null);

/// <summary>Reads the JSON family: every number is a reading, named by the keys that lead to it, and timed by the nearest time.</summary>
internal readonly struct JsonWalker(ReadingCollector readings, TasmotaUnits units = default)
{
    // September 2001 in seconds, and more than most counters reach.
    private const double SmallestTimeOfPair = 1e9;

    public void Walk(JsonElement element, in Scope scope, Place place)
    {
        var mark = readings.Path.Length;
        if (element.ValueKind == JsonValueKind.Object)
        {
            WalkObject(element, scope, place);
        }
        else if (element.ValueKind == JsonValueKind.Array)
        {
            WalkList(element, scope, place);
        }
        else
        {
            readings.Path.Push(scope.Name);
            readings.Add(element, scope.Time, scope.IsBad, scope.Unit);
        }

        readings.Path.Length = mark;
    }

    private static bool IsPair(JsonElement item) => item.ValueKind == JsonValueKind.Array && item.GetArrayLength() == 2 && item[0].ValueKind switch
    {
        JsonValueKind.Number => item[0].AsNumber() >= SmallestTimeOfPair,
        JsonValueKind.String => item[0].Raw().Length > 10 && char.IsAsciiDigit((char)item[0].Raw()[1]),
        _ => false,
    };

    private void WalkObject(JsonElement element, in Scope outer, Place place)
    {
        var shape = ObjectShape.Of(element);
        var scope = outer with
        {
            Time = !shape.HasTime || outer.Mapped is { HasTime: true } ? outer.Time : shape.Time(element, readings).Or(outer.Time),
            IsBad = outer.IsBad || (outer.Mapped is not { HasQuality: true } && shape.IsBad(readings.Route)),
            Times = shape.Times.Or(outer.Times),
            Unit = outer.Mapped is { HasUnit: true } ? outer.Unit : shape.Unit.Element.AsText() ?? outer.Unit,
            Name = PushNames(element, shape, place) ? null : place == Place.Top ? shape.Name.Element.AsText() ?? outer.Name : outer.Name,
        };
        var (index, mark) = (0, readings.Path.Length);
        foreach (var member in element.EnumerateObject())
        {
            var part = new ObjectShape.Part(member.Value, JsonKeys.Of(member), index++);
            if (readings.IsOverLimit || shape.Describes(part) || scope.Mapped?.Uses(part.Element) == true)
            {
                continue;
            }

            if (part.Is(shape.Value) || (part.Key.Role == KeyRole.Wrapper && part.Element.IsContainer()))
            {
                Walk(part.Element, scope, Place.Top);
            }
            else
            {
                readings.Path.Push(member);
                Walk(part.Element, scope with { Name = null, Unit = units.Of(member) }, Place.Named);
                readings.Path.Length = mark;
            }
        }
    }

    /// <summary>False if the object does not name what it holds.</summary>
    private bool PushNames(JsonElement element, in ObjectShape shape, Place place)
    {
        var mark = readings.Path.Length;
        if (!shape.IsRecord && shape.Name.Found && element.Member("fields"u8).IsContainer() && element.Member("tags"u8).IsContainer())
        {
            // Telegraf's JSON, named as its line protocol is.
            readings.Path.Push(shape.Name.Element.AsText());
            PushTags(element.Member("tags"u8));
        }
        else if (place == Place.InList)
        {
            // In a flat row, a number under "sensor" is a reading, and an id beside a time just counts the rows.
            var isNoName = !shape.IsRecord && shape.Name.Element.ValueKind == JsonValueKind.Number && (shape.HasTime || !shape.Name.Key.IsLabel);
            readings.Path.Push(shape.Device.Element.AsText());
            readings.Path.Push(isNoName ? null : shape.Name.Element.AsText());
        }
        else if (place == Place.Top && shape.IsRecord)
        {
            readings.Path.Push(shape.Name.Element.AsText());
        }

        return readings.Path.Length > mark;
    }

    private void PushTags(JsonElement tags)
    {
        if (tags.ValueKind == JsonValueKind.Object)
        {
            foreach (var tag in tags.EnumerateObject().OrderBy(tag => tag.Name, StringComparer.Ordinal))
            {
                readings.Path.Push($"{tag.Name}={tag.Value.AsText()}");
            }
        }
    }

    private void WalkList(JsonElement list, in Scope scope, Place place)
    {
        var inColumns = scope.Times.Exists() && scope.Times.GetArrayLength() == list.GetArrayLength();
        var times = inColumns ? scope.Times.EnumerateArray() : default;
        var (index, mark) = (0, readings.Path.Length);
        foreach (var item in list.EnumerateArray())
        {
            if (readings.IsOverLimit)
            {
                break;
            }

            if (inColumns && times.MoveNext() && !item.IsContainer())
            {
                Walk(item, scope with { Time = times.Current.AsTime(readings) }, Place.Named);
            }
            else if (IsPair(item))
            {
                Walk(item[1], scope with { Time = item[0].AsTime(readings) }, Place.Named);
            }
            else if (item.ValueKind == JsonValueKind.Object && (place != Place.Named || TellsItselfApart(item)))
            {
                Walk(item, scope, Place.InList);
            }
            else
            {
                readings.Path.Push(scope.Name);
                readings.Path.Push(index);
                Walk(item, scope with { Name = null }, Place.Named);
                readings.Path.Length = mark;
            }

            index++;
        }
    }

    private static bool TellsItselfApart(JsonElement item) => ObjectShape.Of(item) is { HasTime: true } or { Name.Found: true } or { Device.Found: true };
}
