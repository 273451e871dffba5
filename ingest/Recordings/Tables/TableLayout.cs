using TvFleet.Ingest.Recordings.Cells;
using TvFleet.Ingest.Recordings.Times;

namespace TvFleet.Ingest.Recordings.Tables;

/// <param name="Time">The index of its source in <see cref="TableLayout.Times"/>.</param>
internal sealed record ValueColumn(Column Column, int Time, QualityColumn? Quality);

/// <summary>What each column of a table is for.</summary>
internal sealed record TableLayout
{
    public required TableHead Head { get; init; }

    public required TimeSource[] Times { get; init; }

    public required ValueColumn[] Values { get; init; }

    /// <summary>The columns that name a row's sensor, each with the text that goes before its cell. None in a wide table.</summary>
    public required (int Index, string Prefix)[] Keys { get; init; }

    /// <summary>Text columns that may yet prove to tell sensors apart.</summary>
    public required Column[] Labels { get; init; }

    public required Column? Units { get; init; }

    public required Column[] LeftOut { get; init; }

    public static TableLayout Of(TableHead head, ReadingPass pass)
    {
        var times = new TimeFinder(head, pass.Options, pass.DateOrder).Find().ToArray();
        var rest = head.Columns.Where(column => !times.Any(time => time.Columns.Contains(column.Index))).ToList();
        var isInflux = rest.Exists(column => column.Written == "table") && rest.Exists(column => column.Written is "result" or "_field");
        rest.RemoveAll(column => isInflux && column.Written is "" or "result" or "table" or "_start" or "_stop");

        bool IsAskedFor(Column column) => pass.Options.Columns.Any(column.AnswersTo);
        var leftOut = rest.FindAll(column => !IsAskedFor(column) && (TimeFinder.IsAboutTime(column) || IsRowNumber(column, rest.Count)));
        rest.RemoveAll(leftOut.Contains);

        var value = rest.Find(column => Vocabulary.Value.Contains(column.Stem) && column.Kind != CellKind.Empty);
        var keys = pass.Options.SensorColumn is { } named ? [Column.Named(head.Columns, named, "--sensor-column")]
            : isInflux ? InfluxKeys(rest, value)
            : FindKeys(rest, value, pass.Findings);
        rest.RemoveAll(keys.Contains);

        var isLong = value is not null && keys.Count > 0;
        var units = rest.Find(column => Vocabulary.Unit.Contains(column.Written) && column.Kind is CellKind.Text or CellKind.Empty);
        var values = isLong ? rest.FindAll(column => column == value || IsAskedFor(column)) : rest;
        var isLone = isLong || values.Count(column => column.Kind == CellKind.Number && !Vocabulary.Quality.Contains(column.Stem)) == 1;
        var qualities = values.ToDictionary(column => column, column => QualityOf(column, rest, isLone, column == value));
        var describing = qualities.Values.OfType<Column>().Where(column => !IsAskedFor(column)).ToHashSet();
        return new TableLayout
        {
            Head = head,
            Times = times,
            Keys = [.. keys.Select(key => (key.Index, isInflux && key.Written is not ['_', ..] ? $"{key.Name}=" : ""))],
            Units = isLone ? units : null,
            Values =
            [
                .. values.Where(column => column != units && !describing.Contains(column)).Select(column => new ValueColumn(
                    column,
                    Math.Max(0, Array.FindLastIndex(times, time => time.Columns is [var first, ..] && first < column.Index)),
                    qualities[column] is { } quality ? new QualityColumn(quality) : null)),
            ],
            Labels = pass.Options.SensorColumn is not null || isInflux ? [] : [.. rest.Where(column => IsLabel(column) && column != units && column != value)],
            LeftOut = [.. leftOut.Concat(rest.Except(values).Where(column => column != units && !describing.Contains(column)))],
        };
    }

    private static bool IsRowNumber(Column column, int others) =>
        others > 1 && column.Kind == CellKind.Number && (column.Written is "" or "#" ? column.Index == 0 : Vocabulary.RowNumber.Contains(column.Written))
        && (column.CountsRows || (column.Numbers.All(double.IsInteger) && column.Written != "" && column.Steps.All(step => step > 0)));

    private static bool IsLabel(Column column) =>
        column.Kind == CellKind.Text && !Vocabulary.Quality.Contains(column.Stem) && !column.Numbers.Any();

    /// <summary>The measurement, the tags in order, and the field: the id that the fleet gives the same point in line protocol.</summary>
    private static List<Column> InfluxKeys(List<Column> columns, Column? value) =>
    [
        .. columns.Where(column => column != value && (value is not null || column.Kind == CellKind.Text))
            .OrderBy(column => column.Written == "_measurement" ? 0 : column.Written == "_field" ? 2 : 1)
            .ThenBy(column => column.Name, StringComparer.Ordinal),
    ];

    private static List<Column> FindKeys(List<Column> columns, Column? value, Findings findings)
    {
        var named = columns.FindAll(column => Vocabulary.Sensor.Contains(column.Written));
        var keys = columns.FindAll(column => findings.SensorColumns.Contains(column.Name) || (named.Contains(column) && column.Kind == CellKind.Text));
        if (keys.Count > 0 && !keys.TrueForAll(key => findings.SensorColumns.Contains(key.Name)))
        {
            return keys;
        }

        // A numbered sensor, unlike a column of readings that happens to be called "sensor", comes back again and again.
        var numbered = named.Find(column => column.Kind == CellKind.Number && column.Numbers.All(double.IsInteger) && columns.Count > 1
            && (value is not null || column.Written.EndsWith("id", StringComparison.OrdinalIgnoreCase)
                || 4 * column.Numbers.Distinct().Count() <= column.Numbers.Count()));
        return numbered is null ? keys : [numbered, .. keys];
    }

    /// <summary>The table's one quality if it has one column of readings, or a neighbour such as <c>Flow Quality</c>.</summary>
    private static Column? QualityOf(Column column, List<Column> columns, bool isLone, bool isValue) =>
        Vocabulary.Quality.Contains(column.Stem) ? null : columns.Find(other => other != column && (
            (isLone && Vocabulary.Quality.Contains(other.Stem) && (other.Kind == CellKind.Text || (isValue && other.Written.Length > 1) || other.Kind == CellKind.Empty))
            || (other.Index == column.Index + 1 && column.Stem != "" && other.Kind is CellKind.Text or CellKind.Empty
                && Vocabulary.Quality.Contains(other.Written.StartsWith(column.Stem, StringComparison.Ordinal) ? other.Written[column.Stem.Length..] : other.Written))));
}
