using System.Text;
using Microsoft.Data.Sqlite;
using TvFleet.Grains.Storage;

namespace TvFleet.Silo.Storage.Sqlite;

/// <summary>
/// States in three tables. A log row counts when its state has a snapshot and its id is at least that snapshot's log_from.
/// </summary>
internal sealed class SqliteStates
{
    private readonly SqliteDatabase _database;
    private readonly Dictionary<string, Held>[] _held = [.. Enum.GetValues<StateKind>().Select(_ => new Dictionary<string, Held>())];
    private readonly DeadRows _dead = new();

    // A file of format 1 that is only read has no such table.
    private readonly bool _hasParts;
    private long _nextRow = 1;
    private long _liveRows;

    public SqliteStates(SqliteDatabase database)
    {
        (_database, _hasParts) = (database, database.Number("SELECT count(*) FROM sqlite_schema WHERE name = 'parts'") > 0);
        var logFrom = new Dictionary<Held, long>();
        using (var rows = database.Command("SELECT kind, name, log_from FROM snapshots").ExecuteReader())
        {
            while (rows.Read())
            {
                var name = rows.GetFieldValue<byte[]>(1);
                var held = _held[rows.GetInt32(0)][Encoding.UTF8.GetString(name)] = new Held(name, version: 1, []);
                _nextRow = Math.Max(_nextRow, logFrom[held] = rows.GetInt64(2));
            }
        }

        using var log = database.Command("SELECT id, kind, name FROM log ORDER BY id").ExecuteReader();
        while (log.Read())
        {
            var row = log.GetInt64(0);
            _nextRow = Math.Max(_nextRow, row + 1);
            var name = Encoding.UTF8.GetString(log.GetFieldValue<byte[]>(2));
            if (_held.ElementAtOrDefault(log.GetInt32(1))?.GetValueOrDefault(name) is { } held && row >= logFrom[held])
            {
                held.Rows.Add(row);
                _liveRows++;
            }
            else
            {
                _dead.Add(row);
            }
        }
    }

    public string[] Names(StateKind kind) => [.. _held[(int)kind].Keys];

    public StoredState Load(StateKey key) => _held[(int)key.Kind].TryGetValue(key.Name, out var held)
        ? new StoredState(
            held.Version,
            [
                Record("SELECT CAST(record AS BLOB) FROM snapshots WHERE kind = $1 AND name = $2", (int)key.Kind, held.Name),
                .. held.Rows.Select(row => Record("SELECT CAST(record AS BLOB) FROM log WHERE id = $1", row)),
            ])
        : StoredState.None;

    /// <summary>A damaged page costs the parts on it, and those behind them.</summary>
    public StatePart[] LoadParts(StateKey key)
    {
        var parts = new List<StatePart>();
        try
        {
            if (_hasParts && _held[(int)key.Kind].TryGetValue(key.Name, out var held))
            {
                const string Select = "SELECT slot, CAST(record AS BLOB) FROM parts WHERE kind = $1 AND name = $2";
                using var rows = _database.Command(Select, (int)key.Kind, held.Name).ExecuteReader();
                while (rows.Read())
                {
                    parts.Add(new(rows.GetInt32(0), rows.GetFieldValue<byte[]>(1)));
                }
            }
        }
        catch (SqliteException error) when (error.SqliteErrorCode == SQLitePCL.raw.SQLITE_CORRUPT)
        {
        }

        return [.. parts];
    }

    public CommitOutcome Write(StateChange change, int mostOfKind)
    {
        var (kind, states) = ((int)change.Key.Kind, _held[(int)change.Key.Kind]);
        var before = states.GetValueOrDefault(change.Key.Name);
        if ((before?.Version ?? 0) != change.Version)
        {
            return CommitOutcome.Stale;
        }

        if (before is null && states.Count >= mostOfKind)
        {
            return CommitOutcome.OverLimit;
        }

        var name = before?.Name ?? Encoding.UTF8.GetBytes(change.Key.Name);
        if (before is not null && change.Kind == ChangeKind.Append)
        {
            _database.Run("INSERT INTO log VALUES ($1, $2, $3, $4)", _nextRow, kind, name, change.Record);
            Append(before, change);
        }
        else if (change.Kind == ChangeKind.Delete)
        {
            _database.Run("DELETE FROM snapshots WHERE kind = $1 AND name = $2", kind, name);
            _database.Run("DELETE FROM parts WHERE kind = $1 AND name = $2", kind, name);
            Replace(states, change.Key.Name, before, null);
        }
        else
        {
            // Replacing the row would rewrite a page of the index, and two of the table.
            const string Upsert = "INSERT INTO snapshots VALUES ($1, $2, $3, $4) ON CONFLICT DO UPDATE SET log_from = $3, record = $4";
            _database.Run(Upsert, kind, name, _nextRow, change.Record);
            Replace(states, change.Key.Name, before, new Held(name, change.NextVersion, new List<long>(before?.Rows.Count ?? 0)));
        }

        foreach (var (slot, record) in change.Parts)
        {
            _database.Run("INSERT INTO parts VALUES ($1, $2, $3, $4) ON CONFLICT DO UPDATE SET record = $4", kind, name, slot, record);
        }

        return CommitOutcome.Stored;
    }

    /// <summary>
    /// Deletes some of the oldest rows that snapshots have replaced. Deleting a state's rows at once would rewrite
    /// a page for each; by the time they are the oldest, their neighbours are dead too, and whole pages go.
    /// </summary>
    public void Sweep(int effort)
    {
        for (effort += DeadRows.BlockRows; effort > 0 && _dead.Count > 2 * _liveRows; effort -= DeadRows.BlockRows / 2)
        {
            var (first, mask) = _dead.TakeOldest();
            _database.OnRollback(() => _dead.AddBlock(first, mask));
            _database.Run($"DELETE FROM log WHERE id >= $1 AND id < $1 + {DeadRows.BlockRows} AND ($2 >> (id - $1)) & 1", first, mask);
        }
    }

    /// <summary>A row that is gone, or on a damaged page, is an empty record and so a damaged one.</summary>
    private byte[] Record(string sql, params ReadOnlySpan<object> values)
    {
        try
        {
            return _database.Command(sql, values).ExecuteScalar() as byte[] ?? [];
        }
        catch (SqliteException error) when (error.SqliteErrorCode == SQLitePCL.raw.SQLITE_CORRUPT)
        {
            return [];
        }
    }

    private void Append(Held held, StateChange change)
    {
        held.Rows.Add(_nextRow++);
        (held.Version, _liveRows) = (change.NextVersion, _liveRows + 1);
        _database.OnRollback(() =>
        {
            held.Rows.RemoveAt(held.Rows.Count - 1);
            (held.Version, _liveRows) = (change.Version, _liveRows - 1);
        });
    }

    private void Replace(Dictionary<string, Held> states, string name, Held? before, Held? after)
    {
        void Set(Held? from, Held? to)
        {
            from?.Rows.ForEach(_dead.Add);
            to?.Rows.ForEach(_dead.Remove);
            _liveRows += (to?.Rows.Count ?? 0) - (from?.Rows.Count ?? 0);
            states.Remove(name);
            if (to is not null)
            {
                states[name] = to;
            }
        }

        Set(before, after);
        _database.OnRollback(() => Set(after, before));
    }

    /// <summary>No other process can write, so versions need not outlive this one.</summary>
    private sealed class Held(byte[] name, long version, List<long> rows)
    {
        public byte[] Name => name;

        public long Version { get; set; } = version;

        public List<long> Rows => rows;
    }
}
