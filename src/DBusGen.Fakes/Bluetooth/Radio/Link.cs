using DBusGen.Bluetooth;

namespace DBusGen.Fakes.BlueZWire;

/// <summary>A connection between two radios. Its members are called under the gate.</summary>
internal sealed class Link
{
    /// <summary>The size of a packet, on which two BlueZ machines agree.</summary>
    public const ushort Mtu = 517;

    private readonly TaskCompletionSource _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Pairing? _pairing;

    private Link(Station central, Station peripheral)
    {
        Central = central;
        Peripheral = peripheral;
        Requests = new AttChannel(this);
    }

    public Station Central { get; }

    public Station Peripheral { get; }

    public AttChannel Requests { get; }

    public Task Closed => _closed.Task;

    public bool IsOpen => !Closed.IsCompleted;

    /// <summary>Keys count only while both sides have them.</summary>
    public GattSecurity Security => Central.Bonds.ContainsKey(Peripheral) ? Peripheral.Bonds.GetValueOrDefault(Central) : GattSecurity.None;

    /// <summary>What bluetoothd has for the link: one device, or two if both ends are adapters.</summary>
    public DeviceObject[] Devices =>
        [.. new[] { Central.Host?.FindDevice(Peripheral), Peripheral.Host?.FindDevice(Central) }.OfType<DeviceObject>()];

    public static Link Open(Station central, Station peripheral)
    {
        var link = new Link(central, peripheral);
        central.Links.Add(link);
        peripheral.Links.Add(link);
        peripheral.Host?.OnIncomingLink(central);
        Array.ForEach(link.Devices, device => device.OnLinked(link));

        // The kernel ends a link that cannot be encrypted with the keys that it has.
        bool hasLostKeys = central.Bonds.ContainsKey(peripheral) && !peripheral.Bonds.ContainsKey(central);
        if (peripheral.DropsLinkAfterConnect || hasLostKeys)
        {
            link.Close();
        }
        else
        {
            Array.ForEach(link.Devices, device => device.ResolveServices());
        }

        return link;
    }

    public Station Other(Station end) => end == Central ? Peripheral : Central;

    /// <summary>Joins the pairing that is under way, or starts one. It gives false if that fails, and the link has then ended.</summary>
    /// <param name="initiator">The end that begins.</param>
    /// <param name="requester">The program that asks for it, whose agent is preferred.</param>
    public Task<bool> PairAsync(Station initiator, Client? requester = null)
    {
        if (_pairing is not { IsOver: false })
        {
            _pairing = new Pairing(this, initiator, requester);
        }

        return _pairing.Outcome;
    }

    public void Close()
    {
        if (!_closed.TrySetResult())
        {
            return;
        }

        _pairing?.Withdraw();
        foreach (Station end in (Station[])[Central, Peripheral])
        {
            end.Links.Remove(this);
            end.Attributes.ForEach(attribute => attribute.Unsubscribe(this));
        }

        Array.ForEach(Devices, device => device.OnUnlinked());
        Peripheral.Air.Broadcast(Peripheral);
    }
}
