using Sections = System.Collections.Generic.Dictionary<string, System.Collections.Generic.Dictionary<string, DBusGen.Variant>>;
using Values = System.Collections.Generic.Dictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.NetworkWire;

/// <summary>Answers clients' calls, for one run. Each is answered before what follows from it happens.</summary>
internal sealed class Methods(Machine machine, ObjectTree tree)
{
    private const string Settings = "a{sa{sv}}";
    private const string Control = "network-control";
    private const string Modify = "settings.modify.system";
    private const string Rollback = "checkpoint-rollback";

    private static readonly string[] Actions =
    [
        Control,
        Modify,
        Rollback,
        "wifi.scan",
        "enable-disable-wifi",
        "wifi.share.open",
        "wifi.share.protected",
    ];

    private readonly Checkpoints _checkpoints = new(machine, tree);

    public void Attach(BusInterface part, string shortInterface, ObjectPath path)
    {
        switch (shortInterface)
        {
            case "":
                AttachManager(part);
                break;
            case "Device":
                part.Methods["Reapply"] = new(Guard(call => Reapply(call, FindDevice(path)), Control), Settings, "t", "u");
                part.Methods["Disconnect"] = new(Guard(call => Disconnect(call, FindDevice(path)), Control));
                break;
            case "Device.Wireless":
                part.Methods["RequestScan"] = new(Guard(call => Scan(call, FindDevice(path)), "wifi.scan"), "a{sv}");
                break;
            case "Settings.Connection":
                AttachProfile(part, FindProfile(path));
                break;
        }
    }

    private static void Reapply(Call call, Device device)
    {
        Link link = device.Link ?? throw Machine.Error("Device.NotActive", "Device is not activated");
        link.Applied = link.Profile.Settings;
        call.Reply();
    }

    private static void Scan(Call call, Device device)
    {
        if (device.State == Device.Unavailable)
        {
            throw Machine.Error("Device.NotAllowed", "Scanning not allowed while unavailable");
        }

        device.LastScan++;
        call.Reply();
    }

    private void AttachManager(BusInterface part)
    {
        part.Methods["ActivateConnection"] = new(Guard(Activate, Control), "o", "o", "o") { Results = ["o"] };
        part.Methods["AddAndActivateConnection2"] = new(Guard(AddAndActivate, Control, Modify), Settings, "o", "o", "a{sv}")
        {
            Results = ["o", "o", "a{sv}"],
        };
        part.Methods["DeactivateConnection"] = new(Guard(Deactivate, Control), "o");
        part.Methods["GetPermissions"] = new(ListPermissions) { Results = ["a{ss}"] };
        part.Methods["CheckpointCreate"] = new(Guard(_checkpoints.Create, Rollback), "ao", "u", "u") { Results = ["o"] };
        part.Methods["CheckpointDestroy"] = new(Guard(_checkpoints.Destroy, Rollback), "o");
        part.Methods["CheckpointRollback"] = new(Guard(_checkpoints.RollBack, Rollback), "o") { Results = ["a{su}"] };
        part.Setters["WirelessEnabled"] = isOn => machine.Change(() => machine.IsWifiEnabled = isOn.GetBoolean());
        part.FindRefusal = (_, _) => FindRefusal("enable-disable-wifi");
    }

    private void AttachProfile(BusInterface part, Profile profile)
    {
        part.Methods["GetSettings"] = new(call => call.Reply(Variant.Create(profile.WithoutSecrets()))) { Results = [Settings] };
        part.Methods["GetSecrets"] = new(Guard(GiveSecrets, Modify), "s") { Results = [Settings] };
        part.Methods["Update2"] = new(Guard(Update, Modify), Settings, "u", "a{sv}") { Results = ["a{sv}"] };
        part.Methods["Delete"] = new(Guard(Delete, Modify));

        void GiveSecrets(Call call)
        {
            Values secrets = profile.Settings.ReadText(Profile.Security, "psk") is { } password ? new() { ["psk"] = password } : [];
            call.Reply(Variant.Create(new Sections { [Profile.Security] = secrets }));
        }

        void Update(Call call)
        {
            const uint ToDisk = 1;
            if (call.Arguments[0].Get<Sections>() is { Count: > 0 } given)
            {
                profile.Settings = Profile.Accept(given, profile.Settings);
            }

            profile.IsOnDisk = (call.Arguments[1].GetUInt32() & ToDisk) != 0;
            profile.IsVolatile = false;
            machine.Publisher?.Publish();
            call.Reply(Variant.Create(new Values()));
        }

        void Delete(Call call)
        {
            machine.Delete(profile);
            machine.Publisher?.Publish();
            call.Reply();
        }
    }

    private Action<Call> Guard(Action<Call> handle, params string[] actions) =>
        call => machine.Change(() => (FindRefusal(actions) is { } refusal ? throw refusal : handle)(call));

    /// <summary>Like most of NetworkManager's, it does not name the action.</summary>
    private DBusException? FindRefusal(params string[] actions) =>
        actions.Any(action => machine.DeniedActions.Contains($"{Machine.Name}.{action}"))
            ? Machine.Error("PermissionDenied", "Insufficient privileges")
            : null;

    private void ListPermissions(Call call) =>
        call.Reply(
            Variant.CreateDictionary(
                Actions.ToDictionary(action => $"{Machine.Name}.{action}", action => FindRefusal(action) is null ? "yes" : "no")
            )
        );

    private Device FindDevice(ObjectPath path) =>
        machine.Devices.Find(device => device.Path == path) ?? throw Machine.Error("UnknownDevice", "Device not found");

    private Profile FindProfile(ObjectPath path) =>
        machine.Profiles.Find(profile => profile.Path == path)
        ?? throw Machine.Error("UnknownConnection", "Connection could not be found.");

    private void Activate(Call call)
    {
        Profile profile = FindProfile(call.Arguments[0].GetObjectPath());
        ObjectPath wanted = call.Arguments[1].GetObjectPath();
        Device device = machine.Devices.Find(device =>
            profile.Fits(device) && device.State != Device.Unavailable && (wanted == ObjectPath.Root || wanted == device.Path)
        ) ?? throw Machine.Error("UnknownDevice", "No suitable device found for this connection.");
        call.Reply(machine.Activate(profile, device).Path);
    }

    private void AddAndActivate(Call call)
    {
        Sections settings = call.Arguments[0].Get<Sections>();
        string share = settings.ContainsKey(Profile.Security) ? "wifi.share.protected" : "wifi.share.open";
        if (settings.ReadText("ipv4", "method") == "shared" && FindRefusal(share) is { } refusal)
        {
            throw refusal;
        }

        Device device = FindDevice(call.Arguments[1].GetObjectPath());
        Variant persist = call.Arguments[3].Get<Values>().GetValueOrDefault("persist", "disk");
        Profile profile = machine.AddProfile(settings);
        profile.IsOnDisk = persist == "disk";
        profile.IsVolatile = persist == "volatile";
        call.Reply(profile.Path, machine.Activate(profile, device).Path, Variant.Create(new Values()));
    }

    private void Deactivate(Call call)
    {
        ObjectPath active = call.Arguments[0].GetObjectPath();
        Disconnect(
            call,
            machine.Devices.Find(device => device.Link?.Path == active)
                ?? throw Machine.Error("ConnectionNotActive", "The connection was not active.")
        );
    }

    private void Disconnect(Call call, Device device)
    {
        if (device.Link is null)
        {
            throw Machine.Error("Device.NotActive", "This device is not active");
        }

        call.Reply();
        device.StaysDown = true;
        machine.Deactivate(device, Machine.UserRequested);
    }
}
