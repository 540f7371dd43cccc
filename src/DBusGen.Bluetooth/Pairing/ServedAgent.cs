using System.Globalization;

namespace DBusGen.Bluetooth;

/// <summary>Answers BlueZ's questions from a <see cref="PairingAgent"/>.</summary>
/// <param name="bus">The connection.</param>
/// <param name="agent">The user's part.</param>
/// <param name="onlyFor">
/// The device of the one pairing that this is for. BlueZ makes an agent the default if there is no other, so strangers' requests can come
/// too.
/// </param>
/// <param name="registration">What to end when BlueZ drops the agent.</param>
internal sealed class ServedAgent(DBusConnection bus, PairingAgent agent, ObjectPath? onlyFor, BluetoothRegistration registration)
    : IServedAgent,
        IDisposable
{
    private const uint LargestPasskey = 999_999;

    // BlueZ asks one question at a time.
    private CancellationTokenSource? _question;

    public static Task<BluetoothRegistration> RegisterAsync(
        DBusConnection bus,
        PairingAgent agent,
        ObjectPath? onlyFor,
        CancellationToken cancellationToken
    )
    {
        AgentManagerProxy manager = BlueZ.Open<AgentManagerProxy>(bus, "/org/bluez");
        return BluetoothRegistration.StartAsync(
            bus,
            manager.Path,
            "register the agent",
            RegisterAsync,
            path => manager.UnregisterAgentAsync(path),
            cancellationToken
        );

        async Task RegisterAsync(BluetoothRegistration registration)
        {
            var served = new ServedAgent(bus, agent, onlyFor, registration);
            registration.Own(served);
            registration.Export(registration.Path, new ServedAgentStub(served));
            try
            {
                await manager.RegisterAgentAsync(registration.Path, agent.Capability).ConfigureAwait(false);
            }
            catch (DBusException error) when (error.ErrorName == "org.bluez.Error.AlreadyExists")
            {
                throw new BluetoothException(
                    BluetoothError.AlreadyExists,
                    "This connection has a pairing agent already, and BlueZ allows only one."
                );
            }

            if (onlyFor is null)
            {
                await manager.RequestDefaultAgentAsync(registration.Path).ConfigureAwait(false);
            }
        }
    }

    public void Release() =>
        registration.End(new BluetoothException(BluetoothError.ServiceUnavailable, "bluetoothd is stopping, and has released the agent."));

    public void Cancel() => _ = Interlocked.Exchange(ref _question, null)?.CancelAsync();

    public void Dispose() => Cancel();

    public async Task<string> RequestPinCodeAsync(ObjectPath device) =>
        await AskAsync(token => Require(agent.AskForCode)(Open(device), token)).ConfigureAwait(false) ?? throw Refusal();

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
        if (agent.ShowCode is null && agent.ConfirmCode is not null)
        {
            // The device has a keyboard and no display, so there is nothing to confirm. The question still shows the code.
            _ = ShowByAskingAsync(Open(device), code);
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
        RequireYesAsync(token => Require(agent.ConfirmCode)(Open(device), Format(passkey), token));

    public Task RequestAuthorizationAsync(ObjectPath device) =>
        device == onlyFor ? Task.CompletedTask : RequireYesAsync(token => Require(agent.AllowPairing)(Open(device), token));

    public Task AuthorizeServiceAsync(ObjectPath device, string uuid) =>
        RequireYesAsync(token => Require(agent.AllowService)(Open(device), uuid, token));

    private static string Format(uint passkey) => passkey.ToString("D6", CultureInfo.InvariantCulture);

    private static DBusException Refusal() => new("org.bluez.Error.Rejected", "The agent refused.");

    private static T Require<T>(T? ability)
        where T : Delegate => ability ?? throw Refusal();

    private BluetoothDevice Open(ObjectPath device) => onlyFor is null || device == onlyFor ? new(bus, device) : throw Refusal();

    private async Task ShowByAskingAsync(BluetoothDevice device, string code) =>
        await ServiceErrors
            .CleanUpAsync(async () =>
            {
                if (!await AskAsync(token => agent.ConfirmCode!(device, code, token)).ConfigureAwait(false))
                {
                    await device.Proxy.CancelPairingAsync().ConfigureAwait(false);
                }
            })
            .ConfigureAwait(false);

    private async Task RequireYesAsync(Func<CancellationToken, Task<bool>> question)
    {
        if (!await AskAsync(question).ConfigureAwait(false))
        {
            throw Refusal();
        }
    }

    private async Task<T> AskAsync<T>(Func<CancellationToken, Task<T>> question)
    {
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
}
