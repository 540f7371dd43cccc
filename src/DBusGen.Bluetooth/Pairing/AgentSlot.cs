using System.Runtime.CompilerServices;

namespace DBusGen.Bluetooth;

/// <summary>
/// BlueZ allows a connection one agent. This shares that place between the default agent, which stays, and each pairing's own.
/// </summary>
internal sealed class AgentSlot(DBusConnection bus)
{
    private static readonly ConditionalWeakTable<DBusConnection, AgentSlot> ByConnection = [];

    private readonly AgentManagerProxy _manager = BlueZ.Open<AgentManagerProxy>(bus, "/org/bluez");
    private volatile Registered? _default;
    private BluetoothRegistration? _ofLoops;

    private Registered? Default => _default is { Registration.Closed.IsCompleted: false } present ? present : null;

    public static AgentSlot Of(DBusConnection bus) => ByConnection.GetValue(bus, owner => new AgentSlot(owner));

    /// <summary>Pairings, and registering the default agent, come one after another.</summary>
    public Task<T> InTurnAsync<T>(Func<Task<T>> work, CancellationToken cancellationToken) =>
        ObjectTurns.Of(bus).RunAsync("/", "pair", _ => work(), cancellationToken);

    public Task<BluetoothRegistration> RegisterDefaultAsync(PairingAgent agent, CancellationToken cancellationToken)
    {
        return InTurnAsync(RunAsync, cancellationToken);

        async Task<BluetoothRegistration> RunAsync()
        {
            Registered registered = await RegisterAsync(agent, null, cancellationToken).ConfigureAwait(false);
            _default = registered;
            return registered.Registration;
        }
    }

    /// <summary>Registers a default agent for as long as any loop that has an equal one needs it, and also gives its end.</summary>
    public async Task<(IAsyncDisposable Share, Task<DBusException?> End)> ShareDefaultAsync(
        PairingAgent agent,
        CancellationToken cancellationToken
    )
    {
        BluetoothRegistration registration = null!;
        ObjectTurns.Share share = await ObjectTurns
            .Of(bus)
            .ShareAsync("/", "loops", null, _ => JoinAsync(), LeaveAsync, cancellationToken)
            .ConfigureAwait(false);
        return (share, registration.Closed);

        async Task<bool> JoinAsync()
        {
            BluetoothRegistration? present = Default is { } standing && standing.Agent == agent ? standing.Registration : null;
            registration = present ?? await RegisterDefaultAsync(agent, cancellationToken).ConfigureAwait(false);
            _ofLoops = present is null ? registration : _ofLoops;
            return present is null;
        }

        Task LeaveAsync() => _ofLoops!.DisposeAsync().AsTask();
    }

    /// <summary>Whether the device's link was made with the abilities of the agent that is to pair it, or that agent is not ours.</summary>
    public bool FitsLink(BluetoothDevice device, PairingAgent? agent) =>
        Default is { } standing
            ? (agent ?? standing.Agent!).Capability == standing.Agent!.Capability && !standing.OlderLinks.Contains(device.Proxy.Path)
            : agent is null;

    /// <summary>Lets an agent answer for one device while a pairing runs. The caller has the turn.</summary>
    public async Task UseAsync(BluetoothDevice device, PairingAgent? agent, Func<Task> pair, CancellationToken cancellationToken)
    {
        if (agent is null)
        {
            await pair().ConfigureAwait(false);
            return;
        }

        var guest = new ServedAgent.Guest(device.Proxy.Path, agent);
        if (Default is not { } standing)
        {
            Registered own = await RegisterAsync(null, guest, cancellationToken).ConfigureAwait(false);
            await using (own.Registration.ConfigureAwait(false))
            {
                await pair().ConfigureAwait(false);
            }

            return;
        }

        bool isOther = agent.Capability != standing.Agent!.Capability;
        standing.Served.Host(guest);
        try
        {
            await (isOther ? ChangeCapabilityAsync(standing, agent).Trying($"pair with {device}") : Task.CompletedTask).ConfigureAwait(
                false
            );
            await pair().ConfigureAwait(false);
        }
        finally
        {
            standing.Served.Host(null);
            await (isOther ? RestoreAsync(standing) : Task.CompletedTask).ConfigureAwait(false);
        }
    }

    private async Task RestoreAsync(Registered standing)
    {
        try
        {
            await ChangeCapabilityAsync(standing, standing.Agent!).Trying("register the agent again").ConfigureAwait(false);
        }
        catch (DBusException error)
        {
            standing.Registration.End(error);
        }
        catch (ObjectDisposedException)
        {
            // The registration ends with the connection.
        }
    }

    private Task<bool> ChangeCapabilityAsync(Registered standing, PairingAgent agent) =>
        ChangeAsync(async () =>
        {
            if (!standing.Registration.Closed.IsCompleted)
            {
                ObjectPath path = standing.Registration.Path;
                await _manager.UnregisterAgentAsync(path).ConfigureAwait(false);
                await _manager.RegisterAgentAsync(path, agent.Capability).ConfigureAwait(false);

                // As the default, a guest would give its abilities to every link that is made meanwhile.
                if (agent == standing.Agent)
                {
                    await _manager.RequestDefaultAgentAsync(path).ConfigureAwait(false);
                }
            }
        });

    /// <summary>Keeps a disposal from coming between the steps of a change.</summary>
    private Task<bool> ChangeAsync(Func<Task> change)
    {
        return ObjectTurns.Of(bus).RunAsync("/", "agent", _ => RunAsync(), CancellationToken.None);

        async Task<bool> RunAsync()
        {
            await change().ConfigureAwait(false);
            return true;
        }
    }

    private async Task<Registered> RegisterAsync(PairingAgent? standing, ServedAgent.Guest? guest, CancellationToken cancellationToken)
    {
        Registered? registered = null;
        await BluetoothRegistration
            .StartAsync(bus, _manager.Path, "register the agent", TellBlueZAsync, _ => ChangeAsync(WithdrawAsync), cancellationToken)
            .ConfigureAwait(false);
        return registered!;

        async Task TellBlueZAsync(BluetoothRegistration registration)
        {
            var served = new ServedAgent(bus, standing, registration);
            served.Host(guest);
            registered = new Registered(standing, served, registration, []);
            registration.Own(served);
            registration.Export(registration.Path, new ServedAgentStub(served));
            try
            {
                await _manager.RegisterAgentAsync(registration.Path, (standing ?? guest!.Agent).Capability).ConfigureAwait(false);
            }
            catch (DBusException error) when (error.ErrorName == "org.bluez.Error.AlreadyExists")
            {
                throw new BluetoothException(
                    BluetoothError.AlreadyExists,
                    "This connection has a pairing agent already, and BlueZ allows only one."
                );
            }

            if (standing is not null)
            {
                await _manager.RequestDefaultAgentAsync(registration.Path).ConfigureAwait(false);
                var links = registration.View.GetSnapshots<LinkProperties>();
                registered.OlderLinks.UnionWith(links.Where(link => link.Value.Connected == true).Select(link => link.Key));
            }
        }

        async Task WithdrawAsync()
        {
            await ServiceErrors.CleanUpAsync(() => _manager.UnregisterAgentAsync(registered!.Registration.Path)).ConfigureAwait(false);
            registered!.Registration.End(null);
        }
    }

    /// <param name="Agent">The default agent, or null if this is for one pairing only.</param>
    /// <param name="Served">What BlueZ calls.</param>
    /// <param name="Registration">Its place in BlueZ.</param>
    /// <param name="OlderLinks">The devices that were connected before it became the default.</param>
    private sealed record Registered(
        PairingAgent? Agent,
        ServedAgent Served,
        BluetoothRegistration Registration,
        HashSet<ObjectPath> OlderLinks
    );
}
