namespace DBusGen.Fakes.BlueZWire;

/// <summary>The pairing agents: one for each program, of which one is the default.</summary>
internal sealed class AgentManager
{
    // The default comes first. An agent that has no rival is the default without asking.
    private readonly List<Agent> _agents = [];

    public AgentManager(ObjectTree tree)
    {
        var manager = new BusInterface(tree, "/org/bluez", "org.bluez.AgentManager1");
        manager.Methods["RegisterAgent"] = new(Register, "o", "s");
        manager.Methods["UnregisterAgent"] = new(Unregister, "o");
        manager.Methods["RequestDefaultAgent"] = new(MakeDefault, "o");
        tree.Add("/org/bluez", manager);
    }

    /// <summary>Gives the program's own agent, or else the default one.</summary>
    public Agent? Choose(Client? requester) => _agents.Find(agent => agent.Client.Name == requester?.Name) ?? _agents.FirstOrDefault();

    private static IoCapability ParseCapability(string name) =>
        name switch
        {
            "" => IoCapability.KeyboardDisplay,
            _ when Enum.GetNames<IoCapability>().Contains(name) => Enum.Parse<IoCapability>(name),
            _ => throw BlueZErrors.InvalidArguments,
        };

    private void Register(Call call)
    {
        if (_agents.Exists(agent => agent.Client.Name == call.Client.Name))
        {
            throw BlueZErrors.AlreadyExists;
        }

        var agent = new Agent(call.Client, call.Arguments[0].GetObjectPath(), ParseCapability(call.Arguments[1].GetString()));
        _agents.Add(agent);
        call.Reply();
        call.Client.WhenGone(() => _agents.Remove(agent));
    }

    private void Unregister(Call call)
    {
        _agents.Remove(Find(call));
        call.Reply();
    }

    private void MakeDefault(Call call)
    {
        Agent agent = Find(call);
        _agents.Remove(agent);
        _agents.Insert(0, agent);
        call.Reply();
    }

    private Agent Find(Call call) =>
        _agents.Find(agent => agent.Client.Name == call.Client.Name && agent.Path == call.Arguments[0].GetObjectPath())
        ?? throw BlueZErrors.DoesNotExist;
}

internal sealed record Agent(Client Client, ObjectPath Path, IoCapability Capability);
