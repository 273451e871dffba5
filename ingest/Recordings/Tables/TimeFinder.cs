using TvFleet.Ingest.Recordings.Cells;
using TvFleet.Ingest.Recordings.Times;

namespace TvFleet.Ingest.Recordings.Tables;

/// <summary>Finds the column or columns that hold a table's times.</summary>
internal sealed class TimeFinder(TableHead head, RecordingOptions options, DateOrderJudge judge)
{
    private readonly IReadOnlyList<Column> _columns = head.Columns;

    /// <summary>One source or, where each sensor has a time column of its own before it, one for each.</summary>
    public List<TimeSource> Find()
    {
        if (options.TimeColumn is { } name)
        {
            return [From(Column.Named(_columns, name, "--time-column"))];
        }

        var times = _columns.Where(column => column.Kind == CellKind.Date || (column.Kind == CellKind.Number && column.HasTimeName)).ToList();
        var alternate = times.Count > 1 && times.Index().All(time => time.Item.Index == 2 * time.Index && time.Item.Kind == times[0].Kind)
            && _columns.Count(column => column.Written != "" || column.Kind != CellKind.Empty) == 2 * times.Count;
        return alternate ? times.ConvertAll(From) : [FromParts() ?? (Chief() is { } chief ? From(chief) : new CountedTime())];
    }

    /// <summary>Whether a column is another spelling of the time, and so no sensor.</summary>
    public static bool IsAboutTime(Column column) =>
        BodyShape.IsTime(column.Kind) || column.HasTimeName || (Vocabulary.Date.Contains(column.Stem) && HasCompactDates(column));

    private static bool HasCompactDates(Column column) => column.Kind == CellKind.Number && column.Cells.All(cell =>
        Cell.KindOf(cell) != CellKind.Number || (cell is ['1', '9', ..] or ['2', '0', ..] && cell.Length is 8 or 12 or 14
            && StampParser.TryParse(cell, out var stamp) && stamp.Date?.In(DateOrder.Ymd) is not null));

    private static bool HasDates(Column column) => column.Kind == CellKind.Date || (column.HasTimeName && HasCompactDates(column));

    private static bool HasClocks(Column column) => column.Cells.Any(cell => StampParser.TryParse(cell, out var stamp) && stamp.Clock > 0);

    private Column? Chief()
    {
        var dates = _columns.Where(HasDates).ToList();
        var numbers = _columns.Where(column => column.Kind == CellKind.Number).ToList();
        return dates.Find(column => column.Written == "_time")
            ?? dates.Find(column => column.HasTimeName && HasClocks(column) && ClockOf(dates[0]) != column)
            ?? numbers.Find(column => column.HasTimeName && IsEpoch(column) && dates.TrueForAll(date => !HasClocks(date) && ClockOf(date) is null))
            ?? dates.Find(column => column.HasTimeName) ?? dates.FirstOrDefault()
            ?? numbers.Find(column => column.HasTimeName && IsEpoch(column))
            ?? _columns.FirstOrDefault(column => column.Kind == CellKind.Clock && (column.HasTimeName || column.Index <= 1))
            ?? numbers.Find(column => column.HasTimeName)
            ?? numbers.Find(column => Vocabulary.PerhapsTime.Contains(NumericTime.WithoutUnit(column.Stem)) && IsLikelyTime(column))
            ?? numbers.Find(column => IsEpoch(column) && IsLikelyTime(column)
                && (column.Written == "" || column.Written.Contains("time", StringComparison.OrdinalIgnoreCase)))
            ?? numbers.Find(column => column is { Index: 0, Written: "", CountsRows: false } && IsLikelyTime(column)
                && (IsEven(column) || _columns.Any(other => other.Kind == CellKind.Text)))

            // Times in a spelling that we do not know must stop the reading, not turn into a count of rows.
            ?? _columns.FirstOrDefault(column => column.HasTimeName && column.Kind == CellKind.Text);
    }

    private static bool IsEpoch(Column column) => column.Numbers.All(number => number is (> 6e8 and < 4e9) or (> 6e11 and < 4e12)
        or (> 6e14 and < 4e15) or (> 6e17 and < 4e18));

    private static bool IsEven(Column column) =>
        column.Steps.ToList() is [var first, _, ..] steps && first > 0 && steps.TrueForAll(step => Math.Abs(step - first) <= first / 100);

    /// <summary>A slow temperature called T can run one way too, but it is rarely the first column, and never the only one.</summary>
    private bool IsLikelyTime(Column column) =>
        _columns.Count > 1 && _columns.Take(column.Index).All(before => before.Kind != CellKind.Number || before.CountsRows)
        && (column.RunsOneWay || column.Written is "t" or "ts" || IsEpoch(column));

    private TimeSource From(Column column)
    {
        if (column.Kind == CellKind.Clock && _columns.FirstOrDefault(other => HasDates(other) && ClockOf(other) == column) is { } date)
        {
            column = date;
        }

        if (column.Kind == CellKind.Clock)
        {
            return HalfOfDay(column) is { } half
                ? new ClockTime(Cell.Quote(column.Name), column.Index, half)
                : new ClockTime(Cell.Quote(column.Name), column.Index);
        }

        if (column.Kind == CellKind.Number && !HasCompactDates(column))
        {
            var numbers = column.Cells.Select(cell => NumericTime.Parse(cell)).OfType<decimal>().ToList();
            return NumericTime.Of(column.Index, column.Name, column.Unit, numbers, Zone(column));
        }

        return Calendar([column], ClockOf(column) is { } clock ? [clock] : []);
    }

    private CalendarTime? FromParts()
    {
        var parts = Vocabulary.TimeParts
            .Select(words => _columns.FirstOrDefault(column => words.Contains(column.Written) && column.Kind is CellKind.Number or CellKind.Text))
            .TakeWhile(column => column is not null).OfType<Column>().ToArray();
        if (parts.Length < 3 || _columns.Any(column => column.Kind == CellKind.Date))
        {
            return null;
        }

        return Calendar(parts[..3], parts.Length > 3 ? parts[3..] : [.. _columns.Where(column => column.Kind == CellKind.Clock).Take(1)]);
    }

    private CalendarTime Calendar(Column[] date, Column[] clock)
    {
        Column[] parts = [.. date, .. clock];
        var next = _columns.ElementAtOrDefault(parts[^1].Index + 1);
        var columns = new CalendarColumns([.. date.Select(part => part.Index)], [.. clock.Select(part => part.Index)])
        {
            HalfOfDay = HalfOfDay(parts[^1]),
            Milliseconds = next is not null && Vocabulary.Milliseconds.Contains(next.Written) && next.Numbers.All(count => count is >= 0 and < 1000)
                ? next.Index
                : null,
            Witness = _columns.Except(parts).FirstOrDefault(column => column is { HasTimeName: true, Kind: CellKind.Number })?.Index,
        };
        return new CalendarTime(string.Join(" and ", parts.Select(part => Cell.Quote(part.Name))), columns, Zone(parts), judge);
    }

    /// <summary>The time of day that belongs to a column of bare dates. Spreadsheets put it on a day of their own, before 1901.</summary>
    private Column? ClockOf(Column date) => HasClocks(date) ? null : _columns
        .Where(column => column != date)
        .OrderBy(column => Math.Abs(column.Index - date.Index - 0.25))
        .FirstOrDefault(column => (column.Kind, Math.Abs(column.Index - date.Index) == 1) switch
        {
            (CellKind.Clock, var adjacent) => adjacent || column.HasTimeName,
            (CellKind.Date, true) => column.Cells.All(cell => cell.Contains("1899") || cell.Contains("1900"))
                || (column.HasTimeName && !Vocabulary.Date.Contains(column.Stem) && column.Cells.All(cell => cell.Length <= "23.59.59".Length)),
            (CellKind.Number, true) => Vocabulary.TimeParts[3].Contains(column.Written) || (column.HasTimeName && column.Numbers.All(n => n < 240_001)),
            (CellKind.Text, true) => column.HasTimeName,
            _ => false,
        });

    private int? HalfOfDay(Column clock) => _columns.ElementAtOrDefault(clock.Index + 1) is { Kind: CellKind.Text } next
        && next.Cells.All(cell => CalendarWords.Morning.Contains(cell) || CalendarWords.Afternoon.Contains(cell)) ? next.Index : null;

    private FileZone Zone(params Column[] parts) => FileZone.Of(
        parts.SelectMany(part => new[] { part.Written, part.Unit ?? "" })
            .Concat(head.Titles.Select(title => title.Raw.ToString()).Where(FileZone.IsAboutZone)),
        options.Zone);
}
