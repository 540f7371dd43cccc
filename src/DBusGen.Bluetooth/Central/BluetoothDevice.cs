namespace DBusGen.Bluetooth;

/// <summary>Another device, as one adapter knows it. BlueZ forgets one that is not paired, some 30 seconds after a scan or link.</summary>
public sealed class BluetoothDevice
{
    internal BluetoothDevice(DBusConnection bus, ObjectPath path, string? address = null)
    {
        Proxy = BlueZ.Open<DeviceProxy>(bus, path);
        Address = address ?? BluetoothAddress.FromPath(path);
    }

    /// <summary>Its address. Phones and many other devices change theirs every few minutes.</summary>
    public string Address { get; }

    /// <summary>The device's own members, for what this class does not cover.</summary>
    public DeviceProxy Proxy { get; }

    internal ObjectPath AdapterPath => Proxy.Path.Parent!.Value;

    /// <summary>Gives what BlueZ knows of it now.</summary>
    /// <exception cref="BluetoothException">BlueZ has forgotten it.</exception>
    public async Task<DeviceInfo> GetInfoAsync(CancellationToken cancellationToken = default)
    {
        try
        {
            ListedDeviceProxy device = BlueZ.Open<ListedDeviceProxy>(Proxy.Connection, Proxy.Path);
            DeviceProperties properties = await device.Properties.GetAllAsync(cancellationToken).Trying("ask BlueZ").ConfigureAwait(false);
            return new DeviceInfo(Proxy.Connection, Proxy.Path, properties);
        }
        catch (BluetoothException error) when (error.Error == BluetoothError.DoesNotExist)
        {
            throw Forgotten();
        }
    }

    /// <summary>Connects, unless it is connected, and waits until its services are known.</summary>
    /// <param name="cancellationToken">Gives up the attempt.</param>
    /// <exception cref="BluetoothException">It cannot be reached, or goes meanwhile.</exception>
    public Task<GattConnection> ConnectAsync(CancellationToken cancellationToken = default) =>
        GattConnection.OpenAsync(this, cancellationToken);

    /// <summary>Ends the link for every program, whoever made it.</summary>
    public async Task DisconnectAsync(CancellationToken cancellationToken = default)
    {
        try
        {
            await Proxy.DisconnectAsync(cancellationToken).Trying($"disconnect {Address}").ConfigureAwait(false);
        }
        catch (BluetoothException error) when (error.Error == BluetoothError.NotConnected)
        {
            // That is what was wanted.
        }
    }

    /// <summary>Pairs, unless it is paired. The device stays connected afterwards.</summary>
    /// <param name="agent">
    /// Deals with codes for this one pairing. Null leaves that to this connection's registered agent, or else to the desktop's. With none
    /// of these, it pairs without a code.
    /// </param>
    /// <param name="cancellationToken">Gives up pairing, which ends the link.</param>
    /// <exception cref="BluetoothException">A side refused, the code was wrong, or the device cannot be reached.</exception>
    public Task PairAsync(PairingAgent? agent = null, CancellationToken cancellationToken = default) =>
        DevicePairing.RunAsync(this, agent, cancellationToken);

    /// <summary>Disconnects the device and makes BlueZ forget it, with the keys from pairing.</summary>
    public async Task ForgetAsync(CancellationToken cancellationToken = default)
    {
        AdapterProxy adapter = BlueZ.Open<AdapterProxy>(Proxy.Connection, AdapterPath);
        try
        {
            await adapter.RemoveDeviceAsync(Proxy.Path, cancellationToken).Trying($"forget {Address}").ConfigureAwait(false);
        }
        catch (BluetoothException error) when (error.Error == BluetoothError.DoesNotExist)
        {
            // That is what was wanted.
        }
    }

    /// <summary>Says whether both are the same device on the same adapter.</summary>
    public override bool Equals(object? obj) => obj is BluetoothDevice other && Proxy.Path == other.Proxy.Path;

    /// <inheritdoc/>
    public override int GetHashCode() => Proxy.Path.GetHashCode();

    /// <summary>Gives the address.</summary>
    public override string ToString() => Address;

    internal BluetoothException Forgotten() => new(BluetoothError.DoesNotExist, $"BlueZ no longer knows {Address}. Scan for it again.");
}
