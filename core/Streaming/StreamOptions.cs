namespace TvFleet.Core;

/// <summary>The settings of a stream restorer. The defaults suit any sensor.</summary>
public sealed record StreamOptions
{
    /// <summary>The smallest <see cref="Window"/>.</summary>
    public const int MinWindow = 4;

    /// <summary>The largest <see cref="Window"/>.</summary>
    public const int MaxWindow = 65_536;

    /// <inheritdoc cref="RestoreOptions.Lambda"/>
    public LambdaChoice Lambda { get; init; }

    /// <inheritdoc cref="RestoreOptions.Sigma"/>
    public double? Sigma { get; init; }

    /// <inheritdoc cref="RestoreOptions.Log10Q"/>
    public double? Log10Q { get; init; }

    /// <summary>The most samples kept, from <see cref="MinWindow"/> to <see cref="MaxWindow"/>. The oldest are dropped in hops.</summary>
    public int Window { get; init; } = 1024;

    /// <summary>λ is chosen again every so many samples, 1 or more.</summary>
    public int Refresh { get; init; } = 16;

    /// <summary>The most samples that a restored value waits for, 0 or more. It never waits for more than half a window.</summary>
    public int Lag { get; init; } = 32;
}
