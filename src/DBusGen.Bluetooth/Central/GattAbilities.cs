namespace DBusGen.Bluetooth;

/// <summary>What a characteristic says that it can do.</summary>
[Flags]
public enum GattAbilities
{
    /// <summary>None of these.</summary>
    None = 0,

    /// <summary>It can be read.</summary>
    Read = 1,

    /// <summary>It can be written, and answers.</summary>
    Write = 2,

    /// <summary>It can be written without an answer.</summary>
    WriteWithoutResponse = 4,

    /// <summary>It sends its values.</summary>
    Notify = 8,

    /// <summary>It sends its values, and waits for each to be confirmed.</summary>
    Indicate = 16,
}
