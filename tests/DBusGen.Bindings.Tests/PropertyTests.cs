using System.ComponentModel;
using System.Xml.Linq;

namespace DBusGen.Bindings.Tests;

public sealed class PropertyTests : PairTest
{
    private const string Name = "org.example.Lamp";

    private readonly Lamp _lamp = new();
    private readonly LampProxy _proxy;

    public PropertyTests() => _proxy = Serve<LampProxy>(new LampStub(_lamp));

    [DBusInterface(Name)]
    internal interface ILamp : INotifyPropertyChanged
    {
        [DBusMember("brightness-level")]
        double Level { get; set; }

        (int X, int Y) Position { get; set; }

        Variant Extra { get; set; }

        [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
        ObjectPath Room { get; }

        string Password { set; }

        uint Colour { get; }

        [DBusProperty]
        ValueTask SetColourAsync(uint colour, DBusCallContext call = default);

        [DBusProperty(EmitsChanged = DBusEmitsChanged.Invalidates)]
        Task<string[]> GetScenesAsync(CancellationToken cancellationToken = default);

        [DBusProperty]
        Task SetScenesAsync(string[] scenes);
    }

    [Fact]
    public async Task TheBlockingAndAsyncFormsReachTheSameProperty()
    {
        _proxy.Position = (1, 2);
        await _proxy.Properties.Level.SetAsync(0.5);

        Assert.Equal(((1, 2), 0.5), (_lamp.Position, _lamp.Level));
        Assert.Equal(((1, 2), 0.5), (await _proxy.Properties.Position.GetAsync(), _proxy.Level));
    }

    [Fact]
    public async Task AVariantPropertyIsAVariantInAVariant()
    {
        _proxy.Extra = "text";

        Assert.Equal("text", _proxy.Extra);
        Assert.Equal(
            [Variant.CreateVariant(Variant.CreateVariant("text"))],
            await CallRawAsync("org.freedesktop.DBus.Properties", "Get", Name, "Extra")
        );
    }

    [Fact]
    public async Task AsyncAccessorsAreAProperty()
    {
        await _proxy.SetScenesAsync(["day"]);
        await _proxy.SetColourAsync(7);

        Assert.Equal(["day"], await _proxy.GetScenesAsync());
        Assert.Equal(7u, _proxy.Colour);
        Assert.Equal(
            [Variant.CreateVariant(Variant.CreateArray<string>("day"))],
            await CallRawAsync("org.freedesktop.DBus.Properties", "Get", Name, "Scenes")
        );
    }

    [Fact]
    public async Task AWriteOnlyPropertyCanBeSet()
    {
        await _proxy.Properties.Password.SetAsync("open");

        Assert.Equal("open", _lamp.Password);
    }

    [Fact]
    public async Task GetAllGivesASnapshot()
    {
        _lamp.Level = 0.25;

        LampProxy.PropertySnapshot all = await _proxy.Properties.GetAllAsync();

        Assert.Equal((0.25, (0, 0), (Variant)1, new ObjectPath("/hall"), 0u), (all.Level, all.Position, all.Extra, all.Room, all.Colour));
        Assert.Equal([], all.Scenes!);
    }

    [Fact]
    public async Task WhatAnOlderServiceLacksIsNullInTheSnapshot()
    {
        Service.Export("/old", new OldLampStub(new OldLamp()));

        LampProxy.PropertySnapshot all = await new LampProxy(Client, null, "/old").Properties.GetAllAsync();

        Assert.Equal((3u, false, false, false), (all.Colour, all.Level.HasValue, all.Extra.HasValue, all.Room.HasValue));
        Assert.Null(all.Scenes);
    }

    [Fact]
    public async Task AChangeCrossesTheWireUnderItsCSharpName()
    {
        var changed = new TaskCompletionSource<string?>();
        using IDisposable cache = await _proxy.CachePropertiesAsync();
        ((ILamp)_proxy).PropertyChanged += (_, change) => changed.TrySetResult(change.PropertyName);

        _lamp.Level = 0.75;

        Assert.Equal((nameof(ILamp.Level), 0.75), (await changed.Task.Guarded(), _proxy.Level));
    }

    [Fact]
    public async Task IntrospectionShowsAccessAndModes()
    {
        XElement served = await IntrospectAsync(Name);

        Assert.Empty(served.Elements("method").Concat(served.Elements("signal")));
        Assert.Equal(
            [
                "brightness-level d readwrite",
                "Position (ii) readwrite",
                "Extra v readwrite",
                "Room o read const",
                "Password s write false",
                "Colour u readwrite",
                "Scenes as readwrite invalidates",
            ],
            served
                .Elements("property")
                .Select(property =>
                    string.Join(
                        ' ',
                        property.Attributes().Concat(property.Elements().Attributes("value")).Select(attribute => attribute.Value)
                    )
                )
        );
    }

    [DBusInterface(Name, Generate = DBusGenerate.Stub)]
    internal interface IOldLamp
    {
        uint Colour => 3;

        string Retired => "since removed";
    }

    private sealed class OldLamp : IOldLamp;

    private sealed class Lamp : ILamp
    {
        private string[] _scenes = [];

        public event PropertyChangedEventHandler? PropertyChanged;

        public double Level
        {
            get;
            set
            {
                field = value;
                PropertyChanged?.Invoke(this, new(nameof(Level)));
            }
        }

        public (int X, int Y) Position { get; set; }

        public Variant Extra { get; set; } = 1;

        public ObjectPath Room => "/hall";

        public string Password { get; set; } = "";

        public uint Colour { get; private set; }

        public async ValueTask SetColourAsync(uint colour, DBusCallContext call = default)
        {
            await Task.Yield();
            Colour = colour;
        }

        public async Task<string[]> GetScenesAsync(CancellationToken cancellationToken = default)
        {
            await Task.Yield();
            return _scenes;
        }

        public Task SetScenesAsync(string[] scenes) => Task.FromResult(_scenes = scenes);
    }
}
