using TvFleet.Ingest.Recordings.Cells;
using TvFleet.Ingest.Recordings.Text;

namespace TvFleet.Ingest.Recordings.Tables;

/// <summary>What a table's rows of readings look like, and so where they start.</summary>
internal sealed class BodyShape
{
    private readonly List<Row> _sample;
    private readonly List<CellKind[]> _kinds;
    private readonly int _timeColumn;
    private readonly int[] _numeric;

    public BodyShape(List<Row> sample)
    {
        _sample = sample;
        _kinds = sample.ConvertAll(KindsOf);

        // A later table may differ, and must not outvote the first.
        var header = sample.FindIndex(HeaderFinder.NamesTime);
        var firstReading = header < 0 ? -1 : _kinds.FindIndex(header, HasReading);
        var nextTable = firstReading < 0 ? -1 : sample.FindIndex(firstReading, row => HeaderFinder.StartsAnotherTable(row, sample[header]));
        var all = Enumerable.Range(0, nextTable > firstReading + 1 || IsDated(firstReading, nextTable) ? nextTable : sample.Count).ToList();

        var candidates = all.FindAll(row => HasReading(_kinds[row]));
        _timeColumn = FindTimeColumn(candidates);
        var typical = candidates.FindAll(row => _timeColumn >= 0 ? IsTime(At(row, _timeColumn)) : At(row, 0) != CellKind.Text);
        typical = typical.Count > 0 && (_timeColumn >= 0 || candidates.TakeLast(10).Any(typical.Contains)) ? typical : candidates;
        typical = typical[(typical.Count / 2)..];

        Width = typical.Count == 0 ? 0 : typical.CountBy(row => sample[row].Count).MaxBy(width => width.Value).Key;
        Used = [.. Enumerable.Range(0, Width).Where(column => typical.Exists(row => At(row, column) != CellKind.Empty))];
        _numeric = [.. Used.Where(column => typical.Exists(row => IsReading(At(row, column))))];
        var alwaysNumeric = _numeric.Where(column => typical.TrueForAll(row => At(row, column) != CellKind.Text)).ToList();

        var lastHeader = all.FindLastIndex(row => row < typical.FirstOrDefault() && sample[row].Count >= Width && !HasReading(_kinds[row]));
        var start = candidates.FindIndex(row => _timeColumn >= 0
            ? IsTime(At(row, _timeColumn)) && _numeric.Any(column => IsReading(At(row, column)))
                && (row > lastHeader || row > header && header >= 0 || sample[row].Count >= Width)
            : alwaysNumeric.TrueForAll(column => At(row, column) is not (CellKind.Text or CellKind.Date))
                && (row > lastHeader || sample[row].Count >= Width));
        Start = start >= 0 ? candidates[start] : FirstWithTime(sample.Count);
    }

    /// <summary>The first typical row; the number of rows if there is none.</summary>
    public int Start { get; }

    /// <summary>The usual number of cells, or 0 if no row has a reading.</summary>
    public int Width { get; }

    /// <summary>The columns that hold anything.</summary>
    public int[] Used { get; }

    public static CellKind[] KindsOf(Row row) => [.. Enumerable.Range(0, row.Filled).Select(column => Cell.KindOf(row[column]))];

    public static bool IsTime(CellKind kind) => kind is CellKind.Date or CellKind.Clock;

    public static bool IsReading(CellKind kind) => kind is CellKind.Number or CellKind.Switch;

    public bool CouldBeReadings(int row) => Width == 1 ? !HeaderFinder.IsUnits(_sample[row]) : _timeColumn >= 0
        ? IsTime(At(row, _timeColumn)) || (At(row, _timeColumn) != CellKind.Empty && _numeric.All(column => IsReading(At(row, column))))
        : _numeric.Any(column => IsReading(At(row, column))) && (At(row, 0) != CellKind.Text || !_numeric.Contains(0));

    /// <summary>A row of dashes is more likely a rule, or units that nobody knew.</summary>
    public bool IsAllGaps(int row) =>
        _timeColumn < 0 && Array.TrueForAll(_kinds[row], kind => kind == CellKind.Gap) && _sample[row].Raw.ContainsAnyInRange('A', 'z');

    public static bool IsOnlyText(Row row) => Array.TrueForAll(KindsOf(row), kind => kind is CellKind.Text or CellKind.Empty);

    private static bool HasReading(CellKind[] kinds) => Array.Exists(kinds, IsReading);

    private bool IsDated(int firstReading, int nextTable) => nextTable > 0 && Array.Exists(_kinds[firstReading], IsTime);

    private CellKind At(int row, int column) => column < _kinds[row].Length ? _kinds[row][column] : CellKind.Empty;

    /// <summary>In a file whose first rows hold only status words, the times alone show where the table starts.</summary>
    private int FirstWithTime(int none) => _kinds.FindIndex(kinds => kinds.Length > 1 && IsTime(kinds[0])) is >= 0 and var row ? row : none;

    /// <summary>The column that has times in most rows from its first on, which a start time among the titles does not.</summary>
    private int FindTimeColumn(List<int> rows)
    {
        var best = rows.SelectMany(row => _kinds[row].Index().Where(cell => IsTime(cell.Item)).Select(cell => cell.Index))
            .CountBy(column => column).OrderByDescending(count => count.Value).FirstOrDefault(new KeyValuePair<int, int>(-1, 0));
        return best.Key >= 0 && 2 * best.Value >= rows.SkipWhile(row => !IsTime(At(row, best.Key))).Count() ? best.Key : -1;
    }
}
