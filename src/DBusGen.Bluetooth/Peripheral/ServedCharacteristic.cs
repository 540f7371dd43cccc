using System.Runtime.CompilerServices;

namespace DBusGen.Bluetooth;

/// <summary>A <see cref="LocalCharacteristic"/> on one adapter.</summary>
internal sealed class ServedCharacteristic(DBusConnection bus, string daemon, ObjectPath path, LocalCharacteristic local)
    : IServedCharacteristic,
        IDisposable
{
    // More devices than an adapter can have links to. Addresses change, so the entries would otherwise pile up.
    private const int MaxReaders = 64;

    // After this, BlueZ answers the device with an error, and does not tell us.
    private static readonly TimeSpan LongestAnswer = TimeSpan.FromSeconds(5);

    private readonly Lock _gate = new();

    // A long value is read in pieces, which must all come from the value that the first one came from.
    private readonly Dictionary<ObjectPath, byte[]> _beingRead = [];

    // A handler may keep its token after it has returned. It then still fires at the end, and one that nobody keeps is collected.
    private readonly ConditionalWeakTable<CancellationTokenSource, object?> _tokens = [];
    private Task _lastWrite = Task.CompletedTask;
    private bool _isDisposed;

    public string UUID => local.Uuid.ToString();

    public ObjectPath Service => path.Parent!.Value;

    public string[] Flags { get; } = ListFlags(local);

    public static string Secure(string flag, GattSecurity security) =>
        security switch
        {
            GattSecurity.None => flag,
            GattSecurity.Encrypted => $"encrypt-{flag}",
            GattSecurity.Authenticated => $"encrypt-authenticated-{flag}",
            _ => throw new ArgumentOutOfRangeException(nameof(security), security, "There is no such level of security."),
        };

    /// <summary>The signal is addressed to bluetoothd, since every user of the machine could hear a broadcast.</summary>
    public void Send(byte[] value)
    {
        Variant changed = Variant.CreateDictionary(new Dictionary<string, Variant> { ["Value"] = value });
        DBusMessage signal = DBusMessage.CreateSignal(
            path,
            "org.freedesktop.DBus.Properties",
            "PropertiesChanged",
            "org.bluez.GattCharacteristic1",
            changed,
            Array.Empty<string>()
        );
        try
        {
            bus.Send(signal with { Destination = daemon });
        }
        catch (Exception error) when (error is ObjectDisposedException or DBusException { ErrorName: DBusErrors.Disconnected })
        {
            // The registration is about to end, and says why.
        }
        catch (DBusException error)
        {
            bus.ReportUnhandledError($"A notification of {local.Uuid} could not be sent.", error);
        }
    }

    public async Task<byte[]> ReadValueAsync(AccessOptions options, CancellationToken cancellationToken)
    {
        ObjectPath reader = options.Device ?? "/";
        byte[]? value = null;
        lock (_gate)
        {
            if (options.Offset > 0)
            {
                value = _beingRead.GetValueOrDefault(reader);
            }
        }

        if (value is null)
        {
            value = await HandleAsync(ReadWholeAsync, options with { Offset = 0 }, LongestAnswer, cancellationToken).ConfigureAwait(false);
            Remember(reader, value);
        }

        return ServedApplication.From(value, options.Offset);
    }

    /// <summary>Handlers start one at a time, so the chain of writes needs no lock.</summary>
    public Task WriteValueAsync(byte[] value, AccessOptions options, CancellationToken cancellationToken)
    {
        Task previous = _lastWrite;
        TimeSpan limit = local.CancelsLateWrites && !local.CanWriteWithoutResponse ? LongestAnswer : Timeout.InfiniteTimeSpan;
        _lastWrite = HandleAsync(request => WriteAfterAsync(previous, value, request), options, limit, cancellationToken);
        return _lastWrite;
    }

    public void StartNotify()
    {
        lock (_gate)
        {
            local.SetSubscribed(this, !_isDisposed);
        }
    }

    public void StopNotify() => local.SetSubscribed(this, false);

    // BlueZ sends the next indication by itself.
    public void Confirm() { }

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            StopNotify();
        }

        foreach ((CancellationTokenSource source, _) in _tokens)
        {
            _ = source.CancelAsync();
        }
    }

    private static string[] ListFlags(LocalCharacteristic local)
    {
        (string Flag, bool IsSet)[] abilities =
        [
            ("read", local.Value is not null || local.OnRead is not null),
            ("write", local.OnWrite is not null),
            ("notify", local.CanNotify),
            ("indicate", local.CanIndicate),
        ];
        List<string> flags = [.. abilities.Where(ability => ability.IsSet).Select(ability => Secure(ability.Flag, local.Security))];
        if (flags.Count == 0)
        {
            throw new ArgumentException(
                $"The characteristic {local.Uuid} can do nothing. Set Value, OnRead, OnWrite, CanNotify or CanIndicate."
            );
        }

        // It has no secured form of its own: the one for "write" covers it.
        if (local.OnWrite is not null && local.CanWriteWithoutResponse)
        {
            flags.Add("write-without-response");
        }

        return [.. flags];
    }

    private async Task<bool> WriteAfterAsync(Task previous, byte[] value, GattRequest request)
    {
        if (local.OnWrite is null)
        {
            throw new BluetoothException(BluetoothError.NotPermitted, "It cannot be written.");
        }

        await previous.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await local.OnWrite(value, request).ConfigureAwait(false);
        return true;
    }

    private async Task<byte[]> ReadWholeAsync(GattRequest request)
    {
        byte[]? value = local.OnRead is { } read ? await read(request).ConfigureAwait(false) : local.Value;
        if (value is null)
        {
            throw new BluetoothException(BluetoothError.NotPermitted, "It has no value.");
        }

        BlueZ.CheckValueLength(value);
        return [.. value];
    }

    private void Remember(ObjectPath reader, byte[] value)
    {
        lock (_gate)
        {
            if (_beingRead.Count >= MaxReaders)
            {
                _beingRead.Clear();
            }

            _beingRead[reader] = value;
        }
    }

    private async Task<T> HandleAsync<T>(
        Func<GattRequest, Task<T>> handle,
        AccessOptions options,
        TimeSpan limit,
        CancellationToken cancellationToken
    )
    {
        BluetoothDevice? asker = options.Device is { } device ? new BluetoothDevice(bus, device) : null;
        int? packetLength = BlueZ.GetPacketLength(options.Mtu);
        if (limit == Timeout.InfiniteTimeSpan)
        {
            return await handle(new(asker, options.Offset, packetLength, cancellationToken)).ConfigureAwait(false);
        }

        var givenUp = new CancellationTokenSource();
        _tokens.Add(givenUp, null);
        using CancellationTokenRegistration withdrawal = cancellationToken.Register(givenUp.Cancel);
        using ITimer timer = bus.TimeProvider.CreateTimer(_ => givenUp.Cancel(), null, limit, Timeout.InfiniteTimeSpan);
        try
        {
            return await handle(new(asker, options.Offset, packetLength, givenUp.Token)).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (givenUp.IsCancellationRequested && !cancellationToken.IsCancellationRequested)
        {
            throw new BluetoothException(BluetoothError.Failed, "The answer took too long.");
        }
    }
}
