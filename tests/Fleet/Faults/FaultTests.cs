using TvFleet.Fleet.Tests.Faults.Rig;

namespace TvFleet.Fleet.Tests.Faults;

/// <summary>Each fault, on real processes under load. Afterwards all points and alerts equal those of an undisturbed run.</summary>
public abstract class FaultTests(RunningRig running)
{
    protected static TheoryData<string> FaultsOf(bool cluster) =>
        [.. Fault.All.Where(fault => cluster || !fault.NeedsCluster).Select(fault => fault.Name)];

    protected async Task SurviveAsync(string name)
    {
        var index = Array.FindIndex(Fault.All, fault => fault.Name == name);
        await Fault.All[index].Strike(running.Rig, index % running.Rig.Silos.Length);

        Assert.True(await running.Rig.VerifyAsync() > 0, "The load raised no alert, so none was checked.");
    }
}

public sealed class SingleProcessFaultTests(
    SingleProcessFaultTests.OneProcess running) : FaultTests(running), IClassFixture<SingleProcessFaultTests.OneProcess>
{
    public static TheoryData<string> Faults => FaultsOf(cluster: false);

    [Theory, MemberData(nameof(Faults))]
    public Task One_process_loses_and_changes_nothing(string fault) => SurviveAsync(fault);

    public sealed class OneProcess() : RunningRig(cluster: false);
}

public sealed class ClusterFaultTests(ClusterFaultTests.TwoSilos running) : FaultTests(running), IClassFixture<ClusterFaultTests.TwoSilos>
{
    public static TheoryData<string> Faults => FaultsOf(cluster: true);

    [Theory, MemberData(nameof(Faults))]
    public Task A_cluster_loses_and_changes_nothing(string fault) => SurviveAsync(fault);

    public sealed class TwoSilos() : RunningRig(cluster: true);
}

public abstract class RunningRig(bool cluster) : IAsyncLifetime
{
    private FaultRig? _rig;

    internal FaultRig Rig => _rig!;

    public async ValueTask InitializeAsync()
    {
        _rig = await FaultRig.StartAsync(cluster, sensors: 24, seed: 1);
        await Testing.Wait.UntilAsync(() => _rig.Webhook.StatesOf(UndisturbedRun.Rule).Length > 0, "the first alert");
    }

    public ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        return _rig?.DisposeAsync() ?? ValueTask.CompletedTask;
    }
}
