using DBusGen.Bluetooth;

namespace DBusGen.Fakes.BlueZWire;

internal enum AttributeKind
{
    Service,
    Characteristic,
    Descriptor,
}

/// <summary>A service, characteristic or descriptor, as the radio that offers it has it.</summary>
internal sealed class GattAttribute(Station owner, GattAttribute? parent, BluetoothUuid uuid)
{
    /// <summary>The longest value that GATT allows.</summary>
    public const int MaxValueLength = 512;

    /// <summary>The descriptor through which a central subscribes.</summary>
    public static readonly BluetoothUuid SubscriptionId = 0x2902;

    private readonly Dictionary<Link, Subscriber> _subscribers = [];

    public Station Owner => owner;

    public GattAttribute? Parent => parent;

    public BluetoothUuid Uuid => uuid;

    public AttributeKind Kind => parent is null ? AttributeKind.Service : parent.Kind + 1;

    public int Handle { get; set; }

    public GattAbilities Abilities { get; init; }

    public GattSecurity Security { get; init; }

    /// <summary>Runs outside the gate, and refuses with an <see cref="AttException"/>.</summary>
    public Func<Link, Task<byte[]>>? Read { get; init; }

    /// <summary>Runs as <see cref="Read"/> does. The flag says whether the writer wants a response.</summary>
    public Func<Link, byte[], bool, Task>? Write { get; init; }

    /// <summary>Runs under the gate for each new subscriber, and never fails.</summary>
    public Func<Task>? Subscribed { get; init; }

    /// <summary>Runs under the gate when the last subscriber has gone.</summary>
    public Action? Deserted { get; init; }

    public bool CanSubscribe => (Abilities & (GattAbilities.Notify | GattAbilities.Indicate)) != 0;

    public bool HasSubscribers => _subscribers.Count > 0;

    public static void CheckLength(ReadOnlySpan<byte> value)
    {
        if (value.Length > MaxValueLength)
        {
            throw new ArgumentException($"The value has {value.Length} bytes, and GATT allows {MaxValueLength}.", nameof(value));
        }
    }

    public GattAttribute CreateSubscriptionDescriptor()
    {
        byte turnedOn = Abilities.HasFlag(GattAbilities.Notify) ? (byte)1 : (byte)2;
        return new(owner, this, SubscriptionId) { Abilities = GattAbilities.Read, Read = ReadAsync };

        Task<byte[]> ReadAsync(Link link)
        {
            bool isSubscribed = owner.Air.Read(() => _subscribers.ContainsKey(link));
            return Task.FromResult<byte[]>([isSubscribed ? turnedOn : default, 0]);
        }
    }

    public Task SubscribeAsync(Link link, Subscriber subscriber)
    {
        _subscribers[link] = subscriber;
        owner.Air.WakeWaiters();
        return Subscribed?.Invoke() ?? Task.CompletedTask;
    }

    public void Unsubscribe(Link link)
    {
        if (_subscribers.Remove(link, out Subscriber? subscriber))
        {
            subscriber.OnEnd?.Invoke();
            if (!HasSubscribers)
            {
                Deserted?.Invoke();
            }
        }
    }

    /// <summary>For when the attribute itself goes, and so there is nobody to tell that it is deserted.</summary>
    public void EndSubscriptions()
    {
        foreach (Subscriber subscriber in _subscribers.Values)
        {
            subscriber.OnEnd?.Invoke();
        }

        _subscribers.Clear();
    }

    public void Notify(byte[] value)
    {
        foreach (Subscriber subscriber in _subscribers.Values)
        {
            subscriber.OnValue([.. value.Take(MaxValueLength)]);
        }
    }
}

/// <summary>The receiving end of a subscription. Both actions run under the gate.</summary>
internal sealed record Subscriber(Action<byte[]> OnValue, Action? OnEnd = null);
