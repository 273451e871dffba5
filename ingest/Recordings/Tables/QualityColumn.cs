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

    /// <summary>Whether a column is the quality of a table's only readings. Numbers under "status" may as well be a sensor's.</summary>
    /// <param name="isLong">The table has a row for each sample.</param>
    /// <param name="hasValue">The readings are called "value" or the like.</param>
    public static bool IsShared(Column other, bool isLong, bool hasValue) => Vocabulary.Quality.Contains(other.Stem)
        && (isLong || !other.Kind.IsReading() || (hasValue && other.Stem.ToLowerInvariant() is not ("status" or "q")));

    /// <summary>The table's shared quality, or else a neighbour such as <c>Flow Quality</c>.</summary>
    public static QualityColumn? Of(Column readings, Column? shared, Column? next) =>
        Vocabulary.Quality.Contains(readings.Stem) ? null
        : shared is not null ? new QualityColumn(shared)
        : next is not null && next.Index == readings.Index + 1 && IsOwn(readings, next) ? new QualityColumn(next)
        : null;

    public bool IsBad(Row row) => NumberParser.TryParse(row[column.Index], default, out var code) && code.Shape != NumberShape.Switch
        ? code.Value < _leastGood || code.Value >= UaBad
        : Vocabulary.IsBadQuality(row[column.Index]);

    private static bool IsOwn(Column readings, Column next) => !next.Kind.IsReading() && Vocabulary.Quality.Contains(
        next.Written.AsSpan(next.Written.StartsWith(readings.Stem, StringComparison.Ordinal) ? readings.Stem.Length : 0));
}
