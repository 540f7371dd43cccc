namespace DBusGen.Tests.Support;

/// <summary>A meter beside the player, and a record of what the service sends to the client.</summary>
internal sealed class MeterRig(PlayerRig rig) : IAsyncDisposable
{
    private readonly Inbox<string> _sent = new();

    public PlayerRig Rig => rig;

    public Meter Meter { get; } = new();

    public MeterProxy Proxy { get; } = new(rig.Client, Player.Name, Meter.Path);

    public DBusRegistration Export { get; private set; } = null!;

    public static async Task<MeterRig> StartAsync(DBusConnectionOptions? service = null)
    {
        var meters = new MeterRig(await PlayerRig.StartAsync(service));
        meters.Export = meters.Rig.Service.Export(Meter.Path, new MeterStub(meters.Meter));
        await meters.Rig.Client.SubscribeAsync(new DBusMatchRule { Sender = Player.Name }, meters.Record);
        return meters;
    }

    /// <summary>The changes and calls that have arrived, as text.</summary>
    public async Task<List<string>> TakeSentAsync()
    {
        rig.Service.Send(DBusMessage.CreateSignal("/", "org.example.Test", "End"));
        List<string> sent = [];
        while (await _sent.NextAsync() is not "End" and var text)
        {
            sent.Add(text);
        }

        return sent;
    }

    public Task<string> NextSentAsync() => _sent.NextAsync();

    public async Task<string> GetAllAsync()
    {
        var call = DBusMessage.CreateCall(Player.Name, Meter.Path, null, "GetAll", Meter.Name);
        return $"{(await rig.Client.CallAsync(call).Guarded()).ReadBody()[0]}";
    }

    public ValueTask DisposeAsync() => rig.DisposeAsync();

    private void Record(DBusMessage message)
    {
        if (message.Member is { } member)
        {
            _sent.Add(member == "PropertiesChanged" ? string.Join(' ', message.ReadBody().Skip(1)) : member);
        }
    }
}
