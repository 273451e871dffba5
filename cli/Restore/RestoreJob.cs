using TvFleet.Core;

namespace TvFleet.Cli.Restore;

/// <summary>What to compute for each sensor.</summary>
/// <param name="Stream">Null restores each sensor as a whole.</param>
internal sealed record RestoreJob(RestoreOptions Options, StreamOptions? Stream, bool WantsPath, bool WantsPlot);
