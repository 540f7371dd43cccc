using System.ComponentModel;

namespace DBusGen.Bindings.Tests;

[DBusInterface(Name)]
internal interface IAdvertisement
{
    const string Name = "org.example.Advertisement";

    ushort? Appearance { get; set; }

    string? LocalName { get; set; }

    Dictionary<ushort, (int, string[])>? Data { get; }

    [DBusProperty]
    Task<short?> GetPowerAsync();
}

public sealed class OptionalPropertyTests : PairTest
{
    private readonly Advertisement _service = new();
    private readonly Inbox<DBusErrorEventArgs> _errors = new();
    private readonly AdvertisementProxy _proxy;

    public OptionalPropertyTests()
    {
        _proxy = Serve<AdvertisementProxy>(new AdvertisementStub(_service));
        Service.UnhandledError += (_, report) => _errors.Add(report);
        Client.UnhandledError += (_, report) => _errors.Add(report);
    }

    [Fact]
    public async Task NullIsAbsentOnTheWireAndNullOnAProxy()
    {
        const string Properties = "org.freedesktop.DBus.Properties";
        _service.LocalName = "tag";

        Assert.Equal(Vardict(("LocalName", "tag")), (await CallRawAsync(Properties, "GetAll", IAdvertisement.Name))[0]);
        DBusException error = await Assert.ThrowsAsync<DBusException>(() =>
            CallRawAsync(Properties, "Get", IAdvertisement.Name, "Appearance")
        );
        Assert.Equal(DBusErrors.UnknownProperty, error.ErrorName);
        Assert.Null(_proxy.Appearance);
        Assert.Null(await _proxy.GetPowerAsync());
        Assert.Null(await _proxy.Properties.Data.GetAsync());
        Assert.Equal("tag", _proxy.LocalName);
        Assert.Equal(0, _errors.Count);
    }

    [Fact]
    public async Task AWatchGivesNullWhenThePropertyGoes()
    {
        await using DBusSubscription<ushort?> values = await _proxy.Properties.Appearance.WatchAsync(
            new() { StartWithCurrentValue = true }
        );
        Assert.Null(await values.ReadAsync().Guarded());

        await _proxy.Properties.Appearance.SetAsync(7);
        Assert.Equal((ushort)7, await values.ReadAsync().Guarded());
        _service.Appearance = null;

        Assert.Null(await values.ReadAsync().Guarded());
        await Assert.ThrowsAnyAsync<ArgumentException>(() => _proxy.Properties.Appearance.SetAsync(null));
        await Assert.ThrowsAnyAsync<ArgumentException>(() => _proxy.Properties.LocalName.SetAsync(null));
    }

    [Fact]
    public async Task ACacheRemembersThatAPropertyIsAbsent()
    {
        _service.LocalName = "tag";
        await _proxy.CachePropertiesAsync();
        var changed = new Inbox<string?>();
        _proxy.PropertyChanged += (_, change) => changed.Add(change.PropertyName);
        _service.LocalName = null;
        Assert.Equal("LocalName", await changed.NextAsync());
        Assert.Null(_proxy.LocalName);
        await using DBusSubscription<DBusMessage> calls = Service.ReceiveAll();

        Assert.Null(_proxy.LocalName);
        Assert.Null(_proxy.Appearance);
        _proxy.Appearance = 3;

        Assert.Equal("Set", (await calls.ReadAsync().Guarded()).Member);
        Assert.Equal((ushort)3, _proxy.Appearance);
    }

    [Fact]
    public async Task AProxyAndASnapshotSayWhatTheyAre()
    {
        _service.LocalName = "tag";
        _service.Data = new() { [76] = (1, ["a", "b"]) };

        Assert.Equal("org.example.Advertisement at /test", _proxy.ToString());
        Assert.Equal("""{ LocalName = "tag", Data = {76: (1, ["a", "b"])} }""", (await _proxy.Properties.GetAllAsync()).ToString());
    }

    [Fact]
    public async Task AGetThatIsAnsweredWithTheBareValueIsAccepted()
    {
        Service.ExportHandler("/bare", (call, _) => new(call.CreateReturn("bare")));
        var proxy = new AdvertisementProxy(Client, null, "/bare");
        await using DBusSubscription<string?> names = await proxy.Properties.LocalName.WatchAsync(new() { StartWithCurrentValue = true });

        Assert.Equal("bare", proxy.LocalName);
        Assert.Equal("bare", await proxy.Properties.LocalName.GetAsync());
        Assert.Equal("bare", await names.ReadAsync().Guarded());
        Assert.Equal(DBusErrors.InvalidSignature, Assert.Throws<DBusException>(() => proxy.Appearance).ErrorName);
    }

    private sealed class Advertisement : IAdvertisement, INotifyPropertyChanged
    {
        public event PropertyChangedEventHandler? PropertyChanged;

        public ushort? Appearance
        {
            get;
            set
            {
                field = value;
                PropertyChanged?.Invoke(this, new(nameof(Appearance)));
            }
        }

        public string? LocalName
        {
            get;
            set
            {
                field = value;
                PropertyChanged?.Invoke(this, new(nameof(LocalName)));
            }
        }

        public Dictionary<ushort, (int, string[])>? Data { get; set; }

        public Task<short?> GetPowerAsync() => Task.FromResult<short?>(null);
    }
}
