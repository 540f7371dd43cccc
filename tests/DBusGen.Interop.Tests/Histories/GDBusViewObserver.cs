namespace DBusGen.Interop.Tests.Histories;

/// <summary>GDBus's object manager client. It keeps only the values that signals carry, so only those are compared.</summary>
internal sealed class GDBusViewObserver(DBusConnection client, Findings findings, string address) : Observer(client, findings)
{
    private readonly ChildProgram _program = ChildProgram.Start(
        address,
        Python.Program,
        Python.Script("show_objects.py", Gauges.Name, Gauges.Manager, "Plain", "Quiet")
    );

    public Task StartAsync() => _program.ReadUntilAsync("following");

    public override async Task<string?> FindDifferenceAsync()
    {
        List<string> objects = [];
        foreach (string path in await Gauges.GetManagedPathsAsync(Client))
        {
            objects.Add($"{path} {await Gauges.GetAsync(Client, path, "Plain")} {await Gauges.GetAsync(Client, path, "Quiet")}");
        }

        await _program.Input.WriteLineAsync();
        string shown = await _program.ReadLineAsync();
        string held = string.Join(", ", objects);
        return shown == held ? null : $"GDBus shows [{shown}], but the service holds [{held}].";
    }

    public override void Dispose() => _program.Dispose();
}
