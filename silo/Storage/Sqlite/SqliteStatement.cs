using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace TvFleet.Silo.Storage.Sqlite;

/// <summary>A prepared statement that gives no rows. A <see cref="SqliteCommand"/> takes longer than SQLite over a small row.</summary>
internal sealed class SqliteStatement : IDisposable
{
    private readonly sqlite3 _database;
    private readonly sqlite3_stmt _statement;
    private readonly int[] _places;

    public SqliteStatement(sqlite3 database, string sql, int values)
    {
        _database = database;
        SqliteException.ThrowExceptionForRC(raw.sqlite3_prepare_v2(database, sql, out _statement), database);
        _places = [.. Enumerable.Range(1, values).Select(number => raw.sqlite3_bind_parameter_index(_statement, $"${number}"))];
    }

    /// <param name="values">Those of $1, $2 and so on.</param>
    public void Run(ReadOnlySpan<SqliteValue> values)
    {
        try
        {
            for (var i = 0; i < values.Length; i++)
            {
                var bound = values[i].Content switch
                {
                    null => raw.sqlite3_bind_int64(_statement, _places[i], values[i].Number),
                    string text => raw.sqlite3_bind_text(_statement, _places[i], text),
                    byte[] { Length: > 0 } bytes => raw.sqlite3_bind_blob(_statement, _places[i], bytes),
                    _ => raw.sqlite3_bind_zeroblob(_statement, _places[i], 0),
                };
                SqliteException.ThrowExceptionForRC(bound, _database);
            }

            SqliteException.ThrowExceptionForRC(raw.sqlite3_step(_statement), _database);
        }
        finally
        {
            raw.sqlite3_reset(_statement);
        }
    }

    public void Dispose() => _statement.Dispose();
}

/// <summary>A whole number, a text or bytes.</summary>
internal readonly record struct SqliteValue(long Number, object? Content)
{
    public static implicit operator SqliteValue(long number) => new(number, null);

    public static implicit operator SqliteValue(string text) => new(0, text);

    public static implicit operator SqliteValue(byte[] bytes) => new(0, bytes);
}
