using DBusGen;
using DBusGen.Polkit;
using DBusGen.Polkit.Protocol;

[assembly: DBusBindings(typeof(IAuthority), Generate = DBusGenerate.Stub)]

namespace DBusGen.Hosting.Tests;

[DBusInterface("org.example.Lamp")]
internal interface ILamp
{
    string Colour { get; set; }

    string Maker { get; }

    Task ToggleAsync(DBusCallContext context = default);
}

/// <summary>What polkit is asked, seen from a stand-in. The real one is in the system tests.</summary>
public sealed class PolkitPolicyTests : IDisposable
{
    private static readonly DBusCallContext MayPrompt = new() { Flags = DBusMessageFlags.AllowInteractiveAuthorization };

    private readonly PrivateBus _bus = PrivateBus.Start();
    private readonly Authority _polkit = new();

    public void Dispose() => _bus.Dispose();

    [Fact]
    public async Task TheCallerIsNamedByItsBusNameWithItsFlagExceptInAListing()
    {
        LampProxy lamp = await ExportAsync(
            new()
            {
                ["Toggle"] = "no",
                ["org.example.Lamp.Toggle"] = "yes",
                ["Colour"] = "password",
            }
        );
        string caller = $"system-bus-name name={lamp.Connection.UniqueName}";

        await lamp.ToggleAsync();
        await lamp.ToggleAsync(MayPrompt);
        LampProxy.PropertySnapshot all = await lamp.Properties.GetAllAsync(MayPrompt);

        Assert.Equal([$"{caller} yes 0", $"{caller} yes 1", $"{caller} password 0"], await _polkit.Asked.TakeAsync(3));
        Assert.Equal((null, "maker"), (all.Colour, all.Maker));
    }

    [Fact]
    public async Task WhatIsNotListedCanOnlyBeRead()
    {
        LampProxy lamp = await ExportAsync(new() { ["Other"] = "yes" });

        Assert.Contains("no polkit action for org.example.Lamp.Toggle", await DeniedAsync(lamp.ToggleAsync()));
        await DeniedAsync(lamp.Properties.Colour.SetAsync("red"));
        Assert.Equal("white", await lamp.Properties.Colour.GetAsync());
        Assert.Equal(0, _polkit.Asked.Count);
    }

    [Fact]
    public async Task DefaultsAndReadsApply()
    {
        LampProxy lamp = await ExportAsync(
            new()
            {
                Default = "yes",
                DefaultRead = null,
                ["Colour"] = "no",
                Reads = { ["Colour"] = PolkitPolicy.Anyone },
            }
        );

        await lamp.ToggleAsync();
        Assert.Equal("white", await lamp.Properties.Colour.GetAsync());
        await DeniedAsync(lamp.Properties.Colour.SetAsync("red"));
        await DeniedAsync(lamp.Properties.Maker.GetAsync());
    }

    [Fact]
    public async Task AFailingPolkitDeniesACallAndOnlyShortensAListing()
    {
        LampProxy lamp = await ExportAsync(new() { Default = "broken", ["Colour"] = "broken" });

        Assert.Contains("Out of order", await DeniedAsync(lamp.ToggleAsync()));
        Assert.Equal("maker", (await lamp.Properties.GetAllAsync()).Maker);
    }

    [Fact]
    public async Task APeerWithNoBusIsDeniedWithoutBeingAskedAboutItself()
    {
        var (service, client) = DBusConnection.CreatePair();
        await using (service)
        await using (client)
        {
            client.Export("/org/freedesktop/PolicyKit1/Authority", new AuthorityStub(_polkit));
            service.Export("/lamp", new LampStub(new Lamp()), new() { Authorize = new PolkitPolicy { Default = "yes" }.AuthorizeAsync });

            Assert.Contains("on no bus", await DeniedAsync(new LampProxy(client, null, "/lamp").ToggleAsync()));
        }
    }

    [Fact]
    public async Task AKeyThatIsNearlyAMembersNameDoesNotLeaveThatMemberOpen()
    {
        LampProxy lamp = await ExportAsync(
            new()
            {
                Default = PolkitPolicy.Anyone,
                ["ToggleAsync"] = "no",
                ["colour"] = "no",
            }
        );

        Assert.Contains("lists 'ToggleAsync'", await DeniedAsync(lamp.ToggleAsync()));
        Assert.Contains("lists 'colour'", await DeniedAsync(lamp.Properties.Colour.GetAsync()));
        Assert.Null((await lamp.Properties.GetAllAsync()).Colour);
    }

    private static async Task<string> DeniedAsync(Task call)
    {
        DBusException error = await Assert.ThrowsAsync<DBusException>(call.Guarded);
        Assert.Equal(DBusErrors.AccessDenied, error.ErrorName);
        return error.Message;
    }

    private async Task<LampProxy> ExportAsync(PolkitPolicy policy)
    {
        DBusConnection polkit = await _bus.ConnectAsync();
        polkit.Export("/org/freedesktop/PolicyKit1/Authority", new AuthorityStub(_polkit));
        await polkit.RequestNameAsync("org.freedesktop.PolicyKit1");
        DBusConnection service = await _bus.ConnectAsync();
        service.Export("/lamp", new LampStub(new Lamp()), new() { Authorize = policy.AuthorizeAsync });
        return new LampProxy(await _bus.ConnectAsync(), service.UniqueName, "/lamp");
    }

    private sealed class Lamp : ILamp
    {
        public string Colour { get; set; } = "white";

        public string Maker => "maker";

        public Task ToggleAsync(DBusCallContext context = default) => Task.CompletedTask;
    }

    /// <summary>Each action is named after its answer.</summary>
    private sealed class Authority : IAuthority
    {
        public event Action Changed
        {
            add { }
            remove { }
        }

        public Inbox<string> Asked { get; } = new();

        public Task<(bool IsAuthorized, bool IsChallenge, Dictionary<string, string> Details)> CheckAuthorizationAsync(
            (string Kind, Dictionary<string, Variant> Details) subject,
            string actionId,
            IReadOnlyDictionary<string, string> details,
            uint flags,
            string cancellationId,
            DBusCallContext context = default
        )
        {
            (string key, Variant value) = Assert.Single(subject.Details);
            Asked.Add($"{subject.Kind} {key}={value.GetString()} {actionId} {flags}");
            return actionId == "broken"
                ? throw new DBusException(DBusErrors.Failed, "Out of order.")
                : Task.FromResult((actionId == "yes", actionId == "password", new Dictionary<string, string>()));
        }

        public Task CancelCheckAuthorizationAsync(string cancellationId, DBusCallContext context = default) => Task.CompletedTask;
    }
}
