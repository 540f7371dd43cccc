namespace InProcess;

internal static class ServiceWorkloads
{
    public static async Task ExportOneStubAsync(Rig rig, int count)
    {
        var sensor = new Sensor();
        var stub = new SensorStub(sensor);
        DBusRegistration[] exports = await rig.TimeManyAsync("export", count, ExportAsync);
        await rig.TimeEachAsync("change", [sensor], changing => changing.Measure(1));
        await rig.TimeEachAsync("unexport", exports, export => export.Dispose());

        Task<DBusRegistration> ExportAsync(int number) => Task.FromResult(rig.Service.Export(Rig.PathOf(number), stub));
    }

    public static async Task ExportManagedObjectsAsync(Rig rig, int count)
    {
        rig.Service.ExportObjectManager("/sensors");
        DBusRegistration[] exports = await rig.TimeManyAsync("export", count, ExportAsync);
        await rig.TimeAsync("list", () => CallAsync(rig, "/sensors", "org.freedesktop.DBus.ObjectManager", "GetManagedObjects"));
        await rig.TimeAsync("introspect", () => CallAsync(rig, "/sensors", "org.freedesktop.DBus.Introspectable", "Introspect"));
        await rig.TimeEachAsync("unexport", exports, export => export.Dispose());

        Task<DBusRegistration> ExportAsync(int number) =>
            Task.FromResult(rig.Service.Export(Rig.PathOf(number), new SensorStub(new Sensor())));
    }

    /// <summary>A handler changes every property of an object that has this many.</summary>
    public static Task ChangePropertiesAsync(Rig rig, int count)
    {
        string[] names = Rig.Many(count, number => $"P{number:000}");
        rig.Service.Export("/", count == 40 ? new Panel40Stub(new Panel40(names)) : new Panel400Stub(new Panel400(names)));
        return rig.TimeManyAsync("change", 200, _ => CallAsync(rig, "/", $"org.example.Panel{count}", "ChangeAll"));
    }

    /// <summary>A handler changes one property of each of many objects.</summary>
    public static Task ChangeObjectsAsync(Rig rig, int count)
    {
        rig.Service.Export("/", new SensorStub(new Sensor { Dependents = rig.ExportSensors(count) }));
        var proxy = new SensorProxy(rig.Client, Sensor.Name, "/");
        return rig.TimeManyAsync("change", 10, number => proxy.AddAsync(number, 1));
    }

    public static async Task OwnNamesAsync(Rig rig, int count)
    {
        await rig.TimeManyAsync("request", count, number => rig.Service.RequestNameAsync(NameOf(number), DBusRequestNameFlags.None));
        await rig.TimeManyAsync("release", count, number => rig.Service.ReleaseNameAsync(NameOf(number)));
    }

    public static string NameOf(int number) => $"org.example.Name{number}";

    private static Task<DBusMessage> CallAsync(Rig rig, ObjectPath path, string interfaceName, string member) =>
        rig.Client.CallAsync(DBusMessage.CreateCall(Sensor.Name, path, interfaceName, member));
}
