using System.Buffers;
using TvFleet.Ingest.Recordings.Cells;
using TvFleet.Ingest.Recordings.Text;
using TvFleet.Ingest.Recordings.Times;

namespace TvFleet.Ingest.Recordings.Tables;

/// <summary>Turns the rows of one table into samples, and accounts for each row that gives none.</summary>
internal sealed class TableReader(TableLayout layout, ReadingPass pass)
{
    private const int RowsPerHeartbeat = 4096;

    private readonly Dictionary<string, Device> _devices = [];
    private readonly LabelEvidence[] _labels = [.. layout.Labels.Select(column => new LabelEvidence(column))];
    private readonly ArrayBufferWriter<char> _key = new();
    private readonly long?[] _times = new long?[layout.Times.Length];
    private readonly int _width = layout.Head.Columns.Count;
    private readonly int _usualCount = layout.Head.Body.CountBy(row => row.Count).OrderByDescending(count => count.Value).FirstOrDefault().Key;
    private readonly int _usedWidth = layout.Head.Body.Select(row => row.Filled).DefaultIfEmpty().Max();
    private Device? _onlyDevice;
    private bool _hasShortRows;

    public void Read(RowReader rows, Action heartbeat)
    {
        pass.Begin(layout);
        for (var count = 1L; rows.Next() is { } row; count++)
        {
            if (count % RowsPerHeartbeat == 0)
            {
                heartbeat();
            }

            if (HeaderFinder.IsMarkup(row))
            {
                continue;
            }

            if (!HasReading(row))
            {
                if (count > 1 && layout.Head.Header is { } header && HeaderFinder.StartsAnotherTable(row, header))
                {
                    rows.Return([row.Clone()]);
                    break;
                }

                ReadRowWithoutNumbers(row);
            }
            else if (row.Filled > _width && !IsRemark(row))
            {
                var hint = rows.Separator == ',' ? "; numbers with a decimal comma need quotes or another separator" : "";
                pass.Tally.Damaged(row.Line, $"{row.Filled} cells stand under {_width} names{hint}");
            }
            else if (row.Count < Math.Min(_usualCount, _usedWidth))
            {
                ReadShortRow(row.Clone(), rows);
            }
            else
            {
                ReadRow(row);
            }
        }

        var hasOneValue = layout.Values.Count(value => value.Column.Kind == CellKind.Number) == 1;
        if (Array.Find(_labels, label => label.TellsSensorsApart(hasOneValue, layout.Keys.Length > 0)) is { } key && pass.Findings.SensorColumns.Add(key.Name))
        {
            throw new NewFindingException();
        }
    }

    private bool HasReading(Row row)
    {
        foreach (var value in layout.Values)
        {
            if (NumberParser.TryParse(row[value.Column.Index], default, out _))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A row of status words keeps its place in time. Comments, events and repeated headers have none.</summary>
    private void ReadRowWithoutNumbers(Row row)
    {
        var isGaps = layout.Times[0] is CountedTime
            ? row.Count >= _usualCount && !row.Raw.SequenceEqual(layout.Head.Header is { } header ? header.Raw : [])
            : Cell.KindOf(row[layout.Times[0].Columns[0]]) is CellKind.Date or CellKind.Clock or CellKind.Number;
        if (isGaps)
        {
            ReadRow(row, hasReading: false);
        }
        else
        {
            pass.Tally.Remark(row);
        }
    }

    /// <summary>Some loggers leave out empty cells at the end. Between spaces, though, nothing shows which cell is missing.</summary>
    private void ReadShortRow(Row row, RowReader rows)
    {
        var next = rows.Next()?.Clone();
        rows.Return(next is null ? [] : [next]);
        if (next is null && rows.EndsInsideALine && !_hasShortRows)
        {
            pass.Tally.CutShort(row.Line);
        }
        else if (rows.Separator == ' ' && Cell.KindOf(row[0]) != CellKind.Text)
        {
            pass.Tally.Damaged(row.Line, $"it has {row.Count} cells where the other rows have {_usualCount}; write NaN for a missing reading");
        }
        else
        {
            _hasShortRows = true;
            ReadRow(row);
        }
    }

    private void ReadRow(Row row, bool hasReading = true)
    {
        // WinCC logs its own starts and stops as tags such as $RT_OFF$.
        var device = layout.Keys is [var (first, _), ..] && row[first] is ['$', 'R', 'T', '_', .., '$'] ? null : DeviceOf(row);
        if (device is null || (layout.Times[0] is CountedTime && layout.Keys.Length == 0 && IsRemark(row)))
        {
            pass.Tally.Remark(row);
            return;
        }

        var before = device.Trails[0];
        if (!ReadTimes(row, device))
        {
            RefuseTime(row, layout.Times[0], hasReading);
            return;
        }

        pass.Tally.Row(row.Line, device.Trails[0].Last < before.Last);
        var collides = _times[0] == before.Last || Math.Sign(device.Trails[0].Step) == -Math.Sign(before.Direction) && before.Direction != 0;
        for (var i = 0; i < _labels.Length; i++)
        {
            _labels[i].Observe(row, ref device.Labels[i], collides);
        }

        for (var i = 0; i < layout.Values.Length; i++)
        {
            var value = layout.Values[i];
            var cell = row[value.Column.Index];
            if (cell.IsEmpty)
            {
                continue;
            }

            var series = device.Series[i] ??= pass.SeriesOf(device.Name, value.Column, layout.Units is { } units ? row[units.Index] : default);
            if (_times[value.Time] is not { } time)
            {
                RefuseTime(row, layout.Times[value.Time], hasReading);
            }
            else if (value.Quality?.IsBad(row) == true)
            {
                series.AddBad();
            }
            else
            {
                series.Add(time, cell, row.Line);
            }
        }
    }

    private bool ReadTimes(Row row, Device device)
    {
        var any = false;
        for (var i = 0; i < _times.Length; i++)
        {
            if ((_times[i] = layout.Times[i].Read(row, device.Trails[i])) is { } time)
            {
                device.Trails[i].Advance(time);
                any = true;
            }
        }

        return any;
    }

    private static bool IsRemark(Row row) => Vocabulary.Summary.Contains(row[0]) || row[0] is ['#'] or ['#', ' ', ..];

    private void RefuseTime(Row row, TimeSource time, bool hasReading)
    {
        var text = string.Join(' ', time.Columns.Select(column => row[column].ToString())).Trim();
        if (!hasReading || IsRemark(row) || row[0] is ['#', ..] || (text != "" && !text.Any(char.IsDigit) && pass.Tally.Rows > 0))
        {
            pass.Tally.Remark(row);
        }
        else
        {
            pass.Tally.Damaged(row.Line, text == "" ? "it has readings but no time" : $"{Cell.Quote(text)} {time.Problem}");
        }
    }

    /// <summary>Null for a row that names no sensor in a table whose rows must.</summary>
    private Device? DeviceOf(Row row)
    {
        if (layout.Keys.Length == 0)
        {
            return _onlyDevice ??= new Device("", layout);
        }

        _key.ResetWrittenCount();
        foreach (var (index, prefix) in layout.Keys)
        {
            if (!row[index].IsEmpty)
            {
                _key.Write(_key.WrittenCount > 0 ? "/" : "");
                _key.Write(prefix);
                _key.Write(row[index]);
            }
        }

        var lookup = _devices.GetAlternateLookup<ReadOnlySpan<char>>();
        if (!lookup.TryGetValue(_key.WrittenSpan, out var device) && _key.WrittenCount > 0)
        {
            lookup[_key.WrittenSpan] = device = new Device(Row.ToName(_key.WrittenSpan), layout);
        }

        return device;
    }

    /// <summary>The rows that share a key. A wide table has one.</summary>
    private sealed class Device(string name, TableLayout layout)
    {
        public string Name => name;

        public Series?[] Series { get; } = new Series?[layout.Values.Length];

        public Trail[] Trails { get; } = new Trail[layout.Times.Length];

        public int[] Labels { get; } = new int[layout.Labels.Length];
    }
}
