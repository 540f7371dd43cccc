namespace DBusGen.Fakes.BlueZWire;

/// <summary>An adapter's end of one pairing, which asks a program's agent. With no agent, every question is refused.</summary>
internal sealed class AgentSide(Agent? agent, IoCapability capability, ObjectPath device) : IPairingSide
{
    private const string Interface = "org.bluez.Agent1";

    // The standard gives each step of pairing this long.
    private static readonly TimeSpan LongestQuestion = TimeSpan.FromSeconds(30);

    private volatile bool _isOnScreen;

    public uint? Code => null;

    public IoCapability GetCapability(IPairingSide other) => capability;

    public async Task<bool> AuthorizeAsync() => await CallAsync("RequestAuthorization", device).ConfigureAwait(false) is not null;

    public async Task<bool> ConfirmAsync(uint code) =>
        await CallAsync("RequestConfirmation", device, code).ConfigureAwait(false) is not null;

    public async Task<uint?> AskAsync() =>
        await CallAsync("RequestPasskey", device).ConfigureAwait(false) is [{ Type: DBusType.UInt32 } code] ? code.GetUInt32() : null;

    public void Show(uint code)
    {
        _isOnScreen = true;
        agent?.Client.Tell(agent.Path, Interface, "DisplayPasskey", device, code, (ushort)0);
    }

    public void Withdraw()
    {
        if (_isOnScreen)
        {
            _isOnScreen = false;
            agent?.Client.Tell(agent.Path, Interface, "Cancel");
        }
    }

    /// <summary>Gives null for a refusal.</summary>
    private async Task<IReadOnlyList<Variant>?> CallAsync(string member, params Variant[] arguments)
    {
        if (agent is null)
        {
            return null;
        }

        _isOnScreen = true;
        try
        {
            var answer = await agent.Client.CallAsync(agent.Path, Interface, member, LongestQuestion, arguments).ConfigureAwait(false);
            _isOnScreen = false;
            return answer;
        }
        catch (DBusException error)
        {
            // A question that was never answered still has to be withdrawn.
            _isOnScreen &= error.ErrorName == DBusErrors.NoReply;
            return null;
        }
    }
}
