using System.Text;

namespace DBusGen.Fuzz;

/// <summary>
/// A parser under test. For any input it must refuse in its documented way, or accept something that survives being written and read again.
/// </summary>
public sealed record FuzzTarget(Action<byte[]> Run, IReadOnlyList<byte[]> Seeds)
{
    public static IReadOnlyDictionary<string, FuzzTarget> All { get; } =
        new Dictionary<string, FuzzTarget>
        {
            ["message"] = new(MessageTarget.Run, MessageTarget.CreateSeeds()),
            ["signature"] = OfText(TextTargets.Signature, "a{sv}", "(ii)aa(s(yv))h"),
            ["address"] = OfText(TextTargets.Address, "unix:path=/a%20b,guid=00;tcp:host=localhost,port=1"),
            ["match"] = OfText(TextTargets.MatchRule, @"type='signal',path='/a',arg0=''\''',arg3path='/b/',sender=a.b"),
            ["auth"] = OfText(
                TextTargets.Auth,
                "AUTH\nAUTH EXTERNAL\nDATA\nNEGOTIATE_UNIX_FD\nBEGIN",
                "AUTH DBUS_COOKIE_SHA1 30\nDATA 612062\nCANCEL\nAUTH ANONYMOUS 00",
                "REJECTED DBUS_COOKIE_SHA1\nDATA 6120312062\nREJECTED ANONYMOUS\nOK 0123456789abcdef0123456789abcdef\nAGREE_UNIX_FD"
            ),
            ["xml"] = new(XmlTarget.Run, [Encoding.UTF8.GetBytes(XmlTarget.Seed)]),
            ["argument"] = OfText(ArgumentTarget.Run, ArgumentTarget.Seeds),
            ["bus"] = new(BusTarget.Run, BusTarget.CreateSeeds()),
        };

    internal static void Require(bool condition, string claim)
    {
        if (!condition)
        {
            throw new InvalidOperationException($"It is not true that {claim}.");
        }
    }

    private static FuzzTarget OfText(Action<string> run, params string[] seeds) =>
        new(bytes => run(Encoding.UTF8.GetString(bytes)), Array.ConvertAll(seeds, Encoding.UTF8.GetBytes));
}
