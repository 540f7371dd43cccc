using System.Runtime.InteropServices;
using static DBusGen.DBusRequestNameFlags;

namespace DBusGen.Interop.Tests.Behaviour;

/// <summary>What the parties do in each scene.</summary>
internal static class Scripts
{
    private const string Name = "org.example.Name";
    private const string Missing = "org.example.Missing";
    private const string OwnerChanges = "type='signal',member='NameOwnerChanged'";

    /// <summary>The two real buses agree on these.</summary>
    public static Dictionary<string, Func<Scene, Task>> Agreed { get; } =
        new()
        {
            ["a name's queue"] = QueueAsync,
            ["bad requests"] = BadRequestsAsync,
            ["calls and replies"] = CallsAsync,
            ["a callee that leaves"] = LeavingCalleeAsync,
            ["match rules"] = RulesAsync,
            ["descriptors"] = DescriptorsAsync,
            ["the bus's own object"] = BusObjectAsync,
        };

    /// <summary>dbus-broker has other answers to these, or another order.</summary>
    public static Dictionary<string, Func<Scene, Task>> DaemonsOwn { get; } =
        new()
        {
            ["odd messages"] = OddMessagesAsync,
            ["an eavesdropper"] = EavesdropperAsync,
            ["an owner that leaves"] = LeavingOwnerAsync,
            ["a monitor"] = MonitorAsync,
        };

    public static Dictionary<string, Func<Scene, Task>> AtSystemLimits { get; } =
        new()
        {
            ["pending calls"] = TooManyCallsAsync,
            ["rules"] = scene => TooManyAsync(scene, i => ToBus("AddMatch", $"member='M{i}'")),
            ["names"] = scene => TooManyAsync(scene, i => ToBus("RequestName", $"{Name}{i}", 0u)),
            ["descriptors"] = TooManyDescriptorsAsync,
            ["size"] = TooLargeAsync,
        };

    public static async Task RandomAsync(Scene scene, int seed)
    {
        var random = new Random(seed);
        string[] names = [$"{Name}A", $"{Name}B", $"{Name}C"];
        string[] rules =
        [
            OwnerChanges,
            $"{OwnerChanges},arg0='{names[0]}'",
            "type='signal'",
            $"sender='{names[0]}'",
            $"sender='{names[1]}',member='Changed'",
            "path='/a/b'",
            "arg0namespace='org.example'",
            "arg0path='/a/'",
            "interface='org.example.Face',arg1='x'",
        ];
        for (int step = 0; step < 120; step++)
        {
            Party party = scene.Parties.Count < 4 ? await scene.JoinAsync() : Pick(scene.Parties);
            string destination = random.Next(3) == 0 ? Pick(scene.Parties).Name : Pick(names);
            DBusMessage signal = Signal(Pick(["/a", "/a/b"]), Pick([Name, "/a/b", "other"]), Pick(["x", "y"]));
            await (
                random.Next(20) switch
                {
                    < 5 => scene.AskBusAsync(party, "RequestName", Pick(names), (uint)random.Next(8)),
                    5 => scene.AskBusAsync(party, "ReleaseName", Pick(names)),
                    6 => scene.AskBusAsync(party, Pick(["ListQueuedOwners", "GetNameOwner", "NameHasOwner"]), destination),
                    < 10 => scene.AskBusAsync(party, "AddMatch", Pick(rules)),
                    10 => scene.AskBusAsync(party, "RemoveMatch", Pick(rules)),
                    < 13 => scene.SendAsync(party, signal),
                    13 => scene.SendAsync(party, signal with { Destination = destination }),
                    < 17 => scene.SendAsync(party, Call(destination) with { Flags = (DBusMessageFlags)random.Next(4) }),
                    < 19 when party.Unanswered.Count > 0 => scene.AnswerOldestAsync(party),
                    19 => scene.LeaveAsync(party),
                    _ => Task.CompletedTask,
                }
            );
        }

        T Pick<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];
    }

    private static DBusMessage Call(string? destination, params Variant[] body) =>
        DBusMessage.CreateCall(destination, "/a", "org.example.Face", "Do", body);

    private static DBusMessage Signal(string path, params Variant[] body) =>
        DBusMessage.CreateSignal(path, "org.example.Face", "Changed", body);

    private static DBusMessage ToBus(string member, params Variant[] body) =>
        DBusMessage.CreateCall(Party.Bus, Party.BusPath, Party.Bus, member, body);

    private static async Task QueueAsync(Scene scene)
    {
        Party[] parties = [await scene.JoinAsync(), await scene.JoinAsync(), await scene.JoinAsync()];
        await scene.AskBusAsync(await scene.JoinAsync(), "AddMatch", OwnerChanges);
        DBusRequestNameFlags[] flags = [AllowReplacement, None, ReplaceExisting | AllowReplacement, DoNotQueue, None, ReplaceExisting];
        foreach ((int index, DBusRequestNameFlags flag) in flags.Index())
        {
            await scene.AskBusAsync(parties[index % 3], "RequestName", Name, (uint)flag);
            await scene.AskBusAsync(parties[0], "ListQueuedOwners", Name);
        }

        foreach (Party party in parties.Reverse().Append(parties[0]))
        {
            await scene.AskBusAsync(party, "ReleaseName", Name);
            await scene.AskBusAsync(party, "GetNameOwner", Name);
        }
    }

    private static async Task BadRequestsAsync(Scene scene)
    {
        Party party = await scene.JoinAsync();
        foreach (string name in (string[])["nodot", party.Name, Party.Bus, ""])
        {
            await scene.SendAsync(party, ToBus("RequestName", name, 0u), ToBus("ReleaseName", name));
        }

        foreach (string rule in (string[])["type='nonsense'", "key='x'", "path='/a',path_namespace='/a'", "arg64='x'", "member='"])
        {
            await scene.AskBusAsync(party, "AddMatch", rule);
        }

        await scene.SendAsync(party, ToBus("Hello"), ToBus("Nonsense"), ToBus("GetNameOwner", 5), ToBus("RemoveMatch", "member='None'"));
        await scene.SendAsync(party, ToBus("GetId") with { Interface = "org.example.Face" }, ToBus("StartServiceByName", Missing, 0u));
    }

    private static async Task CallsAsync(Scene scene)
    {
        Party caller = await scene.JoinAsync();
        Party callee = await scene.JoinAsync();
        await scene.AskBusAsync(callee, "RequestName", Name, 0u);
        await scene.SendAsync(caller, Call(Name, 1), Call(callee.Name, "two") with { Sender = ":9.9" }, Call(caller.Name));
        await scene.SendAsync(
            caller,
            Call(Name, 3L) with
            {
                ByteOrder = DBusByteOrder.BigEndian,
                Flags = DBusMessageFlags.NoReplyExpected,
            }
        );
        await scene.AnswerOldestAsync(callee);
        await scene.SendAsync(callee, callee.Unanswered[0].CreateError("org.example.Error.No", "no"));
        await scene.SendAsync(caller, Call(Missing), Call(Missing) with { Flags = DBusMessageFlags.NoAutoStart }, Call(":1.9999"));
    }

    private static async Task LeavingCalleeAsync(Scene scene)
    {
        Party[] callers = [await scene.JoinAsync(), await scene.JoinAsync()];
        Party callee = await scene.JoinAsync();
        await scene.SendAsync(callers[0], Call(callee.Name), Call(callee.Name));
        await scene.SendAsync(callers[1], Call(callee.Name) with { Flags = DBusMessageFlags.NoReplyExpected }, Call(callee.Name));
        await scene.AnswerOldestAsync(callee);
        await scene.LeaveAsync(callee);
    }

    private static async Task RulesAsync(Scene scene)
    {
        Party listener = await scene.JoinAsync();
        Party emitter = await scene.JoinAsync();
        DBusMessage[] signals =
        [
            Signal("/a", "org.example.A"),
            Signal("/a/b", "/a/b"),
            Signal("/ab", 5),
            Signal("/a") with
            {
                Destination = emitter.Name,
            },
            Signal("/z") with
            {
                Destination = listener.Name,
            },
        ];
        await scene.AskBusAsync(emitter, "RequestName", Name, 0u);
        string[] rules =
        [
            "",
            "path='/a'",
            "path_namespace='/a'",
            "arg0namespace='org.example'",
            "arg0path='/a/'",
            $"sender='{Name}'",
            "arg0='5'",
        ];
        foreach (string rule in rules)
        {
            await scene.SendAsync(listener, ToBus("AddMatch", rule), ToBus("AddMatch", rule), ToBus("RemoveMatch", rule));
            await scene.SendAsync(emitter, signals);
            await scene.AskBusAsync(listener, "RemoveMatch", rule);
        }

        await scene.SendAsync(emitter, signals);
    }

    private static async Task DescriptorsAsync(Scene scene)
    {
        Party[] parties = [await scene.JoinAsync(), await scene.JoinAsync(), await scene.JoinAsync()];
        using SafeHandle file = TextFiles.Open("text");
        await scene.AskBusAsync(parties[1], "AddMatch", "member='Changed'");
        await scene.AskBusAsync(parties[2], "AddMatch", "member='Changed'");
        await scene.SendAsync(parties[0], Call(parties[1].Name, Variant.CreateHandle(file)), Signal("/a", Variant.CreateHandle(file)));
    }

    private static async Task BusObjectAsync(Scene scene)
    {
        Party party = await scene.JoinAsync();
        foreach (string member in (string[])["NameHasOwner", "GetNameOwner", "ListQueuedOwners", "GetConnectionUnixUser"])
        {
            await scene.SendAsync(party, ToBus(member, party.Name), ToBus(member, Party.Bus), ToBus(member, Missing));
        }

        await scene.SendAsync(party, ToBus("GetConnectionUnixProcessID", party.Name), ToBus("GetConnectionCredentials", Missing));
        await scene.SendAsync(party, ToBus("ListActivatableNames"), ToBus("GetAdtAuditSessionData", party.Name));
        await scene.SendAsync(
            party,
            ToBus("Ping") with
            {
                Interface = $"{Party.Bus}.Peer",
            },
            ToBus("NameHasOwner", Name) with
            {
                Interface = null,
            }
        );
        await scene.SendAsync(party, ToBus("Get", "org.example.Face", "Features") with { Interface = $"{Party.Bus}.Properties" });
    }

    private static async Task OddMessagesAsync(Scene scene)
    {
        Party party = await scene.JoinAsync();
        Party other = await scene.JoinAsync();
        const DBusMessageFlags NoReply = DBusMessageFlags.NoReplyExpected;
        await scene.SendAsync(party, Call(Missing) with { Flags = NoReply }, Signal("/a") with { Destination = Missing });
        await scene.SendAsync(
            party,
            ToBus("NameHasOwner", Name) with
            {
                Flags = NoReply,
            },
            ToBus("AddMatch", "member='A'") with
            {
                Flags = NoReply,
            }
        );
        await scene.SendAsync(
            party,
            ToBus("RemoveMatch", "member='B'") with
            {
                Flags = NoReply,
            },
            Signal("/a") with
            {
                Destination = Party.Bus,
            }
        );
        await scene.SendAsync(party, (Call(null) with { Serial = 77, Sender = other.Name }).CreateReturn("unasked"));
        await scene.SendAsync(party, ToBus("AddMatch", $"arg0='{new string('x', 1100)}'"), ToBus("NameHasOwner", "no name"));
        await scene.SendAsync(party, ToBus("RequestName", Name, 0u) with { Path = "/" }, ToBus("StartServiceByName", Name, 0u));
        await scene.SendAsync(party, ToBus("GetAll", Party.Bus) with { Interface = $"{Party.Bus}.Properties", Path = "/" });
        await scene.AskBusAsync(party, "GetConnectionCredentials", party.Name);
        await scene.SendAsync(party, ToBus("Get", Party.Bus, "Nonsense") with { Interface = $"{Party.Bus}.Properties" });
        await scene.SendAsync(
            party,
            ToBus("Set", Party.Bus, "Features", Variant.CreateVariant(1)) with
            {
                Interface = $"{Party.Bus}.Properties",
            }
        );
    }

    private static async Task EavesdropperAsync(Scene scene)
    {
        Party[] parties = [await scene.JoinAsync(), await scene.JoinAsync(), await scene.JoinAsync()];
        await scene.AskBusAsync(parties[1], "RequestName", Name, 0u);
        await scene.AskBusAsync(parties[2], "AddMatch", "eavesdrop='true',interface='org.example.Face'");
        await scene.AskBusAsync(parties[2], "AddMatch", "eavesdrop='true',member='NameHasOwner'");
        await scene.AskBusAsync(parties[2], "AddMatch", "eavesdrop='true',arg0='done'");
        await scene.SendAsync(parties[0], Call(Name), Call(Missing), ToBus("NameHasOwner", Name), Signal("/a") with { Destination = Name });
        await scene.AnswerOldestAsync(parties[1]);
    }

    private static async Task LeavingOwnerAsync(Scene scene)
    {
        Party watcher = await scene.JoinAsync();
        await scene.AskBusAsync(watcher, "AddMatch", OwnerChanges);
        Party owner = await scene.JoinAsync();
        await scene.SendAsync(owner, ToBus("RequestName", Name, 0u), ToBus("RequestName", $"{Name}2", 0u));
        await scene.SendAsync(watcher, ToBus("RequestName", Name, 0u), Call(Name), Call(Name));
        await scene.LeaveAsync(owner);
    }

    private static async Task MonitorAsync(Scene scene)
    {
        Party watcher = await scene.JoinAsync();
        Party monitor = await scene.JoinAsync();
        await scene.AskBusAsync(watcher, "AddMatch", OwnerChanges);
        await scene.AskBusAsync(monitor, "RequestName", Name, 0u);
        await scene.SendAsync(watcher, Call(Name));
        DBusMessage become = ToBus("BecomeMonitor") with { Interface = $"{Party.Bus}.Monitoring" };
        await scene.SendAsync(
            monitor,
            become.WithBody(Variant.CreateArray("nonsense"), 0u),
            become.WithBody(Variant.CreateArray<string>(), 1u)
        );

        // The scene's next question is a message from a monitor, for which the bus drops it.
        await scene.SendAsync(monitor, become.WithBody(Variant.CreateArray("member='None'"), 0u));
    }

    private static async Task TooManyCallsAsync(Scene scene)
    {
        Party caller = await scene.JoinAsync();
        Party callee = await scene.JoinAsync();
        await scene.SendAsync(caller, [.. Enumerable.Repeat(Call(callee.Name), 130)]);
        await scene.SendAsync(
            caller,
            Call(callee.Name) with
            {
                Flags = DBusMessageFlags.NoReplyExpected,
            },
            Call(Missing),
            Call(caller.Name)
        );
        await scene.AnswerOldestAsync(callee);
        await scene.SendAsync(caller, Call(callee.Name), Call(callee.Name));
    }

    private static async Task TooManyAsync(Scene scene, Func<int, DBusMessage> request) =>
        await scene.SendAsync(await scene.JoinAsync(), [.. Enumerable.Range(0, 514).Select(request)]);

    private static async Task TooManyDescriptorsAsync(Scene scene)
    {
        Party[] parties = [await scene.JoinAsync(), await scene.JoinAsync()];
        SafeHandle[] files = [.. Enumerable.Range(0, 17).Select(_ => TextFiles.Open("text"))];
        await scene.SendAsync(parties[0], Call(parties[1].Name, [.. files.Skip(1).Select(Variant.CreateHandle)]));
        await scene.SendAsync(parties[0], Call(parties[1].Name, [.. files.Select(Variant.CreateHandle)]));
        Array.ForEach(files, file => file.Dispose());
    }

    private static async Task TooLargeAsync(Scene scene) =>
        await scene.SendAsync(await scene.JoinAsync(), Signal("/a", new byte[32 << 20]));
}
