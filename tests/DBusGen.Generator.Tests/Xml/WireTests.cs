using System.Reflection;
using DBusGen.Introspection;
using DBusGen.TestSupport;
using static DBusGen.Generator.Tests.Xml.Samples;

namespace DBusGen.Generator.Tests.Xml;

/// <summary>Runs bindings from XML against each other over a connection pair.</summary>
public sealed class WireTests
{
    private const string Program = """
        sealed class Player : My.IPlayer
        {
            public event Action<My.Track>? StateSignal;
            public My.PlayState State { get; set; }
            public Task<My.Order> GetSortOrderAsync(DBusCallContext call) => Task.FromResult(My.Order.CreationDate);
            public Task<string> OpenAsync(DBusCallContext call) => Task.FromResult("plain");
            public Task<string> OpenAsync(Point at, DBusCallContext call)
            {
                StateSignal?.Invoke(new My.Track("/track", State));
                return Task.FromResult($"{at.X},{at.Y}");
            }
        }

        [DBusStruct] record Point(int X, int Y);

        [DBusInterface("org.example.Player")]
        interface IWireView
        {
            [DBusMember("sort-order")] string Order { get; }
            uint State { get; }
        }

        static class Program
        {
            public static async Task<string[]> RunAsync(DBusConnection service, DBusConnection client)
            {
                using var export = service.Export("/p", new My.PlayerStub(new Player()));
                var proxy = new My.PlayerProxy(client, null, "/p");
                var view = new WireViewProxy(client, null, "/p");
                var signal = new TaskCompletionSource<My.Track>();
                using var subscription = await proxy.Signals.StateSignal.SubscribeAsync(track => signal.SetResult(track));
                await proxy.Properties.State.SetAsync(My.PlayState.On);
                return
                [
                    await proxy.OpenAsync(), await proxy.OpenAsync(new Point(1, 2)), $"{await signal.Task}", $"{await proxy.GetSortOrderAsync()}",
                    await view.Properties.Order.GetAsync(), $"{await view.Properties.State.GetAsync()}",
                    await new Org.Freedesktop.DBus.IntrospectableProxy(client, null, "/p").IntrospectAsync(),
                ];
            }
        }
        """;

    [Fact]
    public async Task RenamedMembersAndNamedTypesKeepTheirWireForm()
    {
        string player = Interface(
            $"""
            {NamedTypeTests.Definitions}
            <method name='open'><arg type='s' direction='out'/>{Annotation("note", "a &lt; \"b\"")}</method>
            <method name='open'><arg type='s' direction='out'/><arg name='at' type='(ii)'/></method>
            <property name='State' type='u' tp:type='Play_State' access='readwrite'/>
            <property name='sort-order' type='s' tp:type='Order'/>
            <signal name='State'><arg type='(ou)' tp:type='Track'/></signal>
            """
        );
        const string Introspectable = "org.freedesktop.DBus.Introspectable";
        var run = await XmlRun
            .Start(
                Program,
                new XmlText("/p/a.xml", player, "Namespace:My|Types:open.at=Point|AsyncProperties:sort-order"),
                new XmlText(
                    "/p/b.xml",
                    Interface("<method name='Introspect'><arg type='s' direction='out'/></method>", Introspectable),
                    $"Interfaces:{Introspectable}"
                )
            )
            .AssertCleanAsync();
        var (service, client) = DBusConnection.CreatePair();
        await using (service)
        await using (client)
        {
            MethodInfo entry = run.Load().GetType("Program")!.GetMethod("RunAsync")!;
            string[] results = await ((Task<string[]>)entry.Invoke(null, [service, client])!).Guarded();
            Assert.Equal(["plain", "1,2", "Track { TrackValue = /track, State = On }", "CreationDate", "Created", "16"], results[..^1]);

            var served = IntrospectionNode.Parse(results[^1]).Interfaces.Single(item => item.Name == "org.example.Player");
            Assert.Equal([("open", ""), ("open", "(ii)")], served.Methods.Select(method => (method.Name, method.InSignature)));
            Assert.Equal(("State", "a < \"b\""), (served.Signals[0].Name, served.Methods[0].Annotations[0].Value));
        }
    }
}
