using TvFleet.Grains.Contracts;

namespace TvFleet.Web.Api;

internal static class JournalReading
{
    private const int MostEntries = 500_000;

    /// <summary>Every entry from a time until now. Refuses when there are too many to hold.</summary>
    /// <param name="match">Null where the route takes no filter of sensors.</param>
    public static async Task<JournalEntry[]> EntriesSinceAsync(this IAlertView alerts, DateTime from, string? match = null)
    {
        var query = new JournalQuery(from, Limit: MostEntries);
        var page = await alerts.JournalAsync(match is null ? query : query with { Match = match });
        var cure = match is null ? "Give a later time." : "Give a later 'from', or a 'match'.";
        return page.Earlier is null
            ? page.Entries
            : throw ApiException.BadRequest($"The journal has over {MostEntries} entries since then. {cure}");
    }
}
