namespace TvFleet.Testing;

/// <summary>A small plant: one ordinary oven, and sensors whose names would break a careless page, URL or query.</summary>
public static class AwkwardPlant
{
    /// <summary>A sample a second. It ran hot once, is hot again at the end, and then sends one late sample.</summary>
    public const string Oven = "plant/line1/oven/temp";
    public const int OvenSamples = 1500;
    public const int SamplesOfOthers = 200;
    public const string Markup = "<img src=x onerror=document.title='run'>";

    /// <summary>Every sensor but the oven is over its limit throughout.</summary>
    public const string Rules = $$"""
        alerts:
          - { name: oven-hot, match: "plant/+/oven/temp", above: 240, severity: critical }
          - { name: "{{Markup}}", match: "odd/#", above: 240 }
        """;

    public static IReadOnlyList<string> Ids { get; } =
    [
        $"odd/{Markup}",
        "odd/</script><b>bold",
        "odd/it's \"quoted\"; DROP MEASUREMENT samples --",
        "odd/a b,c=d&e?f#g+h%20",
        @"odd/C:\tank\",
        "odd/(1.5*[x])|^$ {a}",
        "odd/../__proto__",
        "odd/温度 °C 🔥 \u202Egnp.exe",
        $"odd/{new string('w', 400)}",
    ];

    public static int AllSamples => OvenSamples + (Ids.Count * SamplesOfOthers);

    /// <summary>Publishes it all, with the newest samples at <paramref name="end"/>.</summary>
    public static Task PublishAsync(string brokerUrl, DateTimeOffset end)
    {
        var random = new Random(7);
        long Time(int age) => end.AddSeconds(-age).ToUnixTimeMilliseconds();
        double Noisy(double level) => level + (4 * (random.NextDouble() + random.NextDouble() - 1));
        static IEnumerable<int> Ages(int count) => Enumerable.Range(0, count).Reverse();

        var oven = Ages(OvenSamples)
            .Select(age => new { ts = Time(age), value = Noisy(age is < 100 or (>= 400 and < 500) ? 250 : 220), unit = "°C" });
        var others = Ids.SelectMany(id => Ages(SamplesOfOthers)
            .Select(age => new { name = id[4..], ts = Time(age), value = Noisy(300), unit = "<i>" }));
        return Device.SendAsync(brokerUrl, (Oven, oven), ("odd", others), (Oven, new { ts = Time(30) - 500, value = 1 }));
    }
}
