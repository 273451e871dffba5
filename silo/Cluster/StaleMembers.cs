using Microsoft.Extensions.Hosting;
using TvFleet.Silo.Storage.Redis;

namespace TvFleet.Silo.Cluster;

/// <summary>
/// Before a silo joins, marks as dead those that a crash has left in the membership table. Orleans lets no silo join until each
/// listed one has answered, or has failed three probes.
/// </summary>
internal sealed class StaleMembers(IMembershipTable table, ILocalSiloDetails local, TimeProvider clock) : IHostedService
{
    private const int MostAttempts = 5;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        await table.InitializeMembershipTableAsync(tryInitTableVersion: true, cancellationToken);
        var rows = (await table.ReadAllAsync(cancellationToken)).Members.Select(row => row.Item1).Where(MayBeStale).ToArray();
        var refusals = await Task.WhenAll(rows.Select(row => Ports.RefusesAsync(row.SiloAddress.Endpoint, clock, cancellationToken)));
        foreach (var row in rows.Where((_, index) => refusals[index]))
        {
            await MarkDeadAsync(row.SiloAddress, cancellationToken);
        }
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>Another machine's refusal may be a firewall's, so there the silo must also have stopped writing its row.</summary>
    private bool MayBeStale(MembershipEntry row) => row.Status != SiloStatus.Dead
        && (row.SiloAddress.Endpoint.Address.Equals(local.SiloAddress.Endpoint.Address)
            || clock.GetUtcNow().UtcDateTime - row.IAmAliveTime > ClusterMembers.Quiet);

    /// <summary>A write fails when another silo has changed the table meanwhile. What is left in the end is left to Orleans.</summary>
    private async Task MarkDeadAsync(SiloAddress silo, CancellationToken cancel)
    {
        for (var attempt = 0; attempt < MostAttempts; attempt++)
        {
            var members = await table.ReadAllAsync(cancel);
            if (members.TryGet(silo) is not ({ Status: not SiloStatus.Dead } row, var tag))
            {
                return;
            }

            row.Status = SiloStatus.Dead;
            row.AddSuspector(local.SiloAddress, clock.GetUtcNow().UtcDateTime);
            if (await table.UpdateRowAsync(row, tag, members.Version.Next(), cancel))
            {
                return;
            }
        }
    }
}
