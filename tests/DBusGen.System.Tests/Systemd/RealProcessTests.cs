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
        string[] arguments = ["$HOME", "${PATH}", "$$", "%n", "two words", "", "a\"b'c\\", ";"];
        var service = new TransientService("/bin/sh", ["-c", $"printf '[%s]' \"$@\" \"$ODD\" >/run/{Name}", "sh", .. arguments])
        {
            Name = Name,
            Type = ServiceType.OneShot,
            Environment = { ["ODD"] = "$x %n \"y\"" },
        };
        string expected = string.Concat(arguments.Append(service.Environment["ODD"]).Select(argument => $"[{argument}]"));

        await Systemd.StartTransientAsync(service).Guarded();
        Assert.Equal(expected, await File.ReadAllTextAsync($"/run/{Name}"));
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
