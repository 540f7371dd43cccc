namespace DBusGen.EndToEnd.Tests;

/// <summary>What shows only in a process of its own: native linking, a small heap, and leftover threads.</summary>
[Collection(nameof(SharesRelease))]
public sealed class ProcessTests(Release release)
{
    [Fact]
    public async Task ANativeLibrarysOwnExportDoesNotTakeThePlaceOfASocketCall()
    {
        const string Host = "import ctypes, sys; plugin = ctypes.CDLL(sys.argv[1]); plugin.use_bus(); print(plugin.shutdown())";
        string project = release.CreateProject("NativePlugin");
        await release.AsUserAsync("publish", project, "-o", Path.Join(project, "out"));
        using var bus = PrivateBus.Start();

        string shutdowns = await ChildProgram.RunAsync(bus.Address, "python3", "-c", Host, Path.Join(project, "out", "NativePlugin.so"));

        Assert.Equal("1\n", shutdowns);
    }

    // The heap has 44 MiB, and a call needs its size twice: as the message, and as the array.
    [Fact]
    public async Task AServiceWithASmallHeapTakesEveryArrayThatFitsAndSaysWhenOneDoesNot()
    {
        string project = release.CreateProject("SmallHeapApp");
        await release.AsUserAsync("build", project, "-c", "Release", "-o", Path.Join(project, "out"));
        using var bus = PrivateBus.Start();
        await using DBusConnection client = await bus.ConnectAsync();

        using (await StartServiceAsync("org.example.Fitting"))
        {
            for (int i = 0; i < 12; i++)
            {
                Assert.Equal(15 << 20, await PutAsync("org.example.Fitting", 15 << 20));
            }
        }

        // A new process, since a used heap may have no room for even the message.
        using ChildProgram service = await StartServiceAsync("org.example.Refusing");
        DBusException refusal = await Assert.ThrowsAsync<DBusException>(() => PutAsync("org.example.Refusing", 24 << 20));
        Assert.Equal(DBusErrors.NoMemory, refusal.ErrorName);
        await service.ReadUntilAsync("reported OutOfMemoryException");
        Assert.Equal(1, await PutAsync("org.example.Refusing", 1));

        async Task<ChildProgram> StartServiceAsync(string name)
        {
            var started = ChildProgram.Start(bus.Address, "dotnet", [Path.Join(project, "out", "SmallHeapApp.dll"), name]);
            await started.ReadUntilAsync("ready");
            return started;
        }

        async Task<int> PutAsync(string name, int size)
        {
            using DBusMessage reply = await client.CallAsync(
                DBusMessage.CreateCall(name, "/sink", "org.example.Sink", "Put", new byte[size])
            );
            return reply.ReadBody()[0].GetInt32();
        }
    }

    [Fact]
    public async Task NoThreadOfTheRuntimeOutlastsTheLastConnection()
    {
        string project = release.CreateProject("RestingApp");
        await release.AsUserAsync("build", project, "-c", "Release", "-o", Path.Join(project, "out"));
        using var bus = PrivateBus.Start();
        using var app = ChildProgram.Start(bus.Address, "dotnet", [Path.Join(project, "out", "RestingApp.dll")]);
        await app.ReadUntilAsync("connected");

        // The kernel keeps 15 letters of a name.
        await Eventually.HoldsAsync(async () => (await FindThreadsAsync()).Contains("DBusGen watchdo") ? null : "No watchdog.");
        await app.Input.WriteLineAsync();
        await app.ReadUntilAsync("disposed");

        await Eventually.HoldsAsync(async () => (await FindThreadsAsync()).FirstOrDefault());

        async Task<string[]> FindThreadsAsync()
        {
            string names = await ChildProgram.RunAsync(null, "ps", "-L", "-o", "comm=", "-p", $"{app.Id}");
            return Array.FindAll(names.Split('\n'), name => name.StartsWith("DBusGen", StringComparison.Ordinal));
        }
    }
}
