namespace TvFleet.Cli;

/// <summary>The user's input or flags are wrong. The message names the cause and the cure.</summary>
internal sealed class UsageException(string message, Exception? cause = null) : Exception(message, cause);
