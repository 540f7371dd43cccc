namespace DBusGen.SystemTests.Systemd;

[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class TransientTests : UnitTest
{
    [Fact]
    public async Task ANameIsTakenUntilTheUnitStops()
    {
        var service = new TransientService("/bin/sleep", "infinity") { Name = Name };

        Assert.Equal($"{Name}.service", await Systemd.StartTransientAsync(service).Guarded());
        await Assert.ThrowsAsync<UnitExistsException>(() => Systemd.StartTransientAsync(service));
        await Systemd.StopAsync(Name).Guarded();

        Assert.Equal(UnitLoadState.NotFound, (await Systemd.GetStatusAsync(Name)).LoadState);
    }

    [Fact]
    public async Task AProgramThatFailsKeepsItsNameUntilItIsReset()
    {
        var failing = new TransientService("/bin/sh", "-c", "exit 3")
        {
            Name = Name,
            Type = ServiceType.OneShot,
            DynamicUser = true,
        };
        ForetellExit(3);

        Assert.Equal(3, (await Assert.ThrowsAsync<JobFailedException>(() => Systemd.StartTransientAsync(failing).Guarded())).ExitStatus);

        await Assert.ThrowsAsync<UnitExistsException>(() => Systemd.StartTransientAsync(failing));
        Assert.Equal("degraded", await Systemd.Proxy.Properties.SystemState.GetAsync());
        await Systemd.Proxy.ResetFailedUnitAsync($"{Name}.service");
        Assert.Equal(UnitLoadState.NotFound, (await Systemd.GetStatusAsync(Name)).LoadState);
    }

    [Fact]
    public async Task AFailedUnitThatIsRemovedTakesItsExitStatusWithIt()
    {
        var failing = new TransientService("/bin/sh", "-c", "exit 3")
        {
            Name = Name,
            Type = ServiceType.OneShot,
            RemoveWhenFailed = true,
        };
        ForetellExit(3);

        JobFailedException error = await Assert.ThrowsAsync<JobFailedException>(() => Systemd.StartTransientAsync(failing).Guarded());

        Assert.Equal((JobResult.Failed, null), (error.Result, error.ExitStatus));
        Assert.Equal(UnitLoadState.NotFound, (await Systemd.GetStatusAsync(Name)).LoadState);
    }

    [Fact]
    public async Task AProgramThatRunsOutOfTimeSaysSo()
    {
        var endless = new TransientService("/bin/sleep", "infinity")
        {
            Name = Name,
            Type = ServiceType.OneShot,
            RuntimeMax = TimeSpan.FromMilliseconds(100),
        };
        ForetellTimeout();

        JobFailedException error = await Assert.ThrowsAsync<JobFailedException>(() => Systemd.StartTransientAsync(endless).Guarded());

        Assert.Contains("timeout", error.Message);
    }

    [Theory]
    [InlineData(false, "NotFound Inactive dead")]
    [InlineData(true, "Loaded Active exited")]
    public async Task AOneShotIsGoneWhenItHasRunUnlessItRemains(bool remains, string expected)
    {
        var service = new TransientService("/bin/true") { Type = ServiceType.OneShot, RemainAfterExit = remains };

        UnitStatus status = await Systemd.GetStatusAsync(await Systemd.StartTransientAsync(service).Guarded());

        Assert.Equal(expected, $"{status.LoadState} {status.ActiveState} {status.SubState}");
    }
}
