namespace DBusGen.SystemTests.Systemd;

/// <summary>What takes real processes, or systemd's own knowledge of its settings.</summary>
[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class RealProcessTests : UnitTest
{
    [Fact]
    public async Task ARestartGivesANewProcessAndAReloadRunsItsCommand()
    {
        await WriteFileAsync($"[Service]\nExecStart=/bin/sleep infinity\nExecReload=/bin/touch /run/{Name}");
        await Systemd.StartAsync(Name).Guarded();
        string process = await ShowAsync("MainPID");

        await Systemd.RestartAsync(Name).Guarded();
        Assert.NotEqual(process, await ShowAsync("MainPID"));

        await Systemd.ReloadAsync(Name).Guarded();
        Assert.True(File.Exists($"/run/{Name}"));
        await Systemd.StopAsync(Name).Guarded();
    }

    [Fact]
    public async Task SystemctlShowsEachTypedProperty()
    {
        var service = new TransientService("/bin/sleep", "infinity")
        {
            Name = Name,
            Description = "100% typed",
            Slice = "tests",
            MemoryMax = 64 << 20,
            CpuQuota = 0.5,
            TasksMax = 7,
            RuntimeMax = TimeSpan.FromHours(1),
            RemoveWhenFailed = true,
            Restart = ServiceRestart.OnFailure,
            User = "outsider",
            Group = "insider",
            WorkingDirectory = "/tmp",
            RemainAfterExit = true,
            Environment = { ["A"] = "1" },
            OtherProperties = { ["Nice"] = 5, ["TasksMax"] = 9UL },
        };

        Assert.Equal($"{Name}.service", await Systemd.StartTransientAsync(service).Guarded());

        HashSet<string> expected =
        [
            "ActiveState=active",
            "Type=exec",
            "Description=100% typed",
            "Slice=tests.slice",
            "MemoryMax=67108864",
            "CPUQuotaPerSecUSec=500ms",
            "TasksMax=9",
            "RuntimeMaxUSec=1h",
            "CollectMode=inactive-or-failed",
            "Restart=on-failure",
            "User=outsider",
            "Group=insider",
            "WorkingDirectory=/tmp",
            "RemainAfterExit=yes",
            "Environment=A=1",
            "Nice=5",
        ];
        Assert.Empty(expected.Except((await ShellAsync($"systemctl show {Name}")).Split('\n')));
        await Assert.ThrowsAsync<UnitExistsException>(() => Systemd.StartTransientAsync(service));
        await Systemd.StopAsync(Name).Guarded();
    }

    [Fact]
    public async Task ArgumentsArriveAsTheyAre()
    {
        string[] arguments = ["pa$word", "$HOME", "${PATH}", "$$", "%n", "two words", "", "a\"b'c\\", ";"];
        var service = new TransientService("/bin/sh", ["-c", $"printf '[%s]' \"$@\" \"$ODD\" >/run/{Name}", "sh", .. arguments])
        {
            Name = Name,
            Type = ServiceType.OneShot,
            RemainAfterExit = true,
            Environment = { ["ODD"] = "$x %n \"y\"" },
        };
        string expected = string.Concat(arguments.Append(service.Environment["ODD"]).Select(argument => $"[{argument}]"));

        await Systemd.StartTransientAsync(service).Guarded();
        Assert.Equal(expected, await File.ReadAllTextAsync($"/run/{Name}"));

        // systemd 252 itself garbles the file that it writes for a transient unit.
        if (!IsDebian12)
        {
            await Systemd.ReloadUnitFilesAsync().Guarded();
            await Systemd.RestartAsync(Name).Guarded();
            Assert.Equal(expected, await File.ReadAllTextAsync($"/run/{Name}"));
        }

        await Systemd.StopAsync(Name).Guarded();
    }

    [Theory]
    [InlineData("ExecStartPre=-/bin/false\nExecStartPre=/bin/sh -c 'exit 4'\nExecStart=/bin/true", "ExitCode 4  ExecStartPre /bin/sh")]
    [InlineData("ExecStartPre=/bin/sh -c 'kill -SEGV $$$$'\nExecStart=/bin/true", "Signal  11 ExecStartPre /bin/sh")]
    [InlineData("ExecStart=/bin/sleep infinity\nExecStartPost=/bin/false", "ExitCode 1  ExecStartPost /bin/false")]
    [InlineData("Type=forking\nExecStart=/bin/sh -c 'exit 6'", "ExitCode 6  ExecStart /bin/sh")]
    [InlineData(
        "Type=oneshot\nExecStart=/bin/true\nExecStart=/bin/false\nExecStopPost=/bin/sh -c 'exit 2'",
        "ExitCode 1  ExecStart /bin/false"
    )]
    [InlineData("Type=oneshot\nExecStart=-/bin/sh -c 'exit 3'\nExecStartPost=/bin/false", "ExitCode 1  ExecStartPost /bin/false")]
    [InlineData(
        "Type=oneshot\nSuccessExitStatus=3\nExecStart=/bin/sh -c 'exit 3'\nExecStartPost=/bin/false",
        "ExitCode 1  ExecStartPost /bin/false"
    )]
    [InlineData("ExecCondition=/bin/sh -c 'exit 255'\nExecStart=/bin/true", "ExitCode 255  ExecCondition /bin/sh")]
    [InlineData("Type=notify\nTimeoutStartSec=1\nExecStart=/bin/sleep infinity", "Timeout")]
    public async Task AFailureNamesItsStep(string settings, string expected)
    {
        await WriteFileAsync($"[Service]\n{settings}");

        UnitFailure failure = (await Assert.ThrowsAsync<JobFailedException>(() => Systemd.StartAsync(Name).Guarded())).Failure!;

        Assert.Equal(expected, $"{failure.Reason} {failure.ExitCode} {failure.Signal} {failure.Step} {failure.Program}".Trim());
    }

    [Fact]
    public async Task ATimerRunsItsServiceAgainAndAgainOrByTheCalendar()
    {
        var service = new TransientService("/bin/sh", "-c", $"echo >>/run/{Name}") { Name = Name };
        TimeSpan brief = TimeSpan.FromMilliseconds(500);
        string often = await Systemd.ScheduleAsync(service, new() { Interval = brief, Accuracy = brief }).Guarded();
        string rarely = await Systemd.ScheduleAsync(new("/bin/true"), new() { Calendar = "2099-03-04 05:06 UTC" }).Guarded();

        await Eventually.HoldsAsync(async () =>
            await ShellAsync($"touch /run/{Name}; wc -l </run/{Name}") is "0" or "1" ? "It has not run twice." : null
        );

        Assert.Equal(new DateTimeOffset(2099, 3, 4, 5, 6, 0, TimeSpan.Zero), await Systemd.GetNextRunAsync(rarely));
        await Task.WhenAll(Systemd.StopAsync(often), Systemd.StopAsync(rarely)).Guarded();
        var error = await Assert.ThrowsAsync<DBusException>(() => Systemd.ScheduleAsync(new("/bin/true"), new() { Calendar = "whenever" }));
        Assert.Contains("calendar", error.Message, StringComparison.OrdinalIgnoreCase);
    }

    [Theory]
    [InlineData("plain")]
    [InlineData("pa$word")]
    public async Task ATransientUnitCanBeRestartedAfterAReload(string argument)
    {
        var service = new TransientService("/bin/echo", argument)
        {
            Name = Name,
            Type = ServiceType.OneShot,
            RemainAfterExit = true,
        };
        await Systemd.StartTransientAsync(service).Guarded();

        await Systemd.ReloadUnitFilesAsync().Guarded();
        await Systemd.RestartAsync(Name).Guarded();

        Assert.Equal("active", await GetActiveStateAsync());
        await Systemd.StopAsync(Name).Guarded();
    }

    [Fact]
    public async Task AReloadDoesNotMoveATimer()
    {
        string timer = await Systemd.ScheduleAsync(new("/bin/true"), new() { Delay = TimeSpan.FromHours(1) }).Guarded();
        DateTimeOffset before = (await Systemd.GetNextRunAsync(timer))!.Value;

        await Systemd.ReloadUnitFilesAsync().Guarded();

        // The two clocks are not read at the same instant. A reload takes far longer than that.
        Assert.Equal(before, (await Systemd.GetNextRunAsync(timer))!.Value, TimeSpan.FromMilliseconds(200));
        await Systemd.StopAsync(timer).Guarded();
    }

    [Fact]
    public async Task AllWorksOnSystemdsOwnSocket()
    {
        var direct = new SystemdManager(
            OwnConnection(await DBusConnection.ConnectAsync("unix:path=/run/systemd/private", new() { PeerToPeer = true }))
        );
        await InstallAsync(UnitKind.Daemon);
        var states = Read(direct.WatchAsync(Name));
        var lists = Read(direct.WatchUnitsAsync($"{Name}*"));
        var failures = Read(direct.WatchFailuresAsync());
        await Task.WhenAll(states.NextAsync(), lists.NextAsync());

        await direct.StartAsync(Name).Guarded();
        await states.NextAsync(status => status.ActiveState == UnitActiveState.Active);
        await lists.NextAsync(all => all is [{ ActiveState: UnitActiveState.Active }]);
        await CrashAsync();

        Assert.Equal(9, (await failures.NextAsync(failure => failure.Unit == $"{Name}.service")).Signal);
        Assert.True(await direct.EnableAsync(Name).Guarded());
        Assert.True(await direct.DisableAsync(Name).Guarded());
        await direct.StartTransientAsync(new TransientService("/bin/true") { Type = ServiceType.OneShot }).Guarded();
    }

    [Fact]
    public async Task AMissingProgramAndAMisspeltSettingAreErrors()
    {
        await Assert.ThrowsAsync<JobFailedException>(() => Systemd.StartTransientAsync(new TransientService("/no/such/program")));

        var misspelt = new TransientService("/bin/true") { OtherProperties = { ["Nicety"] = 1 } };
        Assert.Contains("Nicety", (await Assert.ThrowsAsync<DBusException>(() => Systemd.StartTransientAsync(misspelt))).Message);
    }

    [Fact]
    public async Task AScopeTakesARunningProcessAndStopsIt()
    {
        ChildProgram child = Own(ChildProgram.Start(null, "sleep", ["infinity"]));

        string scope = await Systemd.StartTransientAsync(new TransientScope(child.Id) { TasksMax = 3 }).Guarded();

        Assert.EndsWith($"/{scope}\n", await File.ReadAllTextAsync($"/proc/{child.Id}/cgroup"));
        Assert.Equal("3", await ShowAsync("TasksMax", scope));
        await Systemd.StopAsync(scope).Guarded();
        Assert.NotEqual(0, (await child.FinishAsync()).ExitCode);
    }

    [Fact]
    public async Task TheUserManagerIsReachedThroughTheSessionBus()
    {
        await Systemd.StartAsync("user@0").Guarded();
        var user = new SystemdManager(await ConnectAsync("unix:path=/run/user/0/bus"));

        await user.StartTransientAsync(new TransientService("/bin/sleep", "infinity") { Name = Name }).Guarded();

        Assert.Equal("active", await ShellAsync($"XDG_RUNTIME_DIR=/run/user/0 systemctl --user is-active {Name}"));
        Assert.Equal("not-found", await ShowAsync("LoadState"));
        var states = Read(user.WatchAsync(Name));
        await states.NextAsync();
        await user.StopAsync(Name).Guarded();
        await states.NextAsync(status => status.ActiveState == UnitActiveState.Inactive);
        await Systemd.StopAsync("user@0").Guarded();
    }
}
