namespace TvFleet.Testing;

/// <summary>Programs that some tests need, and that tests/install-servers.sh installs.</summary>
public static class Prerequisite
{
    // xUnit skips a test whose exception's message starts with this.
    private const string SkipMark = "$XunitDynamicSkip$";

    /// <summary>The path of the first that is installed. Without any, the test fails under CI and is otherwise skipped.</summary>
    public static string Program(params string[] names)
    {
        string[] folders = [.. (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator), "/usr/sbin"];
        if (names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists) is { } path)
        {
            return path;
        }

        var underCi = string.Equals(Environment.GetEnvironmentVariable("CI"), "true", StringComparison.OrdinalIgnoreCase);
        throw new InvalidOperationException($"{(underCi ? "" : SkipMark)}{names[0]} is not installed; run tests/install-servers.sh.");
    }
}
