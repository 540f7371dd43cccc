using System.Runtime.CompilerServices;

namespace DBusGen.Bluetooth;

/// <summary>One of the machine's radios.</summary>
public sealed class BluetoothAdapter
{
    // BlueZ turns an adapter on by itself when it appears, and is busy for a moment then. Nothing announces the end of that.
    private const int PowerAttempts = 7;

    internal BluetoothAdapter(DBusConnection bus, ObjectPath path, AdapterProperties adapter)
    {
        Proxy = BlueZ.Open<AdapterProxy>(bus, path);
        Address = adapter.Address ?? "";
    }

    /// <summary>The kernel's name for it, such as <c>hci0</c>.</summary>
    public string Name => Proxy.Path.Name;

    /// <summary>Its own address.</summary>
    public string Address { get; }

    /// <summary>The adapter's own members, for what this class does not cover.</summary>
    public AdapterProxy Proxy { get; }

    private DBusConnection Bus => Proxy.Connection;

    /// <summary>Turns the adapter on or off, and waits for that.</summary>
    public async Task SetPoweredAsync(bool isOn, CancellationToken cancellationToken = default)
    {
        // On Linux 6.12 the attempt would fail with no reason, and make BlueZ forget that it knew one.
        string purpose = $"turn {Name} {(isOn ? "on" : "off")}";
        AdapterProperties? state = isOn
            ? await AdapterFacts.ReadOrNullAsync(Bus, Proxy.Path, cancellationToken).ConfigureAwait(false)
            : null;
        if (state?.DescribeIfOff(purpose) is { Cause: BluetoothCause.Blocked } blocked)
        {
            throw blocked;
        }

        for (int attempt = 1; ; attempt++)
        {
            try
            {
                await Proxy.Properties.Powered.SetAsync(isOn, cancellationToken).Trying(purpose).ConfigureAwait(false);
                return;
            }
            catch (BluetoothException error) when (error.Error == BluetoothError.Busy && attempt < PowerAttempts)
            {
                await Task.Delay(Backoff.After(attempt), Bus.TimeProvider, cancellationToken).ConfigureAwait(false);
            }
            catch (BluetoothException error) when (isOn && error.Error == BluetoothError.Failed && AdapterFacts.IsBlockedInKernel(Name))
            {
                throw BluetoothException.Because(BluetoothError.NotReady, BluetoothCause.Blocked, purpose, error);
            }
        }
    }

    /// <summary>Scans for as long as the stream is read, and gives a device each time BlueZ reports news of it.</summary>
    /// <exception cref="BluetoothException">The adapter is off, or it or bluetoothd goes.</exception>
    public IAsyncEnumerable<DeviceInfo> ScanAsync(ScanFilter? filter = null, CancellationToken cancellationToken = default) =>
        new Scan(Proxy, filter ?? new ScanFilter()).RunAsync(CancellationToken.None).EndWithConnection(Bus, cancellationToken);

    /// <summary>
    /// Gives a device that fits and is connected already, since such a one does not advertise, or else scans until one is found.
    /// </summary>
    /// <inheritdoc cref="ScanAsync" path="/exception"/>
    public async Task<BluetoothDevice> FindDeviceAsync(ScanFilter filter, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(filter);
        using DBusObjectView view = await OpenViewAsync(cancellationToken).ConfigureAwait(false);
        if (Array.Find(ListDevices(view), device => device.IsConnected && filter.Matches(device)) is { } connected)
        {
            return connected.Device;
        }

        await foreach (DeviceInfo found in new Scan(Proxy, filter).RunAsync(view, cancellationToken).ConfigureAwait(false))
        {
            return found.Device;
        }

        throw BlueZ.ConnectionDisposed();
    }

    /// <summary>Lists the devices that are paired, have been connected, or were seen lately, without scanning.</summary>
    public async Task<IReadOnlyList<DeviceInfo>> GetDevicesAsync(CancellationToken cancellationToken = default)
    {
        using DBusObjectView view = await OpenViewAsync(cancellationToken).ConfigureAwait(false);
        return ListDevices(view);
    }

    /// <summary>
    /// Gives each device that is connected now, and then each that connects or leaves, whichever side began. A peripheral learns of its
    /// centrals so. When the adapter or bluetoothd goes, all leave, and the stream goes on.
    /// </summary>
    public IAsyncEnumerable<DeviceLinkChange> WatchLinksAsync(CancellationToken cancellationToken = default) =>
        FollowLinksAsync(CancellationToken.None).EndWithConnection(Bus, cancellationToken);

    /// <summary>Advertises until the result is disposed.</summary>
    /// <exception cref="BluetoothException">The advertisement is too long, or the adapter can send no more.</exception>
    public Task<BluetoothRegistration> AdvertiseAsync(Advertisement advertisement, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(advertisement);
        return ServedAdvertisement.RegisterAsync(Proxy, advertisement, cancellationToken);
    }

    /// <summary>Offers GATT services to devices that connect, until the result is disposed.</summary>
    /// <exception cref="BluetoothException">BlueZ refused them.</exception>
    public Task<BluetoothRegistration> ServeAsync(IEnumerable<LocalService> services, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(services);
        return ServedApplication.RegisterAsync(Proxy, [.. services], cancellationToken);
    }

    /// <summary>Says whether both stand for the same radio under the same name.</summary>
    public override bool Equals(object? obj) => obj is BluetoothAdapter other && Name == other.Name && Address == other.Address;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Name, Address);

    /// <summary>Gives the name.</summary>
    public override string ToString() => Name;

    /// <summary>Says why what needs an adapter has ended with its removal.</summary>
    internal static DBusException DescribeRemoval(DBusConnection bus, DBusObjectChange<AdapterProperties> removal) =>
        removal.HasServiceLeft ? BlueZ.DescribeLeaving(bus) : Gone(removal.Path);

    private static BluetoothException Gone(ObjectPath adapter) => new(BluetoothError.DoesNotExist, $"The adapter {adapter.Name} is gone.");

    private Task<DBusObjectView> OpenViewAsync(CancellationToken cancellationToken) =>
        BlueZ.OpenViewAsync(Bus, "ask BlueZ", cancellationToken);

    private async IAsyncEnumerable<DeviceLinkChange> FollowLinksAsync([EnumeratorCancellation] CancellationToken cancellationToken)
    {
        using DBusObjectView view = await BlueZ.FollowAsync(Bus, cancellationToken).ConfigureAwait(false);
        using var changes = view.WatchSnapshots<LinkProperties>(Proxy.Path);
        HashSet<ObjectPath> connected = [];
        await foreach (var change in changes.WithCancellation(cancellationToken).ConfigureAwait(false))
        {
            // BlueZ leaves out the change of Connected if its own socket connects before the kernel has announced the link.
            bool isConnected =
                change.Kind != DBusObjectChangeKind.Removed && change.Properties is { Connected: true } or { ServicesResolved: true };
            bool isNews = isConnected ? connected.Add(change.Path) : connected.Remove(change.Path);

            // A view empties when its connection closes, which is no news of the devices.
            if (isNews && Bus.State != DBusConnectionState.Closed)
            {
                yield return new DeviceLinkChange(new BluetoothDevice(Bus, change.Path), isConnected);
            }
        }
    }

    private DeviceInfo[] ListDevices(DBusObjectView view)
    {
        (ObjectPath Path, DeviceProperties Properties)[] devices = view.List<DeviceProperties>(Proxy.Path);
        if (BlueZ.Confirm(Bus, view, view.GetInterfaces(Proxy.Path)).Count == 0)
        {
            throw Gone(Proxy.Path);
        }

        return Array.ConvertAll(devices, device => new DeviceInfo(Bus, device.Path, device.Properties));
    }
}
