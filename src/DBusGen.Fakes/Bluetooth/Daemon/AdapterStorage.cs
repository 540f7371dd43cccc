namespace DBusGen.Fakes.BlueZWire;

/// <summary>What BlueZ keeps on disk for an adapter, and so has again after a restart. The keys are with the <see cref="Station"/>.</summary>
internal sealed class AdapterStorage
{
    public Dictionary<string, Variant> Settings { get; set; } = [];

    /// <summary>The lasting properties of each device that has been connected to or paired.</summary>
    public Dictionary<Station, Dictionary<string, Variant>> Devices { get; } = [];

    public bool IsBlocked { get; set; }

    public bool HasLowEnergy { get; set; } = true;
}
