namespace DBusGen.Fakes.BlueZWire;

/// <summary>What one end of a pairing can show and ask. The names are those that an agent registers with.</summary>
internal enum IoCapability
{
    NoInputNoOutput,
    DisplayOnly,
    DisplayYesNo,
    KeyboardOnly,
    KeyboardDisplay,
}

/// <summary>One end of a pairing. It is called under the gate, and no question throws.</summary>
internal interface IPairingSide
{
    /// <summary>The code that this end insists on, if any.</summary>
    uint? Code { get; }

    IoCapability GetCapability(IPairingSide other);

    /// <summary>Asks whether the other end may pair without a code.</summary>
    Task<bool> AuthorizeAsync();

    Task<bool> ConfirmAsync(uint code);

    /// <summary>Asks for the code, and gives null for a refusal.</summary>
    Task<uint?> AskAsync();

    void Show(uint code);

    /// <summary>Ends what is still being shown or asked.</summary>
    void Withdraw();
}
