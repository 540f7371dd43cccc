using System.Globalization;

namespace DBusGen.Bluetooth;

/// <summary>Answers BlueZ's questions from a <see cref="PairingAgent"/>.</summary>
/// <param name="bus">The connection.</param>
/// <param name="standing">
/// Answers for every device but the guest's. With null those are refused: BlueZ makes an agent the default if there is no other, so
/// strangers' requests can come to any.
/// </param>
/// <param name="registration">What to end when BlueZ drops the agent.</param>
internal sealed class ServedAgent(DBusConnection bus, PairingAgent? standing, BluetoothRegistration registration)
    : IServedAgent,
        IDisposable
{
    private const uint LargestPasskey = 999_999;

    // BlueZ asks one question at a time.
    private CancellationTokenSource? _question;
    private volatile Guest? _guest;
    private ObjectPath? _askedAbout;

    /// <summary>Begins one pairing's own agent, or with null ends it and withdraws its question.</summary>
    public void Host(Guest? guest)
    {
        if (guest is null && _askedAbout == _guest?.Device)
        {
            Cancel();
        }

        _guest = guest;
    }

    public void Release() =>
        registration.End(new BluetoothException(BluetoothError.ServiceUnavailable, "bluetoothd is stopping, and has released the agent."));

    public void Cancel() => _ = Interlocked.Exchange(ref _question, null)?.CancelAsync();

    public void Dispose() => Cancel();

    public async Task<string> RequestPinCodeAsync(ObjectPath device) =>
        await AskAsync(device, token => Require(For(device).AskForCode)(Open(device), token)).ConfigureAwait(false) ?? throw Refusal();

    public async Task<uint> RequestPasskeyAsync(ObjectPath device)
    {
        string code = await RequestPinCodeAsync(device).ConfigureAwait(false);
        if (!uint.TryParse(code.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out uint passkey) || passkey > LargestPasskey)
        {
            // BlueZ shows our error to nobody. This kind is also reported on the connection.
            throw new FormatException("The code for pairing must be a number of up to six digits.");
        }

        return passkey;
    }

    public void DisplayPinCode(ObjectPath device, string code)
    {
        PairingAgent agent = For(device);
        if (agent.ShowCode is null && agent.ConfirmCode is not null)
        {
            // The device has a keyboard and no display, so there is nothing to confirm. The question still shows the code.
            _ = ShowByAskingAsync(agent, Open(device), code);
            return;
        }

        Require(agent.ShowCode)(Open(device), code);
    }

    public void DisplayPasskey(ObjectPath device, uint passkey, ushort digitsEntered)
    {
        // BlueZ calls again for each key that is pressed.
        if (digitsEntered == 0)
        {
            DisplayPinCode(device, Format(passkey));
        }
    }

    public Task RequestConfirmationAsync(ObjectPath device, uint passkey) =>
        RequireYesAsync(device, token => Require(For(device).ConfirmCode)(Open(device), Format(passkey), token));

    public Task RequestAuthorizationAsync(ObjectPath device) =>
        device == _guest?.Device
            ? Task.CompletedTask
            : RequireYesAsync(device, token => Require(For(device).AllowPairing)(Open(device), token));

    public Task AuthorizeServiceAsync(ObjectPath device, string uuid) =>
        RequireYesAsync(device, token => Require(For(device).AllowService)(Open(device), uuid, token));

    private static string Format(uint passkey) => passkey.ToString("D6", CultureInfo.InvariantCulture);

    private static DBusException Refusal() => new("org.bluez.Error.Rejected", "The agent refused.");

    private static T Require<T>(T? ability)
        where T : Delegate => ability ?? throw Refusal();

    private PairingAgent For(ObjectPath device) =>
        _guest is { } guest && guest.Device == device ? guest.Agent : standing ?? throw Refusal();

    private BluetoothDevice Open(ObjectPath device) => new(bus, device);

    private async Task ShowByAskingAsync(PairingAgent agent, BluetoothDevice device, string code) =>
        await ServiceErrors
            .CleanUpAsync(async () =>
            {
                if (!await AskAsync(device.Proxy.Path, token => agent.ConfirmCode!(device, code, token)).ConfigureAwait(false))
                {
                    // If the pairing has finished meanwhile, this undoes it, as the user wants.
                    await device.Proxy.CancelPairingAsync().ConfigureAwait(false);
                }
            })
            .ConfigureAwait(false);

    private async Task RequireYesAsync(ObjectPath device, Func<CancellationToken, Task<bool>> question)
    {
        if (!await AskAsync(device, question).ConfigureAwait(false))
        {
            throw Refusal();
        }
    }

    private async Task<T> AskAsync<T>(ObjectPath device, Func<CancellationToken, Task<T>> question)
    {
        _askedAbout = device;

        // It has no timer, so it needs no disposal, which could race with Cancel.
        var withdrawn = new CancellationTokenSource();
        _ = Interlocked.Exchange(ref _question, withdrawn)?.CancelAsync();
        try
        {
            return await question(withdrawn.Token).WaitAsync(withdrawn.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (withdrawn.IsCancellationRequested)
        {
            throw new DBusException("org.bluez.Error.Canceled", "The question was withdrawn.");
        }
    }

    /// <summary>The agent of one pairing that this program has begun.</summary>
    internal sealed record Guest(ObjectPath Device, PairingAgent Agent);
}
