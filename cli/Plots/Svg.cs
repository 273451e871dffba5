using System.Globalization;
using System.Text;
using System.Xml;

namespace TvFleet.Cli.Plots;

/// <summary>The few shapes that plots are made of. Whatever text they are given stays text.</summary>
internal sealed class Svg : IDisposable
{
    private const string Namespace = "http://www.w3.org/2000/svg";

    private readonly XmlWriter _xml;

    public Svg(Stream output, double width, double height, string title, string style)
    {
        _xml = XmlWriter.Create(output, new XmlWriterSettings { Encoding = new UTF8Encoding(false), Indent = true, NewLineChars = "\n" });
        Start("svg", null, ("width", width), ("height", height));
        _xml.WriteAttributeString("viewBox", $"0 0 {Pixels(width)} {Pixels(height)}");
        _xml.WriteElementString("title", Namespace, Printable(title));
        _xml.WriteElementString("style", Namespace, style);
        Rectangle("page", new Frame(0, 0, width, height));
    }

    public static string Shorten(string text, int most) => text.Length <= most ? text : $"{text[..(most / 2)]}…{text[^(most / 2)..]}";

    public void Line(string style, double x1, double y1, double x2, double y2)
    {
        Start("line", style, ("x1", x1), ("y1", y1), ("x2", x2), ("y2", y2));
        _xml.WriteEndElement();
    }

    /// <param name="tooltip">What a browser shows under the pointer.</param>
    public void Rectangle(string style, Frame frame, string? tooltip = null)
    {
        Start("rect", style, ("x", frame.Left), ("y", frame.Top), ("width", frame.Width), ("height", frame.Height));
        if (tooltip is not null)
        {
            _xml.WriteElementString("title", Namespace, Printable(tooltip));
        }

        _xml.WriteEndElement();
    }

    public void Text(string style, double x, double y, string text)
    {
        Start("text", style, ("x", x), ("y", y));
        _xml.WriteString(Printable(text));
        _xml.WriteEndElement();
    }

    /// <summary>A point that starts a piece is also drawn to itself, so that a lone one shows as a dot.</summary>
    public void Path(string style, IEnumerable<(double X, double Y, bool Starts)> points)
    {
        var data = new StringBuilder();
        foreach (var (x, y, starts) in points)
        {
            data.Append(starts ? 'M' : 'L').Append(Pixels(x)).Append(' ').Append(Pixels(y)).Append(starts ? "h0" : "");
        }

        Start("path", style);
        _xml.WriteAttributeString("d", data.ToString());
        _xml.WriteEndElement();
    }

    public void Dispose() => _xml.Dispose();

    private static string Pixels(double value) => value.ToString("0.#", CultureInfo.InvariantCulture);

    /// <summary>XML cannot hold control characters or half a surrogate pair, even escaped.</summary>
    private static string Printable(string text) => string.Concat(
        text.EnumerateRunes().Select(rune => Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? Rune.ReplacementChar : rune));

    private void Start(string element, string? style, params ReadOnlySpan<(string Name, double Value)> attributes)
    {
        _xml.WriteStartElement(element, Namespace);
        if (style is not null)
        {
            _xml.WriteAttributeString("class", style);
        }

        foreach (var (name, value) in attributes)
        {
            _xml.WriteAttributeString(name, Pixels(value));
        }
    }
}
