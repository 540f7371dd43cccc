namespace DBusGen.Bluetooth;

/// <summary>Makes the radio link to a device, going by its state more than by BlueZ's answer.</summary>
internal sealed class Connecting(BluetoothDevice device)
{
    // BlueZ 5.66 may not announce a brief link. But the kernel tries for longer than this to reach a device that does not answer.
    private static readonly TimeSpan ShortestGivingUp = TimeSpan.FromSeconds(5);

    private volatile bool _hadLink;

    /// <summary>Gives false if the device was connected already.</summary>
    public static async Task<bool> RunAsync(BluetoothDevice device, CancellationToken cancellationToken)
    {
        ObjectPath path = device.Proxy.Path;
        using DBusObjectView view = await BlueZ
            .OpenViewAsync(device.Proxy.Connection, Attempt(device), cancellationToken)
            .ConfigureAwait(false);
        bool wasConnected = view.GetSnapshots<LinkProperties>(path).GetValueOrDefault(path)?.Connected == true;

        // Asked again, BlueZ would try the classic radio of a device that has both. A characteristic has an MTU only while GATT is up.
        if (wasConnected && view.GetSnapshots<CharacteristicProperties>(path).Values.Any(found => found.MTU is not null))
        {
            return false;
        }

        TimeProvider time = device.Proxy.Connection.TimeProvider;
        long start = time.GetTimestamp();
        var connecting = new Connecting(device);
        try
        {
            await connecting.CallAsync(view, cancellationToken).ConfigureAwait(false);
            return !wasConnected;
        }
        catch (BluetoothException error)
            when (error.Error == BluetoothError.AlreadyConnected || (wasConnected && error.Error == BluetoothError.InProgress))
        {
            return false;
        }
        catch (BluetoothException error)
        {
            bool wasQuick = MeansNoAnswer(error) && time.GetElapsedTime(start) < ShortestGivingUp;
            await ExplainAsync(device, error, connecting._hadLink || wasQuick).ConfigureAwait(false);
            throw;
        }
        catch (OperationCanceledException) when (!wasConnected)
        {
            // Otherwise BlueZ would go on trying, and keep a link that nobody wants.
            await ServiceErrors.CleanUpAsync(() => device.Proxy.DisconnectAsync()).ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Throws a better error than BlueZ's, if there is one.</summary>
    /// <param name="device">What could not be connected to.</param>
    /// <param name="error">How that failed.</param>
    /// <param name="hadLink">Whether it was connected for a moment.</param>
    public static async Task ExplainAsync(BluetoothDevice device, BluetoothException error, bool hadLink)
    {
        await AdapterFacts.ThrowIfOffAsync(device.Proxy.Connection, device.AdapterPath, Attempt(device), error).ConfigureAwait(false);
        if (error.Error == BluetoothError.DoesNotExist)
        {
            throw device.Forgotten();
        }

        if (error.Error is not (BluetoothError.Failed or BluetoothError.NotConnected))
        {
            return;
        }

        if (hadLink && await ServiceErrors.ReadOrDefaultAsync(() => device.Proxy.Properties.Paired.GetAsync()).ConfigureAwait(false))
        {
            throw BluetoothException.Because(error.Error, BluetoothCause.PairingForgotten, Attempt(device), error);
        }

        if (MeansNoAnswer(error))
        {
            throw BluetoothException.Because(error.Error, BluetoothCause.OutOfReach, Attempt(device), error);
        }
    }

    private static string Attempt(BluetoothDevice device) => $"connect to {device}";

    // The first is what BlueZ says when the kernel has given up on a Low Energy device, and the last is the same before BlueZ 5.62.
    private static bool MeansNoAnswer(BluetoothException error) =>
        error.InnerException?.Message
            is "le-connection-abort-by-local"
                or "le-connection-timeout"
                or "br-connection-page-timeout"
                or "Software caused connection abort";

    /// <summary>BlueZ is reported to leave the call unanswered at times, although the device is connected and its services are read.</summary>
    private async Task CallAsync(DBusObjectView view, CancellationToken cancellationToken)
    {
        using var changes = view.WatchSnapshots<LinkProperties>(device.Proxy.Path);
        using var unneeded = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        Task<bool> resolving = WaitForServicesAsync(changes);
        Task calling = device.Proxy.ConnectAsync(CommonOptions.NoTimeout(unneeded.Token)).Trying(Attempt(device));
        calling.IgnoreIfUnobserved();
        if (await Task.WhenAny(calling, resolving).ConfigureAwait(false) == resolving && await resolving.ConfigureAwait(false))
        {
            await unneeded.CancelAsync().ConfigureAwait(false);
            return;
        }

        try
        {
            await calling.ConfigureAwait(false);
        }
        finally
        {
            // This ends the watch, and leaves what came before the answer to be read.
            view.Dispose();
            await resolving.ConfigureAwait(false);
        }
    }

    private async Task<bool> WaitForServicesAsync(DBusSubscription<DBusObjectChange<LinkProperties>> changes)
    {
        try
        {
            await foreach (var change in changes.WithCancellation(default).ConfigureAwait(false))
            {
                _hadLink |= change.Properties.Connected == true;
                if (change is { Kind: DBusObjectChangeKind.Changed, Properties.ServicesResolved: true })
                {
                    return true;
                }
            }
        }
        catch (DBusException)
        {
            // The call fails for the same reason.
        }

        return false;
    }
}
