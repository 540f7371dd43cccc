using System.Xml.Linq;

namespace DBusGen.Bindings.Tests;

/// <summary>A client and a service on the two ends of an in-process connection.</summary>
public abstract class PairTest : IAsyncLifetime
{
    protected const string Path = "/test";

    protected PairTest() => (Client, Service) = DBusConnection.CreatePair();

    protected DBusConnection Client { get; }

    protected DBusConnection Service { get; }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        await Client.DisposeAsync();
        await Service.DisposeAsync();
    }

    protected static Variant Vardict(params (string Key, Variant Value)[] entries) =>
        Variant.CreateDictionary(entries.Select(entry => KeyValuePair.Create(entry.Key, entry.Value)));

    protected TProxy Serve<TProxy>(DBusStubBase stub)
        where TProxy : DBusProxyBase, IDBusProxy<TProxy>
    {
        Service.Export(Path, stub);
        return TProxy.Create(Client, null, Path);
    }

    /// <summary>Calls without generated code, so that a mistake cannot cancel out between proxy and stub.</summary>
    protected async Task<IReadOnlyList<Variant>> CallRawAsync(string @interface, string method, params Variant[] arguments)
    {
        using DBusMessage reply = await Client.CallAsync(DBusMessage.CreateCall(null, Path, @interface, method, arguments));
        return reply.ReadBody();
    }

    protected async Task<XElement> IntrospectAsync(string @interface)
    {
        string xml = (await CallRawAsync("org.freedesktop.DBus.Introspectable", "Introspect"))[0].GetString();
        return XDocument.Parse(xml).Root!.Elements("interface").Single(element => (string?)element.Attribute("name") == @interface);
    }
}
