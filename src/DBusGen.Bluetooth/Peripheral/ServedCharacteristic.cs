using System.ComponentModel;

namespace DBusGen.Bluetooth;

/// <summary>A <see cref="LocalCharacteristic"/> on one adapter.</summary>
internal sealed class ServedCharacteristic(DBusConnection bus, ObjectPath service, LocalCharacteristic local)
    : IServedCharacteristic,
        INotifyPropertyChanged,
        IDisposable
{
    // More devices than an adapter can have links to. Addresses change, so the entries would otherwise pile up.
    private const int MaxReaders = 64;

    private static readonly PropertyChangedEventArgs ValueChanged = new(nameof(Value));

    private readonly Lock _gate = new();

    // A long value is read in pieces, which must all come from the value that the first one came from.
    private readonly Dictionary<ObjectPath, byte[]> _beingRead = [];
    private byte[] _sending = [];
    private Task _lastWrite = Task.CompletedTask;
    private bool _isDisposed;

    public event PropertyChangedEventHandler? PropertyChanged;

    public string UUID => local.Uuid.ToString();

    public ObjectPath Service => service;

    public string[] Flags { get; } = ListFlags(local);

    public byte[] Value => _sending;

    public static string Secure(string flag, GattSecurity security) =>
        security switch
        {
            GattSecurity.None => flag,
            GattSecurity.Encrypted => $"encrypt-{flag}",
            GattSecurity.Authenticated => $"encrypt-authenticated-{flag}",
            _ => throw new ArgumentOutOfRangeException(nameof(security), security, "There is no such level of security."),
        };

    /// <summary>The runtime reads <see cref="Value"/> on this thread, before the event returns.</summary>
    public void Send(byte[] value)
    {
        _sending = value;
        PropertyChanged?.Invoke(this, ValueChanged);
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
            value = await ReadWholeAsync(Describe(options with { Offset = 0 }, cancellationToken)).ConfigureAwait(false);
            Remember(reader, value);
        }

        return ServedApplication.From(value, options.Offset);
    }

    /// <summary>Handlers start one at a time, so the chain of writes needs no lock.</summary>
    public Task WriteValueAsync(byte[] value, AccessOptions options, CancellationToken cancellationToken)
    {
        _lastWrite = WriteAfterAsync(_lastWrite, value, Describe(options, cancellationToken));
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

    private async Task WriteAfterAsync(Task previous, byte[] value, GattRequest request)
    {
        if (local.OnWrite is null)
        {
            throw new BluetoothException(BluetoothError.NotPermitted, "It cannot be written.");
        }

        await previous.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await local.OnWrite(value, request).ConfigureAwait(false);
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

    private GattRequest Describe(AccessOptions options, CancellationToken cancellationToken) =>
        new(options.Device is { } device ? new BluetoothDevice(bus, device) : null, options.Offset, cancellationToken);
}
