namespace DBusGen.Bluetooth;

/// <summary>One interface of one of BlueZ's objects, with some or all of its properties. Most of those are optional.</summary>
internal sealed record BlueZObject(ObjectPath Path, string Interface, Dictionary<string, Variant> Values)
{
    public string? GetText(string name) => Values.GetValueOrDefault(name).TryGet<string>(out var text) ? text : null;

    public string[] GetTexts(string name) => Values.GetValueOrDefault(name).TryGet<string[]>(out var texts) ? texts : [];

    public bool? GetFlag(string name) => Values.GetValueOrDefault(name).TryGet<bool>(out bool flag) ? flag : null;

    public short? GetInt16(string name) => Values.GetValueOrDefault(name).TryGet<short>(out short number) ? number : null;

    public ushort? GetUInt16(string name) => Values.GetValueOrDefault(name).TryGet<ushort>(out ushort number) ? number : null;

    public byte[]? GetBytes(string name) => Values.GetValueOrDefault(name).TryGet<byte[]>(out var bytes) ? bytes : null;

    public BluetoothUuid GetUuid() => BluetoothUuid.Parse(GetText("UUID") ?? "");
}
