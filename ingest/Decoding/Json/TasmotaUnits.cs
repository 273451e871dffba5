using System.Text.Json;

namespace TvFleet.Ingest.Decoding.Json;

/// <summary>Tasmota names its units once, at the top of the message.</summary>
internal readonly record struct TasmotaUnits(string? Temperature, string? Pressure)
{
    public static TasmotaUnits In(JsonElement root) =>
        root.Raw().IndexOf("Unit\""u8) < 0 ? default : new(root.Member("TempUnit"u8).AsText(), root.Member("PressureUnit"u8).AsText());

    public string? Of(JsonProperty member) =>
        Temperature is not null && (member.NameEquals("Temperature"u8) || member.NameEquals("DewPoint"u8)) ? Temperature
        : Pressure is not null && (member.NameEquals("Pressure"u8) || member.NameEquals("SeaPressure"u8)) ? Pressure
        : null;
}
