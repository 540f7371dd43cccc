using CsCheck;

namespace DBusGen.Interop.Tests.Tools;

public sealed class PathEscapingTests
{
    // Prints each line of its input as libsystemd encodes it, and then as it decodes it. All are in hexadecimal.
    private const string AskLibsystemd = """
        import ctypes, sys
        systemd = ctypes.CDLL("libsystemd.so.0")
        for line in sys.argv[1:]:
            text, element = (bytes.fromhex(part) for part in line.split(":"))
            path, name = ctypes.c_char_p(), ctypes.c_char_p()
            assert systemd.sd_bus_path_encode(b"/unit", text, ctypes.byref(path)) >= 0
            assert systemd.sd_bus_path_decode(b"/unit/" + element, b"/unit", ctypes.byref(name)) > 0
            print(path.value.decode(), name.value.hex().upper())
        """;

    [Fact]
    public async Task BothWaysAgreeWithLibsystemd()
    {
        Gen<string> texts = Gen.String[Gen.Char["aZ09_-./@ \\\u00e9\u4e16"], 0, 8];
        Gen<string> elements = Gen.String[Gen.Char["_2345aFz"], 1, 7];
        (string Text, string Element)[] cases =
        [
            ("", "_"),
            ("dbus.service", "dbus_2eservice"),
            ("1\U0001F600", "_c3_a9"),
            .. Gen.Select(texts, elements).Array[500].Single(),
        ];
        cases = [.. cases.Where(item => !new ObjectPath($"/{item.Element}").UnescapedName.Contains('\uFFFD'))];

        string answers = await ChildProgram.RunAsync(
            null,
            Python.Program,
            ["-c", AskLibsystemd, .. cases.Select(item => $"{Hex(item.Text)}:{Hex(item.Element)}")]
        );

        ObjectPath units = "/unit";
        Assert.Equal(
            answers.Split('\n', StringSplitOptions.RemoveEmptyEntries),
            cases.Select(item => $"{units.AppendEscaped(item.Text)} {Hex(units.Append(item.Element).UnescapedName)}")
        );
        Assert.All(cases, item => Assert.Equal(item.Text, units.AppendEscaped(item.Text).UnescapedName));
    }

    private static string Hex(string text) => Convert.ToHexString(System.Text.Encoding.UTF8.GetBytes(text));
}
