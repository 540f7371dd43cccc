using System.Collections.Concurrent;
using DBusGen.Bluetooth;
using DBusGen.Fakes.BlueZWire;

namespace DBusGen.Fakes;

/// <summary>A characteristic of a <see cref="FakeDevice"/>. Give it to <see cref="FakeBlueZ.AddDevice"/>.</summary>
/// <param name="service">Its service's id. A device has one service for each such id.</param>
/// <param name="uuid">Its own id.</param>
/// <param name="abilities">What it can do. Other requests are refused.</param>
public sealed class FakeCharacteristic(BluetoothUuid service, BluetoothUuid uuid, GattAbilities abilities)
{
    private readonly Arrivals<byte[]> _writes = new(nameof(FakeBlueZ));
    private volatile byte[] _value = [];
    private volatile GattAttribute? _attribute;

    /// <summary>What a read gives, up to 512 bytes. Setting it notifies nobody.</summary>
    public byte[] Value
    {
        get => _value;
        set
        {
            ArgumentNullException.ThrowIfNull(value);
            GattAttribute.CheckLength(value);
            _value = value;
        }
    }

    /// <summary>Gives the value for each read, in place of <see cref="Value"/>. It refuses by throwing a <see cref="BluetoothException"/>.</summary>
    public Func<Task<byte[]>>? OnRead { get; set; }

    /// <summary>
    /// Takes each write, and refuses one by throwing a <see cref="BluetoothException"/>. The link's other requests wait for it. With
    /// none, what is written becomes <see cref="Value"/>.
    /// </summary>
    public Func<byte[], Task>? OnWrite { get; set; }

    /// <summary>What the link must be. BlueZ pairs by itself for a request that needs it.</summary>
    public GattSecurity Security { get; init; }

    /// <summary>Its descriptors, which can be read and written. Add them before the device. The one for subscribing comes by itself.</summary>
    public IDictionary<BluetoothUuid, byte[]> Descriptors { get; } = new ConcurrentDictionary<BluetoothUuid, byte[]>();

    /// <summary>Whether a program has subscribed.</summary>
    public bool HasSubscribers => _attribute is { } attribute && attribute.Owner.Air.Read(() => attribute.HasSubscribers);

    internal BluetoothUuid Service => service;

    internal bool IsFree => _attribute is null;

    /// <summary>Gives what was written, one value at a time from the first, and waits if need be. Refused writes count too.</summary>
    /// <exception cref="InvalidOperationException">It cannot be written.</exception>
    public Task<byte[]> NextWriteAsync(CancellationToken cancellationToken = default)
    {
        Require(GattAbilities.Write, GattAbilities.WriteWithoutResponse);
        return _writes.NextAsync(cancellationToken);
    }

    /// <summary>Waits until <see cref="HasSubscribers"/> is true.</summary>
    /// <exception cref="InvalidOperationException">It can neither notify nor indicate, or belongs to no device.</exception>
    public Task WaitForSubscriberAsync(CancellationToken cancellationToken = default)
    {
        GattAttribute attribute = RequireSubscribable();
        return attribute.Owner.Air.WaitAsync(() => attribute.HasSubscribers ? attribute : null, cancellationToken);
    }

    /// <summary>Sends a value to the subscribers, and makes it <see cref="Value"/>.</summary>
    /// <returns>False if there are none.</returns>
    /// <inheritdoc cref="WaitForSubscriberAsync" path="/exception"/>
    public bool Notify(ReadOnlySpan<byte> value)
    {
        GattAttribute attribute = RequireSubscribable();
        byte[] copy = value.ToArray();
        lock (attribute.Owner.Air.Gate)
        {
            Value = copy;
            attribute.Notify(copy);
            return attribute.HasSubscribers;
        }
    }

    /// <summary>Gives its own attribute, and then those of its descriptors.</summary>
    internal List<GattAttribute> Attach(GattAttribute parent)
    {
        _ = parent.Owner.Air.Ended.ContinueWith(_ => _writes.End(), TaskScheduler.Default);
        var attribute = new GattAttribute(parent.Owner, parent, uuid)
        {
            Abilities = abilities,
            Security = Security,
            Read = _ => ReadAsync(),
            Write = (_, value, _) => WriteAsync(value),
        };
        _attribute = attribute;
        List<GattAttribute> attributes = attribute.CanSubscribe ? [attribute, attribute.CreateSubscriptionDescriptor()] : [attribute];
        foreach (BluetoothUuid id in Descriptors.Keys.Where(id => id != GattAttribute.SubscriptionId).OrderBy(id => id.LongId))
        {
            attributes.Add(CreateDescriptor(attribute, id));
        }

        return attributes;
    }

    private GattAttribute CreateDescriptor(GattAttribute parent, BluetoothUuid id) =>
        new(parent.Owner, parent, id)
        {
            Abilities = GattAbilities.Read | GattAbilities.Write,
            Security = Security,
            Read = _ => Task.FromResult(Descriptors[id]),
            Write = (_, value, _) =>
            {
                Descriptors[id] = value;
                return Task.CompletedTask;
            },
        };

    private async Task<byte[]> ReadAsync()
    {
        try
        {
            byte[] value = OnRead is { } read ? await read().ConfigureAwait(false) : Value;
            ArgumentNullException.ThrowIfNull(value);
            GattAttribute.CheckLength(value);
            return value;
        }
        catch (BluetoothException refusal)
        {
            throw AttException.From(refusal, AttException.ReadNotPermitted);
        }
    }

    private async Task WriteAsync(byte[] value)
    {
        Func<byte[], Task>? write = OnWrite;
        if (write is null)
        {
            Value = value;
        }

        _writes.Add([.. value]);
        try
        {
            await (write?.Invoke(value) ?? Task.CompletedTask).ConfigureAwait(false);
        }
        catch (BluetoothException refusal)
        {
            throw AttException.From(refusal, AttException.WriteNotPermitted);
        }
    }

    private GattAttribute RequireSubscribable()
    {
        Require(GattAbilities.Notify, GattAbilities.Indicate);
        return _attribute ?? throw new InvalidOperationException($"The characteristic {uuid} belongs to no device. Give it to AddDevice.");
    }

    private void Require(GattAbilities first, GattAbilities second)
    {
        if ((abilities & (first | second)) == 0)
        {
            throw new InvalidOperationException($"The characteristic {uuid} needs the ability {first} or {second} for this.");
        }
    }
}
