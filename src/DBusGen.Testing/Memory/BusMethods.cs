using System.Text;

namespace DBusGen.Testing.Memory;

/// <summary>What the bus's own methods do.</summary>
internal sealed class BusMethods(Router router)
{
    public const string Statistics = StandardNames.Bus + ".Debug.Stats";

    private const string Bus = StandardNames.Bus;

    /// <summary>What <c>StartServiceByName</c> answers when there is nothing to start.</summary>
    private const uint AlreadyRunning = 2;

    private BusLimits Limits => router.Setup.Limits;

    public BusMethod[] List() =>
        [
            new(Bus, "Hello", "", "s", Hello),
            new(Bus, "RequestName", "su", "u", RequestName),
            new(Bus, "ReleaseName", "s", "u", call => [(uint)router.Names.Release(call.Caller, RequireOwnable(call.Text))]),
            new(Bus, "StartServiceByName", "su", "u", StartService),
            new(Bus, "UpdateActivationEnvironment", "a{ss}", "", AcceptFromPrivileged),
            new(Bus, "NameHasOwner", "s", "b", call => [call.Text == Bus || router.Names.FindOwner(call.Text) is not null]),
            new(Bus, "ListNames", "", "as", _ => [Variant.CreateArray(router.Names.Names.Prepend(Bus))]),
            new(Bus, "ListActivatableNames", "", "as", _ => [Variant.CreateArray(router.Setup.Activatable.Keys.Prepend(Bus))]),
            new(Bus, "AddMatch", "s", "", AddMatch),
            new(Bus, "RemoveMatch", "s", "", RemoveMatch),
            new(Bus, "GetNameOwner", "s", "s", call => [call.Text == Bus ? Bus : RequireOwner(call.Text).Name!]),
            new(Bus, "ListQueuedOwners", "s", "as", ListQueuedOwners),
            new(Bus, "GetConnectionUnixUser", "s", "u", call =>
                [CredentialsOf(call).UserId ?? throw Unknown(DBusErrors.Failed, "user", call)]
            ),
            new(Bus, "GetConnectionUnixProcessID", "s", "u", GetProcessId),
            new(Bus, "GetAdtAuditSessionData", "s", "ay", call => throw Unknown(DBusErrors.AdtAuditDataUnknown, "audit data", call)),
            new(Bus, "GetConnectionSELinuxSecurityContext", "s", "ay", GetSecurityContext),
            new(Bus, "ReloadConfig", "", "", static _ => []),
            new(Bus, "GetId", "", "s", _ => [router.Guid]),
            new(Bus, "GetConnectionCredentials", "s", "a{sv}", GetCredentials),
            new(StandardNames.Monitoring, "BecomeMonitor", "asu", "", BecomeMonitor),
            new(Statistics, "GetConnectionStats", "s", "a{sv}", GetStatistics),
            new(Statistics, "GetAllMatchRules", "", "a{sas}", GetAllMatchRules),
        ];

    private static string RequireOwnable(string name) =>
        NameRegistry.CanBeOwned(name)
            ? name
            : throw new DBusException(
                DBusErrors.InvalidArgs,
                $"{DisplayText.Quote(name)} is not a name that can be requested or released."
            );

    private static void RequirePrivilege(BusCall call)
    {
        uint? user = call.Caller.Credentials.UserId;
        if (user != 0 && user != BusSetup.OwnCredentials.UserId)
        {
            throw new DBusException(DBusErrors.AccessDenied, "Only root and the bus's own user may do that.");
        }
    }

    private static Variant[] AcceptFromPrivileged(BusCall call)
    {
        RequirePrivilege(call);
        return [];
    }

    private static Variant[] RemoveMatch(BusCall call) =>
        call.Caller.Rules.Remove(MatchRules.Parse(call.Text))
            ? []
            : throw new DBusException(DBusErrors.MatchRuleNotFound, "The connection has no such match rule.");

    private Variant[]? Hello(BusCall call)
    {
        Peer caller = call.Caller;
        if (caller.Names.Count > 0)
        {
            throw new DBusException(DBusErrors.Failed, "The connection has already called Hello.");
        }

        if (
            router.Peers.Count(peer => peer.Names.Count > 0 && peer.Credentials.UserId == caller.Credentials.UserId)
            >= Limits.ConnectionsOfUser
        )
        {
            throw new DBusException(DBusErrors.LimitsExceeded, $"A user may have at most {Limits.ConnectionsOfUser} connections.");
        }

        router.Reply(call.Envelope, call.Envelope.Message.CreateReturn(caller.Name!));
        router.Names.Request(caller, caller.Name!, DBusRequestNameFlags.None);
        return null;
    }

    private Variant[] RequestName(BusCall call)
    {
        string name = RequireOwnable(call.Text);
        if (call.Caller.Names.Count >= Limits.Names)
        {
            throw new DBusException(DBusErrors.LimitsExceeded, $"A connection may have at most {Limits.Names} names.");
        }

        DBusRequestNameReply result = router.Names.Request(call.Caller, name, (DBusRequestNameFlags)call.Arguments[1].GetUInt32());
        router.Activations.OnOwned(name);
        return [(uint)result];
    }

    private Variant[]? StartService(BusCall call)
    {
        router.Activations.RequireKnown(call.Text);
        if (router.Names.FindOwner(call.Text) is not null)
        {
            return [AlreadyRunning];
        }

        router.Activations.Await(call.Text, call.Envelope);
        return null;
    }

    private Variant[] AddMatch(BusCall call)
    {
        if (call.Caller.Rules.Count >= Limits.MatchRules)
        {
            throw new DBusException(DBusErrors.LimitsExceeded, $"A connection may have at most {Limits.MatchRules} match rules.");
        }

        DBusMatchRule rule = MatchRules.Parse(call.Text);
        if (rule.Eavesdrop)
        {
            RequirePrivilege(call);
        }

        call.Caller.Rules.Add(rule);
        return [];
    }

    private Variant[] ListQueuedOwners(BusCall call)
    {
        if (call.Text == Bus)
        {
            return [Variant.CreateArray(Bus)];
        }

        RequireOwner(call.Text);
        return [Variant.CreateArray(router.Names.ListQueue(call.Text).Select(static peer => peer.Name!))];
    }

    private Variant[] GetProcessId(BusCall call) =>
        [(uint)(CredentialsOf(call).ProcessId ?? throw Unknown(DBusErrors.UnixProcessIdUnknown, "process", call))];

    private Variant[] GetSecurityContext(BusCall call) =>
        [
            Encoding.UTF8.GetBytes(
                CredentialsOf(call).SecurityLabel ?? throw Unknown(DBusErrors.SELinuxSecurityContextUnknown, "security context", call)
            ),
        ];

    private Variant[] GetCredentials(BusCall call)
    {
        DBusCredentials credentials = CredentialsOf(call);
        Dictionary<string, Variant> known = [];
        if (credentials.ProcessId is { } process)
        {
            known["ProcessID"] = (uint)process;
        }

        if (credentials.UserId is { } user)
        {
            known["UnixUserID"] = user;
        }

        if (credentials.GroupIds is { } groups)
        {
            known["UnixGroupIDs"] = Variant.CreateArray<uint>(groups.Order());
        }

        if (credentials.SecurityLabel is { } label)
        {
            known["LinuxSecurityLabel"] = Encoding.UTF8.GetBytes($"{label}\0");
        }

        return [Variant.CreateDictionary(known)];
    }

    private Variant[]? BecomeMonitor(BusCall call)
    {
        RequirePrivilege(call);
        if (call.Arguments[1].GetUInt32() != 0)
        {
            throw new DBusException(DBusErrors.InvalidArgs, "BecomeMonitor has no flags.");
        }

        DBusMatchRule[] rules = [.. call.Arguments[0].GetArray<string>().DefaultIfEmpty("").Select(MatchRules.Parse)];
        Peer monitor = call.Caller;
        router.Reply(call.Envelope, call.Envelope.Message.CreateReturn());
        while (monitor.Names is [var name, ..])
        {
            router.Names.Release(monitor, name);
        }

        monitor.IsMonitor = true;
        monitor.Rules.Clear();
        Array.ForEach(rules, rule => monitor.Rules.Add(rule with { Eavesdrop = true }));
        router.FailCallsTo(monitor);
        return null;
    }

    private Variant[] GetStatistics(BusCall call)
    {
        Peer peer = RequireOwner(call.Text);
        Dictionary<string, Variant> statistics = new()
        {
            ["UniqueName"] = peer.Name!,
            ["MatchRules"] = (uint)peer.Rules.Count,
            ["BusNames"] = (uint)peer.Names.Count,
            ["OutgoingBytes"] = (uint)(peer.Transport.UnreadBytes + peer.HeldBytes),

            // dbus-daemon does not tell this one.
            ["PendingCalls"] = (uint)router.PendingCalls.CountOf(peer),
        };
        return [Variant.CreateDictionary(statistics)];
    }

    private Variant[] GetAllMatchRules(BusCall call)
    {
        IEnumerable<Peer> named = router.Peers.Where(static peer => peer.Names.Count > 0);
        return [Variant.CreateDictionary(named.ToDictionary(static peer => peer.Name!, static peer => peer.Rules.Texts.ToArray()))];
    }

    private Peer RequireOwner(string name) =>
        router.Names.FindOwner(name)
        ?? throw new DBusException(DBusErrors.NameHasNoOwner, $"The name {DisplayText.Quote(name)} has no owner.");

    private DBusCredentials CredentialsOf(BusCall call) => call.Text == Bus ? BusSetup.OwnCredentials : RequireOwner(call.Text).Credentials;

    /// <summary>A name that has no owner gets the error for that instead.</summary>
    private DBusException Unknown(string errorName, string what, BusCall call)
    {
        CredentialsOf(call);
        return new DBusException(errorName, $"The {what} of {call.Text} is not known.");
    }
}
