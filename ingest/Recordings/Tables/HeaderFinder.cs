using TvFleet.Ingest.Recordings.Cells;
using TvFleet.Ingest.Recordings.Text;

namespace TvFleet.Ingest.Recordings.Tables;

/// <summary>Tells the row of names from the titles, groups and units around it.</summary>
internal static class HeaderFinder
{
    /// <summary>The index of the header among the rows above the readings, or -1.</summary>
    public static int Find(List<Row> rows, BodyShape shape)
    {
        var (best, bestScore) = (-1, double.MinValue);
        for (var index = 0; index < rows.Count; index++)
        {
            var row = rows[index];
            var used = shape.Width == 0 ? [.. Enumerable.Range(0, row.Filled)] : shape.Used;
            var names = used.Select(column => row[column].ToString()).Where(name => name != "").ToList();
            var kinds = BodyShape.KindsOf(row);
            var namesTime = NamesTime(row);
            var isTitle = used.Length > 1 && !namesTime && (row.Count == 1 || 2 * names.Count < used.Length || (row.Filled == 1 && !IsLast()));
            if (isTitle || IsMarkup(row) || kinds.Any(BodyShape.IsTime) || kinds.All(kind => kind is not CellKind.Text))
            {
                continue;
            }

            var follows = best >= 0 && row.Line == rows[index - 1].Line + 1 && best == index - 1;
            var score = names.Distinct().Count() + (namesTime ? 1.5 : 0) - (shape.Width > 0 && row.Filled > shape.Width + 1 ? 1 : 0)
                - (!IsUnits(row) ? 0 : follows && HeadsUnits(rows[best], used) ? used.Length : 0.5)
                - (row[0] is ['#', _, ..] ? 0.75 : 0);
            if (score > bestScore || (score == bestScore && (!follows || (used.Length == 1 && rows[best].Raw.Count(' ') > row.Raw.Count(' ')))))
            {
                (best, bestScore) = (index, score);
            }

            bool IsLast() => index == rows.Count - 1 && row.Count >= shape.Width;
        }

        return best;
    }

    public static bool NamesTime(Row row) => Enumerable.Range(0, row.Filled).Any(column => Column.IsTimeName(row[column].ToString()));

    /// <summary>Whether a row among the readings is a header, as between InfluxDB's tables or in files that were joined.</summary>
    public static bool StartsAnotherTable(Row row, Row header) =>
        row.Filled > 1 && !row.Raw.SequenceEqual(header.Raw) && BodyShape.IsOnlyText(row)
        && NamesTime(row) && !IsMarkup(row) && !IsUnits(row);

    /// <summary>Whether at least half of the cells after the first are units.</summary>
    public static bool IsUnits(Row row)
    {
        var cells = Enumerable.Range(0, row.Filled).Skip(row.Filled > 1 ? 1 : 0).Where(column => !row[column].IsEmpty).ToList();
        return 2 * cells.Count(column => Units.LooksLikeUnit(row[column])) >= cells.Count;
    }

    /// <summary>InfluxDB's annotations, Excel's note of the separator, and a code fence.</summary>
    public static bool IsMarkup(Row row) => row[0] is "#group" or "#datatype" or "#default" or ['`', '`', '`', ..] or ['s', 'e', 'p', '=', ..];

    /// <summary>Whether a row names every column but perhaps the first, so that short words under it are units and not names.</summary>
    private static bool HeadsUnits(Row row, int[] used) =>
        (row[0].IsEmpty || NamesTime(row)) && used.Skip(1).All(column => !row[column].IsEmpty);
}
