namespace DBusGen.Bluetooth;

/// <summary>Reads a connected device's services from a view. Create it when BlueZ says that they are resolved.</summary>
internal sealed class GattTable(DeviceLink link, DBusObjectView view, DeviceProxy device)
{
    // BlueZ can announce ServicesResolved before the objects, which have been seen to come 0.9 seconds later. Nothing tells that they are
    // complete, so for this long, what is missing is waited for.
    private static readonly TimeSpan LongestLateness = TimeSpan.FromSeconds(2);

    private readonly long _resolvedAt = link.Bus.TimeProvider.GetTimestamp();

    private TimeProvider Time => link.Bus.TimeProvider;

    /// <param name="isEnough">Whether the services have what the caller is looking for.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    public async Task<GattService[]> ListAsync(Func<GattService[], bool> isEnough, CancellationToken cancellationToken)
    {
        link.ThrowIfClosed();
        cancellationToken.ThrowIfCancellationRequested();
        TimeSpan left = LongestLateness - Time.GetElapsedTime(_resolvedAt);
        if (left > TimeSpan.Zero)
        {
            await link.WhileOpenAsync(AwaitLateObjectsAsync(isEnough, left, cancellationToken), cancellationToken).ConfigureAwait(false);
        }

        GattService[] services = Read();
        await link.ThrowIfEndingAsync().ConfigureAwait(false);
        return services;
    }

    private async Task AwaitLateObjectsAsync(Func<GattService[], bool> isEnough, TimeSpan left, CancellationToken cancellationToken)
    {
        using var timeUp = new CancellationTokenSource(left, Time);
        using var givenUp = CancellationTokenSource.CreateLinkedTokenSource(timeUp.Token, cancellationToken);
        using var arrivals = link.Watch<CharacteristicProperties>(device.Path);
        try
        {
            bool mayGetMore = true;
            while (mayGetMore && !isEnough(Read()))
            {
                mayGetMore = await arrivals.ReadOrEndAsync(givenUp.Token).ConfigureAwait(false) is not null;
            }
        }
        catch (OperationCanceledException) when (!cancellationToken.IsCancellationRequested)
        {
            return;
        }

        // BlueZ sends the objects in one burst, so the rest of it has come once it answers.
        await link.TryAsync(device.Properties.Connected.GetAsync(cancellationToken), "read the services").ConfigureAwait(false);
    }

    private GattService[] Read()
    {
        var descriptors = view.List<DescriptorProperties>(device.Path)
            .ToLookup(found => found.Path.Parent!.Value, found => new GattDescriptor(link, found.Path, found.Properties));
        var characteristics = view.List<CharacteristicProperties>(device.Path)
            .ToLookup(
                found => found.Path.Parent!.Value,
                found => new GattCharacteristic(link, found.Path, found.Properties, descriptors[found.Path])
            );
        return Array.ConvertAll(view.List<ServiceProperties>(device.Path), found => new GattService(
            found.Properties,
            characteristics[found.Path]
        ));
    }
}
