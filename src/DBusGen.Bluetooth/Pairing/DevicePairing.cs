namespace DBusGen.Bluetooth;

/// <summary>One pairing that this program begins.</summary>
internal sealed class DevicePairing(BluetoothDevice device, PairingAgent? agent, CancellationToken cancellationToken)
{
    // No person cancels a pairing this soon.
    private static readonly TimeSpan LongestEcho = TimeSpan.FromMilliseconds(300);

    private DBusConnection Bus => device.Proxy.Connection;

    private string Attempt => $"pair with {device}";

    public static Task RunAsync(BluetoothDevice device, PairingAgent? agent, CancellationToken cancellationToken) =>
        AgentSlot.Of(device.Proxy.Connection).InTurnAsync(new DevicePairing(device, agent, cancellationToken).RunAsync, cancellationToken);

    private async Task<bool> RunAsync()
    {
        AdapterProperties adapter = await AdapterFacts
            .ReadAsync(Bus, device.AdapterPath, cancellationToken)
            .Trying(Attempt)
            .ConfigureAwait(false);
        DeviceInfo state;
        try
        {
            state = await device.GetInfoAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (BluetoothException error) when (adapter.DescribeIfOff(Attempt, error) is { } off)
        {
            throw off;
        }

        // Asked again, BlueZ would try the other kind of radio, and fail.
        if (state.IsPaired)
        {
            return false;
        }

        // BlueZ 5.81 and later pair on an existing link with the abilities that the default agent had when it was made. With none, a
        // device would pair with no code, and the agent would never hear of it.
        AgentSlot slot = AgentSlot.Of(Bus);
        bool needsNewLink = state.IsConnected && !adapter.IsBefore(5, 81) && !slot.FitsLink(device, agent);
        await slot.UseAsync(device, agent, needsNewLink ? PairOnNewLinkAsync : PairAsync, cancellationToken).ConfigureAwait(false);
        return true;
    }

    private async Task PairOnNewLinkAsync()
    {
        DeviceLink[] links = await DeviceLink.ListAsync(device, cancellationToken).ConfigureAwait(false);
        Array.ForEach(links, link => link.BeginRenewal());
        try
        {
            await device.DisconnectAsync(cancellationToken).ConfigureAwait(false);
            await PairAfterDisconnectingAsync().ConfigureAwait(false);
        }
        catch
        {
            Array.ForEach(links, link => link.Abandon());
            throw;
        }

        await Task.WhenAll(links.Select(link => link.FinishRenewalAsync())).WaitAsync(cancellationToken).ConfigureAwait(false);
    }

    /// <summary>On Linux 6.12, BlueZ hears of the link's end a second time after it has answered, and that cancels a pairing.</summary>
    private async Task PairAfterDisconnectingAsync()
    {
        await new Scan(BlueZ.Open<AdapterProxy>(Bus, device.AdapterPath), new ScanFilter())
            .PulseAsync(cancellationToken)
            .ConfigureAwait(false);
        long start = Bus.TimeProvider.GetTimestamp();
        try
        {
            await PairAsync().ConfigureAwait(false);
        }
        catch (BluetoothException error)
            when (error.Error == BluetoothError.AuthenticationCanceled && Bus.TimeProvider.GetElapsedTime(start) < LongestEcho)
        {
            // While another scan runs, ours does not wait for the kernel.
            await PairAsync().ConfigureAwait(false);
        }
    }

    private async Task PairAsync()
    {
        try
        {
            await device.Proxy.PairAsync(CommonOptions.NoTimeout(cancellationToken)).Trying(Attempt).ConfigureAwait(false);
        }
        catch (BluetoothException error) when (error.Error == BluetoothError.AlreadyExists)
        {
            // Another program was quicker.
        }
        catch (BluetoothException error)
        {
            await AdapterFacts.ThrowIfOffAsync(Bus, device.AdapterPath, Attempt, error).ConfigureAwait(false);
            if (error.Error == BluetoothError.ConnectionAttemptFailed)
            {
                throw BluetoothException.Because(error.Error, BluetoothCause.OutOfReach, Attempt, error);
            }

            throw;
        }
        catch (OperationCanceledException)
        {
            // This ends the pairing too. CancelPairing would remove the keys of one that has just finished.
            await ServiceErrors.CleanUpAsync(() => device.Proxy.DisconnectAsync()).ConfigureAwait(false);
            throw;
        }
    }
}
