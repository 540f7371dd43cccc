using DBusGen.Fakes;
using DBusGen.Introspection;

namespace DBusGen.Desktop.Tests.Secrets;

public sealed class SecretsOnGnomeKeyringTests : SecretTests
{
    private const string KeyringPassword = "sesame";
    private const string UnlockTitle = "Unlock Login Keyring";

    private static readonly string[] TypePassword = ["key", .. KeyringPassword.Select(letter => $"{letter}"), "Return"];

    private ChildProgram _daemon = null!;

    [Fact]
    public async Task TheFakeDeclaresNothingThatGnomeKeyringLacks()
    {
        await using var bus = new InMemoryBus();
        await using var fake = await FakeSecretService.StartAsync(bus.Address);

        IntrospectionInterface[] ours = await IntrospectEachKindOfObjectAsync(await bus.ConnectAsync());
        IntrospectionInterface[] theirs = await IntrospectEachKindOfObjectAsync(App);

        Assert.Equal(5, ours.Length);
        Assert.Empty(ours.SelectMany(declared => Declarations.FindMisfits(declared, theirs)));
    }

    protected override async Task StartKeyringAsync(bool unlocked)
    {
        _daemon = Desktop.Start(
            "gnome-keyring-daemon",
            ["--foreground", "--components=secrets", .. unlocked ? ["--unlock"] : Array.Empty<string>()]
        );
        await _daemon.Input.WriteAsync(unlocked ? KeyringPassword : "");
        _daemon.Input.Close();
        await Desktop.WaitForAsync(Name, _daemon);
    }

    protected override async Task StartPrompterAsync()
    {
        // The prompter would otherwise exit after ten idle seconds, and this bus cannot start it again.
        Desktop.Environment["GCR_PERSIST"] = "1";
        await Desktop.StartDisplayAsync();
        await Desktop.StartServiceAsync("org.gnome.keyring.SystemPrompter", "/usr/libexec/gcr-prompter");
    }

    protected override Task KillKeyringAsync() => Desktop.KillAsync(_daemon, Name);

    protected override void DeleteStoredKeyring() => Directory.Delete(Desktop["data/keyrings"], recursive: true);

    protected override Task WaitForPromptAsync() => Desktop.WaitForWindowAsync(UnlockTitle);

    protected override Task AcceptUnlockingAsync() => Desktop.TypeIntoAsync(UnlockTitle, TypePassword);

    protected override Task RefuseUnlockingAsync() => Desktop.TypeIntoAsync(UnlockTitle, "key", "Escape");

    protected override Task AcceptCreatingAsync() => Desktop.TypeIntoAsync("gcr-prompter", "key", "a", "Tab", "a", "Return");

    private static async Task<IntrospectionInterface[]> IntrospectEachKindOfObjectAsync(DBusConnection connection)
    {
        var store = new SecretStore(connection);
        Dictionary<string, string> attributes = new() { ["a"] = "b" };
        await store.StoreAsync("Label", attributes, "secret");
        var service = new SecretServiceProxy(connection, Name, "/org/freedesktop/secrets");
        ObjectPath[] objects =
        [
            service.Path,
            await service.ReadAliasAsync("default"),
            (await store.SearchAsync(attributes))[0].Path,
            (await service.OpenSessionAsync("plain", "")).Session,
            (await service.CreateCollectionAsync(new Options(), "")).Prompt,
        ];
        var found = await Task.WhenAll(objects.Select(path => Declarations.IntrospectAsync(connection, Name, path)));
        return [.. found.SelectMany(interfaces => interfaces)];
    }
}
