namespace DBusGen.Testing.Memory;

/// <summary>What a tap does with a message, besides recording it.</summary>
internal enum TapAction
{
    Pass,
    Hold,
    Drop,
}
