using TvFleet.Ingest.Recordings.Cells;
using TvFleet.Ingest.Recordings.Text;

namespace TvFleet.Ingest.Recordings.Tables;

/// <summary>A column that says whether the reading beside it is good, in words or in the codes of OPC DA, OPC UA or WinCC.</summary>
internal sealed class QualityColumn(Column column)
{
    private const int DaUncertain = 64;
    private const int DaGood = 192;
    private const double UaBad = 0x8000_0000;

    /// <summary>0 is bad in OPC DA and good in OPC UA, so the other codes must tell which this is.</summary>
    private readonly int _leastGood =
        column.Numbers.Any(code => code is >= DaGood and < 256) ? DaUncertain : Vocabulary.Validity.Contains(column.Stem) ? 1 : 0;

    public int Index => column.Index;

    public bool IsBad(Row row) => NumberParser.TryParse(row[Index], default, out var code) && code.Shape != NumberShape.Switch
        ? code.Value < _leastGood || code.Value >= UaBad
        : Vocabulary.IsBadQuality(row[Index]);
}
