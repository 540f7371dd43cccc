namespace DBusGen.NetworkManager;

/// <summary>A profile's settings as NetworkManager has them. Whatever is not touched goes back as it came.</summary>
internal sealed class ProfileSettings
{
    public const string WifiSection = "802-11-wireless";
    public const string SecuritySection = "802-11-wireless-security";

    public ProfileSettings(Sections sections)
    {
        Sections = sections;
        IP("ipv4").DropOldForms();
        IP("ipv6").DropOldForms();
    }

    public Sections Sections { get; }

    public bool IsClient => Find(WifiSection).ReadText("mode") is null or "infrastructure";

    /// <summary>When it was last active, in seconds since 1970.</summary>
    public ulong LastUsed => Find("connection").ReadLongNumber("timestamp");

    public Values? Find(string section) => Sections.GetValueOrDefault(section);

    public ProfileSettings Copy() => new(Sections.ToDictionary(section => section.Key, section => new Values(section.Value)));

    public NetworkProfile Describe(ObjectPath path)
    {
        Values? general = Find("connection");
        return new NetworkProfile
        {
            Id = Guid.TryParse(general.ReadText("uuid"), out Guid id) ? id : Guid.Empty,
            Name = general.ReadText("id") ?? "",
            Path = path,
            Kind = NetworkKinds.FromProfileType(general.ReadText("type")),
            DeviceName = general.ReadText("interface-name"),
            Ssid = Find(WifiSection).ReadBytes("ssid") is { Length: > 0 } ssid ? new Ssid(ssid) : null,
            AutoConnect = general?.ContainsKey("autoconnect") != true || general.ReadFlag("autoconnect"),
            IPv4 = IP("ipv4").Read(),
            IPv6 = IP("ipv6").Read(),
        };
    }

    public void Apply(ProfileEdit edit)
    {
        if (edit.Name is { } name)
        {
            ArgumentException.ThrowIfNullOrEmpty(name, nameof(edit));
            Sections["connection"]["id"] = name;
        }

        if (edit.AutoConnect is { } autoConnect)
        {
            Sections["connection"]["autoconnect"] = autoConnect;
        }

        Write("ipv4", edit.IPv4);
        Write("ipv6", edit.IPv6);
    }

    private void Write(string section, IPSettings? settings)
    {
        if (settings is not null)
        {
            Sections.TryAdd(section, new() { ["method"] = "auto" });
            IP(section).Write(settings);
        }
    }

    private IPSection IP(string section) => new(Find(section) ?? [], section == "ipv6");
}
