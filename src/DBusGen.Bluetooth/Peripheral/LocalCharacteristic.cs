namespace DBusGen.Bluetooth;

/// <summary>
/// A characteristic that this machine offers. What it can do follows from what is set: <see cref="Value"/> or <see cref="OnRead"/>,
/// <see cref="OnWrite"/>, and <see cref="CanNotify"/> or <see cref="CanIndicate"/>. It is safe on any thread.
/// </summary>
/// <param name="uuid">Its id.</param>
public sealed class LocalCharacteristic(BluetoothUuid uuid)
{
    private readonly Lock _gate = new();

    // It keeps notifications in order, and may be held while the bus is behind, so nothing that BlueZ calls takes it.
    private readonly Lock _notifying = new();
    private ServedCharacteristic[] _subscribed = [];
    private TaskCompletionSource _hasSubscriber = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile byte[]? _value;

    /// <summary>Its id.</summary>
    public BluetoothUuid Uuid => uuid;

    /// <summary>
    /// What a read gives, up to 512 bytes. Set it before serving to make the characteristic readable. Setting it notifies nobody.
    /// </summary>
    public byte[]? Value
    {
        get => _value;
        set
        {
            BlueZ.CheckValueLength(value);
            _value = value;
        }
    }

    /// <summary>Gives the whole value for each read, in place of <see cref="Value"/>.</summary>
    public Func<GattRequest, Task<byte[]>>? OnRead { get; init; }

    /// <summary>Takes each write. The next starts when this has finished.</summary>
    public Func<byte[], GattRequest, Task>? OnWrite { get; init; }

    /// <summary>
    /// Whether devices may also write without a response, which is faster. BlueZ may then confirm every write without waiting for
    /// <see cref="OnWrite"/>, so its errors reach nobody.
    /// </summary>
    public bool CanWriteWithoutResponse { get; init; }

    /// <summary>
    /// Whether a write's token also fires when BlueZ has given up on it, after 5 seconds, and told the device that it failed. BlueZ never
    /// waits if <see cref="CanWriteWithoutResponse"/> is set.
    /// </summary>
    public bool CancelsLateWrites { get; init; }

    /// <summary>Whether devices can subscribe to notifications.</summary>
    public bool CanNotify { get; init; }

    /// <summary>Whether devices can subscribe to indications, which they confirm one by one.</summary>
    public bool CanIndicate { get; init; }

    /// <summary>What a link must be. With notifications, anything but <see cref="GattSecurity.None"/> needs BlueZ 5.62.</summary>
    public GattSecurity Security { get; init; }

    /// <summary>Descriptors with fixed values, such as 0x2901 for a description. BlueZ adds the one for subscribing.</summary>
    public IDictionary<BluetoothUuid, byte[]> Descriptors { get; } = new Dictionary<BluetoothUuid, byte[]>();

    /// <summary>Whether any device has subscribed.</summary>
    public bool HasSubscribers => Volatile.Read(ref _subscribed).Length > 0;

    /// <summary>Waits until <see cref="HasSubscribers"/> is true.</summary>
    public Task WaitForSubscriberAsync(CancellationToken cancellationToken = default)
    {
        lock (_gate)
        {
            return _hasSubscriber.Task.WaitAsync(cancellationToken);
        }
    }

    /// <summary>
    /// Sends a value to every subscribed device, and makes it <see cref="Value"/> if that is set. Each call is one notification, also for
    /// an equal value. BlueZ cuts it to what a packet holds, which is at least 20 bytes.
    /// </summary>
    /// <returns>False if no device has subscribed.</returns>
    /// <exception cref="InvalidOperationException">Neither <see cref="CanNotify"/> nor <see cref="CanIndicate"/> is set.</exception>
    public bool Notify(ReadOnlySpan<byte> value)
    {
        if (!CanNotify && !CanIndicate)
        {
            throw new InvalidOperationException($"Set CanNotify or CanIndicate on {Uuid}, so that devices can subscribe.");
        }

        byte[] copy = value.ToArray();
        BlueZ.CheckValueLength(copy);
        lock (_notifying)
        {
            if (_value is not null)
            {
                _value = copy;
            }

            ServedCharacteristic[] subscribed = Volatile.Read(ref _subscribed);
            Array.ForEach(subscribed, served => served.Send(copy));
            return subscribed.Length > 0;
        }
    }

    /// <summary>The characteristic may be served on several adapters, each with subscribers of its own.</summary>
    internal void SetSubscribed(ServedCharacteristic served, bool isSubscribed)
    {
        lock (_gate)
        {
            ServedCharacteristic[] others = Array.FindAll(_subscribed, other => other != served);
            Volatile.Write(ref _subscribed, isSubscribed ? [.. others, served] : others);
            if (HasSubscribers)
            {
                _hasSubscriber.TrySetResult();
            }
            else if (_hasSubscriber.Task.IsCompleted)
            {
                _hasSubscriber = new(TaskCreationOptions.RunContinuationsAsynchronously);
            }
        }
    }
}
