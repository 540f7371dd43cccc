using System.Net.Sockets;
using DBusGen.Bluetooth;

namespace DBusGen.Fakes.BlueZWire;

/// <summary>A device's service, characteristic or descriptor, as BlueZ shows it to a central.</summary>
internal sealed class AttributeObject
{
    private readonly DeviceObject _device;
    private readonly ObjectPath _path;
    private readonly BusInterface _interface;

    // The programs that have subscribed. They outlast a link, and BlueZ subscribes again at the next.
    private readonly HashSet<string> _subscribers = [];
    private bool _isWriting;
    private NotifySocket? _socket;

    public AttributeObject(DeviceObject device, GattAttribute attribute)
    {
        _device = device;
        Attribute = attribute;
        _path = GetPath(attribute);
        _interface = new BusInterface(device.Tree, _path, $"org.bluez.Gatt{attribute.Kind}1");
        _interface.Values["UUID"] = attribute.Uuid.ToString();
        _interface.Values[attribute.Parent?.Kind.ToString() ?? "Device"] = GetPath(attribute.Parent);
        if (attribute.Kind == AttributeKind.Service)
        {
            _interface.Values["Primary"] = true;
            _interface.Values["Includes"] = Variant.CreateArrayOf("o");
        }
        else
        {
            _interface.Values["Value"] = Array.Empty<byte>();
            _interface.Methods["ReadValue"] = new(Read, "a{sv}") { Results = ["ay"] };
            _interface.Methods["WriteValue"] = new(Write, "ay", "a{sv}");
        }

        if (attribute.Kind == AttributeKind.Characteristic)
        {
            _interface.Values["Flags"] = GattFlags.Format(attribute.Abilities);
            _interface.Values["MTU"] = Link.Mtu;
            _interface.Methods["StartNotify"] = new(StartNotify);
            _interface.Methods["StopNotify"] = new(StopNotify);
            _interface.Methods["AcquireNotify"] = new(AcquireNotify, "a{sv}") { Results = ["h", "q"] };
        }

        if (attribute.CanSubscribe)
        {
            _interface.Values["Notifying"] = false;
        }

        device.Tree.Add(_path, _interface);
    }

    public GattAttribute Attribute { get; }

    public void Remove()
    {
        _device.Tree.Remove(_path);
        OnUnlinked();
        Array.ForEach([.. _subscribers], Unsubscribe);
    }

    public void OnUnlinked() => Interlocked.Exchange(ref _socket, null)?.Close();

    public void RenewSubscription()
    {
        if (_subscribers.Count > 0)
        {
            _ = SubscribeAsync(_device.Link!, null);
        }
    }

    /// <summary>Anything but an ATT error comes from a test's own handler, whose author needs to see it.</summary>
    private static DBusException Translate(Exception error) =>
        error is AttException refusal ? refusal.ToBlueZError() : BlueZErrors.Failed($"The fake device's handler threw {error}");

    private static void RequireNoOffset(Dictionary<string, Variant> options)
    {
        if (options.TryGetValue("offset", out Variant offset) && offset != (ushort)0)
        {
            throw BlueZErrors.Named("NotSupported", "FakeBlueZ reads and writes only whole values");
        }
    }

    private ObjectPath GetPath(GattAttribute? attribute) =>
        attribute?.Kind switch
        {
            null => _device.Path,
            AttributeKind.Service => _device.Path.Append($"service{attribute.Handle:x4}"),
            AttributeKind.Characteristic => GetPath(attribute.Parent).Append($"char{attribute.Handle:x4}"),
            _ => GetPath(attribute.Parent).Append($"desc{attribute.Handle:x4}"),
        };

    private Link RequireLink() => _device.Link ?? throw BlueZErrors.Failed("Not connected");

    private void Read(Call call)
    {
        Link link = RequireLink();
        RequireNoOffset(call.Arguments[0].GetDictionary<string, Variant>());
        Task<byte[]> reading = link.Requests.ReadAsync(Attribute);
        _ = FinishAsync(reading, error =>
        {
            if (error is null)
            {
                AnnounceValue(reading.Result);
                call.Reply(reading.Result);
            }
            else
            {
                call.Fail(error);
            }
        });
    }

    private void Write(Call call)
    {
        Link link = RequireLink();
        if (_isWriting)
        {
            throw BlueZErrors.InProgress;
        }

        byte[] value = call.Arguments[0].GetBytes().ToArray();
        var options = call.Arguments[1].GetDictionary<string, Variant>();
        RequireNoOffset(options);
        if (value.Length > GattAttribute.MaxValueLength)
        {
            throw BlueZErrors.Named("InvalidArguments", "Invalid Length");
        }

        if (!WantsResponse(options))
        {
            link.Requests.WriteWithoutResponse(Attribute, value);
            call.Reply();
            return;
        }

        _isWriting = true;
        _ = FinishAsync(link.Requests.WriteAsync(Attribute, value), error =>
        {
            _isWriting = false;
            Answer(call, error);
        });
    }

    private bool WantsResponse(Dictionary<string, Variant> options)
    {
        options.GetValueOrDefault("type").TryGet<string>(out var type);
        return type switch
        {
            _ when Attribute.Kind == AttributeKind.Descriptor => true,
            "request" or "reliable" => true,
            "command" => false,
            null when Attribute.Abilities.HasFlag(GattAbilities.Write) => true,
            null when Attribute.Abilities.HasFlag(GattAbilities.WriteWithoutResponse) => false,
            _ => throw BlueZErrors.NotSupported,
        };
    }

    private void RequireUnacquired()
    {
        // A client may close its socket and subscribe again before the reader has noticed.
        if (_socket is { IsDeserted: true } deserted)
        {
            Release(deserted);
        }

        if (_socket is not null)
        {
            throw BlueZErrors.Named("NotPermitted", "Notify acquired");
        }

        if (!Attribute.CanSubscribe)
        {
            throw BlueZErrors.NotSupported;
        }
    }

    private void AcquireNotify(Call call)
    {
        Link link = RequireLink();
        RequireUnacquired();
        if (_subscribers.Count > 0)
        {
            throw BlueZErrors.InProgress;
        }

        var socket = new NotifySocket();
        _socket = socket;
        _ = FinishAsync(socket.WaitUntilDesertedAsync(), _ => Release(socket));
        _ = FinishAsync(link.Requests.SubscribeAsync(Attribute, new(socket.Send)), error =>
        {
            using Socket clientEnd = socket.ClientEnd;
            if (error is null)
            {
                call.Reply(Variant.CreateHandle(clientEnd.SafeHandle), Link.Mtu);
            }
            else
            {
                call.Fail(error);
            }
        });
    }

    private void Release(NotifySocket socket)
    {
        if (_socket == socket)
        {
            OnUnlinked();
            FollowSubscribers();
        }
    }

    private void StartNotify(Call call)
    {
        RequireUnacquired();
        string subscriber = call.Client.Name;
        if (_subscribers.Add(subscriber) && _device.Link is { } link)
        {
            _ = SubscribeAsync(link, call);
        }
        else
        {
            call.Reply();
        }

        call.Client.WhenGone(() => Unsubscribe(subscriber));
    }

    private void StopNotify(Call call)
    {
        if (!_subscribers.Contains(call.Client.Name))
        {
            throw BlueZErrors.Failed("No notify session started");
        }

        Unsubscribe(call.Client.Name);
        call.Reply();
    }

    /// <param name="link">The present link.</param>
    /// <param name="call">The call that asks for it, or null for a renewal.</param>
    private Task SubscribeAsync(Link link, Call? call) => FinishAsync(link.Requests.SubscribeAsync(Attribute, new(AnnounceValue)), error =>
        {
            if (error is not null && call is not null)
            {
                _subscribers.Remove(call.Client.Name);
            }

            // Those who wanted it may have left while the device was being asked.
            FollowSubscribers();
            Answer(call, error);
        });

    private void Unsubscribe(string subscriber)
    {
        if (_subscribers.Remove(subscriber))
        {
            FollowSubscribers();
        }
    }

    private void FollowSubscribers()
    {
        _interface.Update("Notifying", _subscribers.Count > 0);
        if (_subscribers.Count == 0 && _device.Link is { } link)
        {
            Attribute.Unsubscribe(link);
        }
    }

    private void AnnounceValue(byte[] value) => _interface.Announce(new() { ["Value"] = value });

    private static void Answer(Call? call, DBusException? error)
    {
        if (error is null)
        {
            call?.Reply();
        }
        else
        {
            call?.Fail(error);
        }
    }

    /// <summary>Waits for a request, and then passes on its error or null, under the gate.</summary>
    private async Task FinishAsync(Task request, Action<DBusException?> finish)
    {
        await request.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Exception? failure = request.IsCanceled ? new TaskCanceledException(request) : request.Exception?.InnerException;
        lock (_device.Tree.Gate)
        {
            finish(failure is null ? null : Translate(failure));
        }
    }
}
