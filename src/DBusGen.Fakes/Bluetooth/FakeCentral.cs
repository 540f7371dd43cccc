using DBusGen.Bluetooth;
using DBusGen.Fakes.BlueZWire;

namespace DBusGen.Fakes;

/// <summary>
/// A central that a test plays, such as a phone, connected to what programs serve on a <see cref="FakeAdapter"/>. A request throws
/// <see cref="BluetoothException"/> if the characteristic does not exist, the program refuses, or the link has ended.
/// </summary>
public sealed class FakeCentral
{
    private readonly Link _link;
    private readonly Dictionary<GattAttribute, FakeGattSubscription> _subscriptions = [];

    internal FakeCentral(Link link) => _link = link;

    /// <summary>Its address, as the program's handlers and agent see it.</summary>
    public string Address => _link.Central.Address;

    /// <summary>Whether its link still stands.</summary>
    public bool IsConnected => _link.IsOpen;

    private Air Air => _link.Central.Air;

    /// <summary>Reads a characteristic.</summary>
    /// <param name="uuid">The characteristic's id.</param>
    /// <param name="service">Its service, where several have such a characteristic.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    public async Task<byte[]> ReadAsync(BluetoothUuid uuid, BluetoothUuid? service = null, CancellationToken cancellationToken = default)
    {
        Task<byte[]> reading = Air.Read(() => _link.Requests.ReadAsync(Find(uuid, service)));
        await FinishAsync(reading, cancellationToken).ConfigureAwait(false);
        return await reading.ConfigureAwait(false);
    }

    /// <summary>Writes a characteristic, and waits for the response if it gives one.</summary>
    /// <param name="uuid">The characteristic's id.</param>
    /// <param name="value">Up to 512 bytes.</param>
    /// <param name="service">Its service, where several have such a characteristic.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    public async Task WriteAsync(
        BluetoothUuid uuid,
        byte[] value,
        BluetoothUuid? service = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(value);
        GattAttribute.CheckLength(value);
        await FinishAsync(Air.Read(Write), cancellationToken).ConfigureAwait(false);

        Task Write()
        {
            GattAttribute attribute = Find(uuid, service);
            if ((attribute.Abilities & (GattAbilities.Write | GattAbilities.WriteWithoutResponse)) != GattAbilities.WriteWithoutResponse)
            {
                return _link.Requests.WriteAsync(attribute, [.. value]);
            }

            _link.Requests.WriteWithoutResponse(attribute, [.. value]);
            return Task.CompletedTask;
        }
    }

    /// <summary>Subscribes to a characteristic. When it returns, the program knows.</summary>
    /// <inheritdoc cref="ReadAsync" path="/param"/>
    /// <exception cref="InvalidOperationException">This central has subscribed to it already.</exception>
    public async Task<FakeGattSubscription> SubscribeAsync(
        BluetoothUuid uuid,
        BluetoothUuid? service = null,
        CancellationToken cancellationToken = default
    )
    {
        FakeGattSubscription subscription;
        Task subscribing;
        lock (Air.Gate)
        {
            GattAttribute attribute = Find(uuid, service);
            if (_subscriptions.GetValueOrDefault(attribute) is { IsDisposed: false })
            {
                throw new InvalidOperationException($"This central has subscribed to {uuid} already. Dispose that subscription first.");
            }

            subscription = new FakeGattSubscription(_link, attribute);
            _subscriptions[attribute] = subscription;
            subscribing = subscription.StartAsync();
        }

        await FinishAsync(subscribing, cancellationToken).ConfigureAwait(false);
        return subscription;
    }

    /// <summary>Pairs, which the machine's default agent must allow. If that fails, the link ends.</summary>
    /// <param name="code">
    /// Six digits, which the agent must type, or else confirm, or else show. With null, or an agent that can do none of these, it is asked
    /// to allow pairing without a code.
    /// </param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <exception cref="BluetoothException">There is no agent, it refused, or the link has ended.</exception>
    public async Task PairAsync(string? code = null, CancellationToken cancellationToken = default)
    {
        Task<bool> pairing;
        lock (Air.Gate)
        {
            ThrowIfDisconnected();
            _link.Central.PlayedSide = new(PlayedSide.ParseCode(code, nameof(code)), Accepts: true);
            pairing = _link.PairAsync(_link.Central);
        }

        if (!await pairing.WaitAsync(cancellationToken).ConfigureAwait(false))
        {
            throw new BluetoothException(
                BluetoothError.AuthenticationFailed,
                "Could not pair: there is no agent, it refused or gave another code, or the link ended."
            );
        }
    }

    /// <summary>Ends the link, and with it the subscriptions.</summary>
    public void Disconnect() => Air.Change(_link.Close);

    private GattAttribute Find(BluetoothUuid uuid, BluetoothUuid? service)
    {
        ThrowIfDisconnected();
        List<GattAttribute> found = _link.Peripheral.Attributes.FindAll(attribute =>
            attribute.Kind == AttributeKind.Characteristic
            && attribute.Uuid == uuid
            && (service is null || attribute.Parent!.Uuid == service.Value)
        );
        string wanted = service is null ? $"{uuid}" : $"{uuid} in the service {service}";
        return found switch
        {
            [var only] => only,
            [] => throw new BluetoothException(BluetoothError.DoesNotExist, $"No program serves a characteristic {wanted}."),
            _ => throw new BluetoothException(BluetoothError.InvalidArguments, $"There are {found.Count} characteristics {wanted}."),
        };
    }

    private async Task FinishAsync(Task request, CancellationToken cancellationToken)
    {
        try
        {
            await request.WaitAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (AttException refusal)
        {
            ThrowIfDisconnected();
            throw refusal.ToBluetoothException();
        }
    }

    private void ThrowIfDisconnected()
    {
        if (!IsConnected)
        {
            throw new BluetoothException(BluetoothError.NotConnected, "The central's link has ended.");
        }
    }
}
