using Microsoft.Data.Sqlite;
using TvFleet.Common;
using TvFleet.Grains.Storage;

namespace TvFleet.Silo.Storage.Sqlite;

/// <summary>The file itself: its schema, its transactions and the room on its disk.</summary>
internal sealed class SqliteDatabase : IDisposable
{
    private const int PageBytes = 4096;
    private const long MostMargin = 48 << 20;

    // The log has no index: rows are only ever appended, and found again by ids that are kept in memory.
    private const string Schema = """
        CREATE TABLE snapshots (kind INTEGER, name BLOB, log_from INTEGER NOT NULL, record BLOB NOT NULL, UNIQUE (kind, name));
        CREATE TABLE log (id INTEGER PRIMARY KEY, kind INTEGER NOT NULL, name BLOB NOT NULL, record BLOB NOT NULL);
        CREATE TABLE items (id INTEGER PRIMARY KEY AUTOINCREMENT, queue TEXT NOT NULL, count INTEGER NOT NULL, body BLOB NOT NULL);
        CREATE INDEX items_by_queue ON items (queue, id);
        CREATE TABLE queues (name TEXT PRIMARY KEY, delivered INTEGER NOT NULL, rejected INTEGER NOT NULL, dropped INTEGER NOT NULL);
        """;

    private const string Format2Schema =
        "CREATE TABLE IF NOT EXISTS parts (kind INTEGER, name BLOB, slot INTEGER, record BLOB NOT NULL, UNIQUE (kind, name, slot));";

    private readonly SqliteConnection _connection;
    private readonly IDisposable _lock;
    private readonly string _folder;
    private readonly Dictionary<string, SqliteCommand> _prepared = [];
    private readonly Dictionary<string, SqliteStatement> _statements = [];
    private readonly Stack<Action> _undo = [];

    private SqliteDatabase(string folder, SqliteOpenMode mode) =>
        (_folder, _lock, _connection) = (folder, Lock(folder), Connection(Path.Combine(folder, StorageOptions.SqliteFile), mode));

    public static SqliteConnection Connection(string file, SqliteOpenMode mode) =>
        new(new SqliteConnectionStringBuilder { DataSource = file, Mode = mode, Pooling = false, DefaultTimeout = 3 }.ToString());

    /// <summary>Keeps other nodes out of a data folder. The lock is on a file of its own, so that a backup can read the store.</summary>
    public static IDisposable Lock(string folder)
    {
        var connection = Connection(Path.Combine(folder, "tvfleet.lock"), SqliteOpenMode.ReadWriteCreate);
        try
        {
            connection.Open();
            using var command = new SqliteCommand("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE", connection);
            command.ExecuteNonQuery();
            return connection;
        }
        catch (SqliteException error)
        {
            connection.Dispose();
            throw Explain(error, folder);
        }
    }

    public static void RequireFile(string folder)
    {
        if (!File.Exists(Path.Combine(folder, StorageOptions.SqliteFile)))
        {
            throw new UsageException($"there is no {StorageOptions.SqliteFile} in {folder}. Name the fleet's data folder.");
        }
    }

    public static SqliteDatabase Open(string folder, bool readOnly)
    {
        Directory.CreateDirectory(folder);
        var database = new SqliteDatabase(folder, readOnly ? SqliteOpenMode.ReadOnly : SqliteOpenMode.ReadWriteCreate);
        try
        {
            database.Prepare(readOnly);
            return database;
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    public static IOException Explain(SqliteException error, string folder)
    {
        var file = Path.Combine(folder, StorageOptions.SqliteFile);
        return new IOException(
            error.SqliteErrorCode switch
            {
                SQLitePCL.raw.SQLITE_BUSY => $"{file} is in use by another process. Stop that one, or give this one its own --data folder.",
                SQLitePCL.raw.SQLITE_FULL => $"The disk of {file} is full. Free some space.",
                SQLitePCL.raw.SQLITE_CORRUPT or SQLitePCL.raw.SQLITE_NOTADB =>
                    $"{file} is damaged beyond single records. Restore it from a backup, or move it away to start afresh.",
                _ => $"{file} cannot be used. Check its disk and permissions. {error.Message}",
            },
            error);
    }

    /// <summary>A statement that is prepared once, with the values of $1, $2 and so on.</summary>
    public SqliteCommand Command(string sql, params ReadOnlySpan<object> values)
    {
        if (!_prepared.TryGetValue(sql, out var command))
        {
            _prepared[sql] = command = new SqliteCommand(sql, _connection);
            for (var i = 1; i <= values.Length; i++)
            {
                command.Parameters.Add(new SqliteParameter { ParameterName = $"${i}" });
            }
        }

        for (var i = 0; i < values.Length; i++)
        {
            command.Parameters[i].Value = values[i];
        }

        return command;
    }

    public void Run(string sql) => Command(sql).ExecuteNonQuery();

    /// <summary>One statement of a transaction.</summary>
    public void Run(string sql, params ReadOnlySpan<SqliteValue> values)
    {
        if (!_statements.TryGetValue(sql, out var statement))
        {
            _statements[sql] = statement = new SqliteStatement(_connection.Handle!, sql, values.Length);
        }

        statement.Run(values);
    }

    public long Number(string sql, params ReadOnlySpan<object> values) => Command(sql, values).ExecuteScalar() as long? ?? 0;

    /// <summary>Says how to take back a change in memory, should the present transaction fail.</summary>
    public void OnRollback(Action undo) => _undo.Push(undo);

    public T InTransaction<T>(Func<T> work)
    {
        try
        {
            Run("BEGIN IMMEDIATE");
            var result = work();
            Run("COMMIT");
            _undo.Clear();
            return result;
        }
        catch
        {
            while (_undo.TryPop(out var undo))
            {
                undo();
            }

            // A full disk rolls back by itself.
            if (SQLitePCL.raw.sqlite3_get_autocommit(_connection.Handle) == 0)
            {
                Run("ROLLBACK");
            }

            throw;
        }
    }

    /// <summary>Samples stop short of a full disk, since delivering the backlog and raising the alert need room too.</summary>
    public Shortage? Shortage()
    {
        var disk = new DriveInfo(_folder);
        var margin = Math.Min(MostMargin, disk.TotalSize / 3);
        var free = disk.AvailableFreeSpace;
        var reusable = free >= margin ? 0 : Number("PRAGMA page_size") * Number("PRAGMA freelist_count");
        var logHasRoom = free >= margin / 8;
        return free >= margin || (reusable >= margin / 4 && logHasRoom)
            ? null
            : new Shortage($"The disk of {_folder} has only {free >> 20} MiB free. Free some space.", BacklogHelps: logHasRoom);
    }

    public void Dispose()
    {
        foreach (var command in _prepared.Values.Concat<IDisposable>(_statements.Values))
        {
            command.Dispose();
        }

        _connection.Dispose();
        _lock.Dispose();
    }

    private void Prepare(bool readOnly)
    {
        _connection.Open();
        var format = Number("PRAGMA user_version");
        if (format > RecordFrame.Format)
        {
            throw RecordFrame.NewerFormat(Path.Combine(_folder, StorageOptions.SqliteFile), format);
        }

        if (readOnly)
        {
            return;
        }

        Run($"PRAGMA page_size = {PageBytes}; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = OFF");
        Run("PRAGMA cache_size = -6144; PRAGMA wal_autocheckpoint = 2000; PRAGMA journal_size_limit = 16777216");

        // The records of format 1 are migrated as they are loaded. From now on, that release must keep out.
        var upgrade = $"{(format > 0 ? "" : Schema)} PRAGMA user_version = {RecordFrame.Format};";
        InTransaction(() => Command(Format2Schema + (format == RecordFrame.Format ? "" : upgrade)).ExecuteNonQuery());
    }
}
