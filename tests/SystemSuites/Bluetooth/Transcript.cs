namespace DBusGen.SystemSuites.Bluetooth;

/// <summary>Calls BlueZ with no package in between, and writes down its replies and its signals about one adapter, in wire order.</summary>
internal sealed class Transcript(DBusConnection bus, ObjectPath adapter) : IAsyncDisposable
{
    private const string Prefix = "org.bluez.";

    private static readonly string[] Flags = ["Powered", "Discovering", "Connected", "ServicesResolved", "Paired", "Notifying"];

    private readonly IAsyncEnumerator<DBusMessage> _arrivals = bus.ReceiveAll().GetAsyncEnumerator();
    private readonly Dictionary<uint, string> _calls = [];
    private readonly List<string> _lines = [];
    private readonly List<(string Older, string Current)> _differences = [];

    public static Variant NoOptions { get; } = Variant.CreateDictionary(new Dictionary<string, Variant>());

    /// <summary>The characteristics that have been announced.</summary>
    public Dictionary<BluetoothUuid, ObjectPath> Characteristics { get; } = [];

    public async Task ListenAsync()
    {
        await bus.SubscribeAsync(DBusMatchRule.Parse("type='signal',sender='org.bluez'"), _ => { });
        await bus.SubscribeAsync(DBusMatchRule.Parse("type='signal',member='NameOwnerChanged',arg0='org.bluez'"), _ => { });
    }

    /// <param name="path">The object.</param>
    /// <param name="method">Such as <c>Device1.Connect</c>.</param>
    /// <param name="arguments">Its arguments.</param>
    public void Send(ObjectPath path, string method, params Variant[] arguments)
    {
        string[] parts = method.Split('.');
        string interfaceName = parts[0] == "Properties" ? "org.freedesktop.DBus.Properties" : Prefix + parts[0];
        _calls[bus.Send(DBusMessage.CreateCall("org.bluez", path, interfaceName, parts[1], arguments))] = parts[1];
    }

    /// <summary>Sends a call, and waits until every call has its reply.</summary>
    public Task CallAsync(ObjectPath path, string method, params Variant[] arguments)
    {
        Send(path, method, arguments);
        return ReadWhileAsync(() => _calls.Count > 0);
    }

    /// <summary>Reads on, unless the line has come since the last heading.</summary>
    public Task WaitForAsync(string line) => ReadWhileAsync(() => _lines.LastIndexOf(line) <= _lines.FindLastIndex(IsHeading));

    public void Begin(string heading) => _lines.Add($"# {heading}");

    public void Ignore(params string[] firstWords) => _lines.RemoveAll(line => firstWords.Contains(line.Split(' ')[0]));

    /// <summary>Says whether the line had come.</summary>
    public bool IgnoreLine(string ignored) => _lines.RemoveAll(line => line == ignored) > 0;

    /// <summary>Takes what BlueZ 5.66 sends for what 5.82 does.</summary>
    public void AllowOlder(string older, string current) => _differences.Add((older, current));

    /// <summary>It fails with the whole transcript, of which a comparison of strings would show only a part.</summary>
    public void Expect(string expected) => Assert.True(expected == ToString(), $"The transcript differs:\n{this}");

    public override string ToString() =>
        _differences.Aggregate(string.Join('\n', _lines), (text, pair) => text.Replace(pair.Older, pair.Current));

    public ValueTask DisposeAsync() => bus.DisposeAsync();

    private static bool IsHeading(string line) => line.StartsWith('#');

    private static IEnumerable<string> DescribeChange(IReadOnlyList<Variant> body)
    {
        foreach ((string name, Variant value) in body[1].GetDictionary<string, Variant>())
        {
            if (Flags.Contains(name))
            {
                yield return $"{name} = {value.GetBoolean()}";
            }
            else if (name == "Value")
            {
                yield return $"Value = {Convert.ToHexString(value.GetBytes().Span)}";
            }
        }

        if (body[2].GetArray<string>().Contains("RSSI"))
        {
            yield return "RSSI invalidated";
        }
    }

    private static IEnumerable<string> DescribeObject(IEnumerable<string> interfaces, string change) =>
        interfaces
            .Where(name => name is Prefix + "Device1" || name.StartsWith(Prefix + "Gatt", StringComparison.Ordinal))
            .Select(name => name is Prefix + "Device1" ? $"device {change}" : $"attributes {change}");

    private async Task ReadWhileAsync(Func<bool> isWaiting)
    {
        while (isWaiting())
        {
            Task<bool> next = _arrivals.MoveNextAsync().Guarded();
            await ((Task)next).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
            Assert.True(next.IsCompletedSuccessfully && await next, $"Nothing more came after:\n{this}");
            foreach (string line in Describe(_arrivals.Current))
            {
                // The many objects of a device's services make one line.
                if (!line.StartsWith("attributes", StringComparison.Ordinal) || _lines[^1] != line)
                {
                    _lines.Add(line);
                }
            }
        }
    }

    private IEnumerable<string> Describe(DBusMessage message)
    {
        IReadOnlyList<Variant> body = message.ReadBody();
        if (_calls.Remove(message.ReplySerial, out string? method))
        {
            return [message.ErrorName is { } error ? $"{method}: {error.Split('.')[^1]}, {body[0].GetString().Trim()}" : $"{method}: done"];
        }

        return message.Member switch
        {
            "NameOwnerChanged" when body[0].GetString() == "org.bluez" => [body[2].GetString() is "" ? "BlueZ left" : "BlueZ came"],
            "PropertiesChanged" when message.Path!.Value.IsWithin(adapter) => DescribeChange(body),
            "InterfacesAdded" when body[0].GetObjectPath().IsWithin(adapter) => DescribeAddition(body),
            "InterfacesRemoved" when body[0].GetObjectPath().IsWithin(adapter) => DescribeObject(body[1].GetArray<string>(), "removed"),
            _ => [],
        };
    }

    private IEnumerable<string> DescribeAddition(IReadOnlyList<Variant> body)
    {
        var interfaces = body[1].Get<Dictionary<string, Dictionary<string, Variant>>>();
        if (interfaces.TryGetValue(Prefix + "GattCharacteristic1", out var characteristic))
        {
            Characteristics[characteristic["UUID"].GetString()] = body[0].GetObjectPath();
        }

        return DescribeObject(interfaces.Keys, "added");
    }
}
