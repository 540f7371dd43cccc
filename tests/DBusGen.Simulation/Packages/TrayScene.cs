using System.Runtime.CompilerServices;
using System.Threading.Channels;
using DBusGen.Desktop;
using DBusGen.Fakes;

namespace DBusGen.Simulation;

internal sealed class TrayScene : FakeScene<FakeTrayHost>
{
    private readonly DBusConnection _client;

    public TrayScene(World world, DBusConnection client)
        : base(world, "org.kde.StatusNotifierWatcher", FakeTrayHost.StartAsync)
    {
        _client = client;
        Watches.Add(new("count of registered icons", ShowAsync, () => 1));
    }

    protected override void ShowVersion() { }

    protected override void CauseEvents() => World.Require(() => Fake.Icons.Count == 1 ? null : $"The tray has {Fake.Icons.Count} icons.");

    private async IAsyncEnumerable<int> ShowAsync([EnumeratorCancellation] CancellationToken token)
    {
        var states = Channel.CreateUnbounded<bool>();
        await using ShownTrayIcon shown = await new TrayIcon("simulation").ShowAsync(_client, cancellationToken: token);
        shown.RegistrationChanged += () => states.Writer.TryWrite(shown.IsRegistered);
        states.Writer.TryWrite(shown.IsRegistered);
        await foreach (bool isRegistered in states.Reader.ReadAllAsync(token))
        {
            yield return isRegistered ? 1 : 0;
        }
    }
}
