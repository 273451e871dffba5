namespace TvFleet.Testing.Payloads;

/// <summary>A session of node Mill/Gate, as encoded by npm's sparkplug-payload 1.0.3. The births are at 2026-03-02T10:00:00Z.</summary>
public static class SparkplugCapture
{
    /// <summary>bdSeq 7, Node Control/Rebirth, and Supply (alias 1, in V).</summary>
    public static readonly (string Topic, byte[] Payload) NodeBirth = ("spBv1.0/Mill/NBIRTH/Gate", Convert.FromHexString(
        "088092f6efca33120b0a05626453657120085807121a0a144e6f646520436f6e74726f6c2f52656269727468200b700012270a06537570706c791001200a"
        + "4a100a07656e67556e69741205080c420156696666666666e637401800"));

    /// <summary>i8, i16, i32, i64, u32, f, on and the text note (aliases 2 to 9), and the template Motor with its member rpm.</summary>
    public static readonly (string Topic, byte[] Payload) DeviceBirth = ("spBv1.0/Mill/DBIRTH/Gate/Saw", Convert.FromHexString(
        "088092f6efca33120e0a0269381002200150fbffffff0f120f0a036931361003200250d4fdffff0f120f0a03693332100420035090ddfbff0f12140a0369"
        + "36341005200458809ce8afedffffffff01120f0a03753332100620075880d0acf30e120c0a016610072009650000a03f120a0a026f6e1008200b7001120e"
        + "0a046e6f74651009200c7a026869121d0a054d6f746f722013920111120a0a0372706d200650aa0b22014d28001801"));

    /// <summary>A second later, by alias alone: i16 is −1, f is null, i32 is stale, and u32 was 3 half a second before.</summary>
    public static readonly (string Topic, byte[] Payload) DeviceData = ("spBv1.0/Mill/DDATA/Gate/Saw", Convert.FromHexString(
        "08e899f6efca33120a1003200250ffffffff0f12061007200938011218100420034a100a075175616c6974791205080318f4035009120f100618f495f6ef"
        + "ca332007280158031802"));

    /// <summary>bdSeq 7.</summary>
    public static readonly (string Topic, byte[] Payload) NodeDeath =
        ("spBv1.0/Mill/NDEATH/Gate", Convert.FromHexString("088092f6efca33120b0a05626453657120085807"));
}
