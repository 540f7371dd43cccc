namespace DBusGen.Interop.Tests.Mirrors;

/// <summary>Every type but the descriptor, with values that differ in the other byte order.</summary>
[DBusStruct]
internal sealed record Sample(
    byte Y,
    bool B,
    short N,
    ushort Q,
    int I,
    uint U,
    long X,
    ulong T,
    double D,
    string S,
    ObjectPath O,
    Signature G,
    byte[] Bytes,
    long[] Empty,
    (byte, double)[] Structs,
    Dictionary<string, Variant> Options,
    Dictionary<ushort, string[]> Lists,
    Variant Nested
)
{
    public static Sample Agreed { get; } =
        new(
            0xFE,
            true,
            -0x1234,
            0xFEDC,
            -0x12345678,
            0xFEDCBA98,
            -0x123456789ABCDEF0,
            0xFEDCBA9876543210,
            -1.5e300,
            "gr\u00fc\u00df \U0001F68C",
            "/a/b_1",
            new Signature("a{sv}(ii)"),
            [0, 1, 255],
            [],
            [(1, 0.25), (2, -8.0)],
            new()
            {
                ["empty"] = Variant.CreateArray<ulong>(),
                ["numbers"] = Variant.CreateArray(1, -2),
                ["pair"] = Variant.CreateStruct("x", (ushort)258),
            },
            new() { [513] = ["", "z"] },
            Variant.CreateVariant((short)-2)
        );
}
