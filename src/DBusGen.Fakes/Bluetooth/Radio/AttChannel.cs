using DBusGen.Bluetooth;

namespace DBusGen.Fakes.BlueZWire;

/// <summary>
/// Carries a link's requests, one at a time and in order. They are made under the gate, and served outside it. Each fails with an
/// <see cref="AttException"/> if it is refused or the link ends.
/// </summary>
internal sealed class AttChannel(Link link)
{
    // Waits for an earlier request, whatever its outcome, and never goes on under the caller's lock.
    private const ConfigureAwaitOptions OutsideTheGate = ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding;

    private Task _last = Task.CompletedTask;

    private Air Air => link.Central.Air;

    public async Task<byte[]> ReadAsync(GattAttribute attribute)
    {
        byte[] value = [];
        await RequestAsync(attribute, GattAbilities.Read, AttException.ReadNotPermitted, ServeAsync).ConfigureAwait(false);
        return value;

        async Task ServeAsync() => value = await attribute.Read!(link).ConfigureAwait(false);
    }

    public Task WriteAsync(GattAttribute attribute, byte[] value) =>
        RequestAsync(attribute, GattAbilities.Write, AttException.WriteNotPermitted, () => attribute.Write!(link, value, true));

    public Task SubscribeAsync(GattAttribute attribute, Subscriber subscriber)
    {
        return RequestAsync(attribute, GattAbilities.Notify | GattAbilities.Indicate, AttException.NotSupported, () => Air.Read(Subscribe));

        // The link or the attribute may have gone since the request's turn came, and nothing would end the subscription then.
        Task Subscribe() =>
            CanReach(attribute) ? attribute.SubscribeAsync(link, subscriber) : throw new AttException(AttException.Unlikely);
    }

    /// <summary>The write arrives even if the link ends first, since BlueZ sends what it has queued before it disconnects.</summary>
    public void WriteWithoutResponse(GattAttribute attribute, byte[] value)
    {
        if (attribute.Abilities.HasFlag(GattAbilities.WriteWithoutResponse) && attribute.Security <= link.Security)
        {
            _last = DeliverAsync(_last);
        }

        async Task DeliverAsync(Task previous)
        {
            await previous.ConfigureAwait(OutsideTheGate);
            await attribute.Write!(link, value, false).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static async Task IgnoreAsync(Task task) => await task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private Task RequestAsync(GattAttribute attribute, GattAbilities anyOf, byte refusal, Func<Task> serve)
    {
        _last = RunAsync(_last);
        return _last;

        async Task RunAsync(Task previous)
        {
            await previous.ConfigureAwait(OutsideTheGate);
            if ((attribute.Abilities & anyOf) == 0)
            {
                throw new AttException(refusal);
            }

            await Air.Read(() => SecureAsync(attribute)).ConfigureAwait(false);
            Air.Change(() => CheckAccess(attribute));
            Task serving = serve();
            await Task.WhenAny(serving, link.Closed).ConfigureAwait(false);
            if (!serving.IsCompleted)
            {
                _ = IgnoreAsync(serving);
                throw new AttException(AttException.Unlikely);
            }

            await serving.ConfigureAwait(false);
        }
    }

    /// <summary>BlueZ pairs by itself when a request needs that. A central that the test plays does not.</summary>
    private Task SecureAsync(GattAttribute attribute)
    {
        Station client = link.Other(attribute.Owner);
        bool needsPairing = link.Security == GattSecurity.None && attribute.Security != GattSecurity.None;
        return needsPairing && link.IsOpen && client.Host is not null ? link.PairAsync(client) : Task.CompletedTask;
    }

    private bool CanReach(GattAttribute attribute) => link.IsOpen && attribute.Owner.Attributes.Contains(attribute);

    private void CheckAccess(GattAttribute attribute)
    {
        if (!CanReach(attribute))
        {
            throw new AttException(AttException.Unlikely);
        }

        if (attribute.Security > link.Security)
        {
            throw new AttException(AttException.NotPaired);
        }
    }
}
