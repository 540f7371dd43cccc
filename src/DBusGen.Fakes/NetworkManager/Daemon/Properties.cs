using System.Net;
using DBusGen.NetworkManager;
using Sections = System.Collections.Generic.Dictionary<string, System.Collections.Generic.Dictionary<string, DBusGen.Variant>>;
using Values = System.Collections.Generic.Dictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.NetworkWire;

/// <summary>Describes the machine as NetworkManager's objects. An interface is named by what follows the daemon's name.</summary>
internal static class Properties
{
    public static IEnumerable<Part> List(Machine machine) =>
        [
            .. machine.Profiles.Select(Describe),
            .. machine.Devices.SelectMany(device => DescribeDevice(machine, device)),
            DescribeManager(machine),
        ];

    private static Part Describe(Profile profile) =>
        new(profile.Path, "Settings.Connection", new() { ["Flags"] = (profile.IsOnDisk ? 0u : 1u) | (profile.IsVolatile ? 4u : 0u) });

    private static Part DescribeManager(Machine machine)
    {
        Link? primary = machine.Devices.Find(device => device is { State: Device.Activated, Link.Profile.IsHotspot: false })?.Link;
        NetworkingState state = machine switch
        {
            { Connectivity: Connectivity.Full } when primary is not null => NetworkingState.ConnectedGlobal,
            _ when primary is not null => NetworkingState.ConnectedSite,
            _ when machine.Devices.Exists(device => device.State == Device.Activated) => NetworkingState.ConnectedLocal,
            _ when machine.Devices.Exists(device => device.Link is not null) => NetworkingState.Connecting,
            _ => NetworkingState.Disconnected,
        };
        Values values = new()
        {
            ["Version"] = "1.52.0",
            ["State"] = (uint)state,
            ["Connectivity"] = (uint)(primary is null ? Connectivity.None : machine.Connectivity),
            ["WirelessEnabled"] = machine.IsWifiEnabled,
            ["WirelessHardwareEnabled"] = true,
            ["PrimaryConnection"] = primary?.Path ?? ObjectPath.Root,
        };
        return new(Machine.Root, "", values);
    }

    private static IEnumerable<Part> DescribeDevice(Machine machine, Device device)
    {
        ObjectPath v4 = $"{Machine.Root}/IP4Config/{device.Number}";
        ObjectPath v6 = $"{Machine.Root}/IP6Config/{device.Number}";
        yield return new(v4, "IP4Config", DescribeAddresses(device, "ipv4"));
        yield return new(v6, "IP6Config", DescribeAddresses(device, "ipv6"));
        if (device.Link is { } link)
        {
            yield return new(
                link.Path,
                "Connection.Active",
                new()
                {
                    ["Connection"] = link.Profile.Path,
                    ["Id"] = link.Profile.Name,
                    ["Uuid"] = link.Profile.Settings["connection"]["uuid"],
                    ["State"] = link.State,
                    ["Devices"] = Variant.CreateArray(device.Path),
                }
            );
        }

        FakeWifiNetwork[] heard = device is { IsWifi: true, State: > Device.Unavailable }
            ? [.. machine.Networks.Where(network => network.IsInRange)]
            : [];
        foreach (FakeWifiNetwork network in heard)
        {
            yield return new(GetPath(network), "AccessPoint", DescribeAccessPoint(network));
        }

        yield return new(
            device.Path,
            "Device",
            new()
            {
                ["Interface"] = device.Name,
                ["DeviceType"] = device.IsWifi ? 2u : 1u,
                ["State"] = device.State,
                ["HwAddress"] = $"02:00:00:00:00:{(byte)device.Number:X2}",
                ["Real"] = true,
                ["ActiveConnection"] = device.Link?.Path ?? ObjectPath.Root,
                ["Ip4Config"] = v4,
                ["Ip6Config"] = v6,
            }
        );
        if (device.IsWifi)
        {
            yield return new(
                device.Path,
                "Device.Wireless",
                new()
                {
                    ["AccessPoints"] = Variant.Create(Array.ConvertAll(heard, GetPath)),
                    ["ActiveAccessPoint"] = device.Link?.Network is { } joined ? GetPath(joined) : ObjectPath.Root,
                    ["LastScan"] = device.LastScan,
                }
            );
        }

        ObjectPath GetPath(FakeWifiNetwork network) => $"{Machine.Root}/AccessPoint/{device.Number}_{network.Number}";
    }

    private static Values DescribeAccessPoint(FakeWifiNetwork network) =>
        new()
        {
            ["Ssid"] = network.IsHidden ? [] : network.Ssid.Bytes.ToArray(),
            ["Strength"] = (byte)network.Strength,
            ["Frequency"] = 2437u,
            ["HwAddress"] = $"02:00:00:00:01:{(byte)network.Number:X2}",
            ["Flags"] = network.Security == WifiSecurity.Open ? 0u : 1u,
            ["WpaFlags"] = 0u,
            ["RsnFlags"] = network.Security switch
            {
                WifiSecurity.Wpa2 => 0x188u,
                WifiSecurity.Enterprise => 0x288u,
                WifiSecurity.Wpa3 => 0x488u,
                WifiSecurity.EnhancedOpen => 0x888u,
                _ => 0u,
            },
        };

    /// <summary>DHCP gives addresses from a range that is set aside for examples. No router offers IPv6.</summary>
    private static Values DescribeAddresses(Device device, string family)
    {
        const string Router = "192.0.2.1";

        // On the way up, the device's state changes before its connection's, and on the way down too. The addresses last through both.
        Sections applied = device.Link is { } link && (device.State == Device.Activated || link.State == Link.Up) ? link.Applied : [];
        string? method = family == "ipv4" ? applied.ReadText(family, "method") : null;
        Values[] given = method switch
        {
            "auto" => [new() { ["address"] = $"192.0.2.{50 + (device.Number % 200)}", ["prefix"] = 24u }],
            "shared" => [new() { ["address"] = "10.42.0.1", ["prefix"] = 24u }],
            _ => [],
        };
        Values values = new()
        {
            ["AddressData"] = Variant.Create<Values[]>([.. applied.ReadEntries(family, "address-data") ?? [], .. given]),
            ["Gateway"] = applied.ReadText(family, "gateway") ?? (method == "auto" ? Router : ""),
        };
        if (family == "ipv6")
        {
            values["Nameservers"] = Variant.Create(applied.ReadByteLists(family, "dns") ?? []);
            return values;
        }

        IEnumerable<string> servers = (applied.ReadNumbers(family, "dns") ?? []).Select(server =>
            new IPAddress(BitConverter.GetBytes(server)).ToString()
        );
        values["NameserverData"] = Variant.Create<Values[]>([
            .. servers.Concat(method == "auto" ? [Router] : []).Select(server => new Values { ["address"] = server }),
        ]);
        return values;
    }

    internal sealed record Part(ObjectPath Path, string Interface, Values Values);
}
