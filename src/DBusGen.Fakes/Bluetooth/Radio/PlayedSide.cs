using System.Globalization;

namespace DBusGen.Fakes.BlueZWire;

/// <summary>The end of a pairing that the test plays. It uses its code in whichever way the other end can.</summary>
internal sealed record PlayedSide(uint? Code, bool Accepts) : IPairingSide
{
    public static uint? ParseCode(string? code, string parameter) =>
        code switch
        {
            null => null,
            { Length: 6 } when code.All(char.IsAsciiDigit) => uint.Parse(code, CultureInfo.InvariantCulture),
            _ => throw new ArgumentException($"'{code}' is not a code for pairing, which has six digits.", parameter),
        };

    public IoCapability GetCapability(IPairingSide other) =>
        Code is null
            ? IoCapability.NoInputNoOutput
            : other.GetCapability(this) switch
            {
                IoCapability.DisplayOnly => IoCapability.KeyboardOnly,
                IoCapability.DisplayYesNo => IoCapability.DisplayYesNo,
                _ => IoCapability.DisplayOnly,
            };

    public Task<bool> AuthorizeAsync() => Task.FromResult(Accepts);

    public Task<bool> ConfirmAsync(uint code) => Task.FromResult(code == Code);

    public Task<uint?> AskAsync() => Task.FromResult(Code);

    // The test knows the code, so there is nothing to show or to take away.
    public void Show(uint code) { }

    public void Withdraw() { }
}
