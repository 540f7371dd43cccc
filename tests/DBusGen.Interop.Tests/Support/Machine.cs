using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.NetworkInformation;

namespace DBusGen.Interop.Tests.Support;

/// <summary>What some tests need and some machines lack.</summary>
[Flags]
public enum Needs
{
    Root = 1,
    MountNamespace = 2,
    UserNamespace = 4,
    IPv6 = 8,
    Broker = Root | MountNamespace,
}

internal static class Machine
{
    /// <summary>The user that a process believes it is, inside <see cref="InUserNamespace"/>.</summary>
    public const uint MappedUserId = 4242;

    private static readonly Lazy<bool> HasMountNamespaces = new(() => Ask("unshare", "--mount", "true") is not null);
    private static readonly Lazy<bool> HasUserNamespaces = new(() => Ask("unshare", InUserNamespace("id", "-u")) == $"{MappedUserId}");

    public static uint UserId { get; } = uint.Parse(Ask("id", "-u")!, CultureInfo.InvariantCulture);

    public static uint GroupId { get; } = uint.Parse(Ask("id", "-g")!, CultureInfo.InvariantCulture);

    /// <summary>The arguments with which <c>unshare</c> runs a command in a user namespace.</summary>
    public static string[] InUserNamespace(params string[] command) => ["--user", $"--map-user={MappedUserId}", .. command];

    /// <summary>Why a test with these needs cannot run here, or null if it can.</summary>
    public static string? FindLack(Needs needs) =>
        needs.HasFlag(Needs.Root) && UserId != 0 ? "This needs root."
        : needs.HasFlag(Needs.MountNamespace) && !HasMountNamespaces.Value ? "This needs mount namespaces."
        : needs.HasFlag(Needs.UserNamespace) && !HasUserNamespaces.Value ? "This needs user namespaces."
        : needs.HasFlag(Needs.IPv6) && !HasIPv6Loopback() ? "This needs the IPv6 loopback address."
        : null;

    private static bool HasIPv6Loopback() =>
        IPGlobalProperties.GetIPGlobalProperties().GetUnicastAddresses().Any(unicast => unicast.Address.Equals(IPAddress.IPv6Loopback));

    private static string? Ask(string file, params string[] arguments)
    {
        using Process process = Process.Start(
            new ProcessStartInfo(file, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output.Trim() : null;
    }
}
