using System.Text.RegularExpressions;
using TvFleet.Grains.Contracts;

namespace TvFleet.Ingest.Decoding;

/// <summary>Applies a route's <c>rename</c> rules.</summary>
internal static partial class Renaming
{
    public static string Apply(IReadOnlyList<RenameRule> rules, string id)
    {
        for (var i = 0; i < rules.Count; i++)
        {
            if (TopicFilter.Matches(rules[i].Match, id))
            {
                return Apply(rules[i], id);
            }
        }

        return id;
    }

    public static string? Fault(RenameRule rule)
    {
        var wildcards = rule.Match.Count(letter => letter is '+' or '#');
        var stray = Placeholder().Matches(rule.To).FirstOrDefault(found => Number(found) < 1 || Number(found) > wildcards);
        return string.IsNullOrWhiteSpace(rule.To) ? "is missing; give the new id"
            : stray is not null ? $"{stray.Value} stands for no wildcard, as match has {wildcards}; the first is {{1}}"
            : rule.To.Split('/').Any(level => level is "+" or "#") ? "cannot hold a wildcard; write {1} for what the first one took"
            : null;
    }

    private static string Apply(RenameRule rule, string id)
    {
        var wanted = rule.Match.Split('/');
        var levels = id.Split('/', wanted.Length);
        var taken = wanted.Index().Where(level => level.Item is "+" or "#")
            .Select(level => levels.ElementAtOrDefault(level.Index))
            .ToList();
        var renamed = Placeholder().Replace(rule.To, found => taken[Number(found) - 1] ?? "");

        // "a/#" also matches "a" itself, which leaves nothing to put after the last slash.
        return levels.Length < wanted.Length ? renamed.TrimEnd('/') : renamed;
    }

    private static int Number(Match placeholder) => placeholder.ValueSpan[1] - '0';

    [GeneratedRegex(@"\{[0-9]\}")]
    private static partial Regex Placeholder();
}
