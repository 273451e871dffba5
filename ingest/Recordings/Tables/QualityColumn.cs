using TvFleet.Ingest.Recordings.Cells;
using TvFleet.Ingest.Recordings.Text;

namespace TvFleet.Ingest.Recordings.Tables;

/// <summary>A column that says whether the reading beside it is good, in words or in the codes of OPC DA, OPC UA or WinCC.</summary>
internal sealed class QualityColumn(Column column)
{
    private const int DaUncertain = 64;
    private const int DaGood = 192;
    private const double UaBad = 0x8000_0000;

    /// <summary>0 is bad in OPC DA and good in OPC UA, so the other codes must tell which this is.</summary>
    private readonly int _leastGood =
        column.Numbers.Any(code => code is >= DaGood and < 256) ? DaUncertain : Vocabulary.Validity.Contains(column.Stem) ? 1 : 0;

    public Column Column => column;

    /// <summary>The table's one quality if it has one column of readings, or else a neighbour such as <c>Flow Quality</c>.</summary>
    /// <param name="isLone">There is no other column of readings.</param>
    /// <param name="isValue">It is called "value" or the like.</param>
    /// <param name="isLong">The table has a row for each sample.</param>
    public static QualityColumn? Of(Column readings, List<Column> columns, bool isLone, bool isValue, bool isLong)
    {
        // Numbers under "status" or "q" may as well be a sensor's, so they need more to go on than words do.
        bool IsShared(Column other) => isLone && Vocabulary.Quality.Contains(other.Stem)
            && (isLong || !other.Kind.IsReading() || (isValue && other.Stem.ToLowerInvariant() is not ("status" or "q")));
        bool IsOwn(Column other) => other.Index == readings.Index + 1 && !other.Kind.IsReading()
            && Vocabulary.Quality.Contains(
                other.Written.AsSpan(other.Written.StartsWith(readings.Stem, StringComparison.Ordinal) ? readings.Stem.Length : 0));

        return !Vocabulary.Quality.Contains(readings.Stem) && columns.Find(other => IsShared(other) || IsOwn(other)) is { } quality
            ? new QualityColumn(quality)
            : null;
    }

    public bool IsBad(Row row) => NumberParser.TryParse(row[column.Index], default, out var code) && code.Shape != NumberShape.Switch
        ? code.Value < _leastGood || code.Value >= UaBad
        : Vocabulary.IsBadQuality(row[column.Index]);
}
