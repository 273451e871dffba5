using TvFleet.Ingest.Recordings.Cells;
using TvFleet.Ingest.Recordings.Text;

namespace TvFleet.Ingest.Recordings.Tables;

/// <summary>Watches whether a column of unknown name tells sensors apart, so that they are not merged into one.</summary>
internal sealed class LabelEvidence(Column column)
{
    private const int MostLabels = 100_000;

    private readonly HashSet<int> _labels = [];
    private long _rows;
    private long _changes;
    private long _collisions;
    private long _explained;

    public string Name => column.Name;

    /// <param name="last">The hash of the label in the sensor's row before, or 0.</param>
    /// <param name="collides">The row's time does not carry on from that row's.</param>
    public void Observe(Row row, ref int last, bool collides)
    {
        if (row[column.Index].IsEmpty)
        {
            _collisions += collides ? 1 : 0;
            return;
        }

        var label = string.GetHashCode(row[column.Index]) | 1;
        var changed = last != 0 && label != last;
        last = label;
        _rows++;
        _changes += changed ? 1 : 0;
        _collisions += collides ? 1 : 0;
        _explained += collides && changed ? 1 : 0;
        if (_labels.Count <= MostLabels)
        {
            _labels.Add(label);
        }
    }

    /// <summary>Times repeat or restart just where the label changes, or labels take turns over one column of readings.</summary>
    public bool TellsSensorsApart(bool hasOneValue, bool hasKeys)
    {
        var recur = 2 * _labels.Count <= _rows + 1;

        // One step back where a number changes may be a flag for summer time.
        var isText = column.Kind == CellKind.Text;
        var explains = _explained > (isText ? 0 : 1) && _explained >= 0.9 * _collisions && _explained >= 0.4 * _changes;
        var takeTurns = isText && hasOneValue && !hasKeys && recur && _changes >= 0.45 * _rows;
        return _labels.Count is > 1 and <= MostLabels && ((explains && (recur || (isText && hasOneValue))) || takeTurns);
    }
}
