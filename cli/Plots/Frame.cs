namespace TvFleet.Cli.Plots;

/// <summary>A rectangle on the page, in pixels.</summary>
internal readonly record struct Frame(double Left, double Top, double Width, double Height)
{
    public double Right => Left + Width;

    public double Bottom => Top + Height;
}
