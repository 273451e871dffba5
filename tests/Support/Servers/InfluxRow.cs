using System.Text.Json;

namespace TvFleet.Testing.Servers;

/// <summary>One row of a query's answer. Numbers and times are exactly what was written.</summary>
public sealed class InfluxRow(string[] columns, JsonElement[] values, Dictionary<string, string>? tags)
{
    /// <summary>Since 1970-01-01 UTC.</summary>
    public long Nanoseconds => Cell("time").GetInt64();

    public double Number(string column) => Cell(column).GetDouble();

    /// <summary>A string field or a tag, whether selected or grouped by.</summary>
    public string? Text(string column) => tags?.GetValueOrDefault(column) ?? Cell(column).GetString();

    private JsonElement Cell(string column) => Array.IndexOf(columns, column) is var index and >= 0
        ? values[index]
        : throw new KeyNotFoundException($"No column {column} among {string.Join(", ", columns)}.");
}
