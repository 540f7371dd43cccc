using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary><c>org.freedesktop.DBus.Peer</c>, which every connection answers on every path.</summary>
internal static class PeerInterface
{
    private static readonly MethodDescriptor Ping = new(StandardNames.Peer, "Ping", "", "");
    private static readonly MethodDescriptor GetMachineId = new(StandardNames.Peer, "GetMachineId", "", "s");

    public static bool TryAnswer(IncomingCall call)
    {
        if (call.TryBind(Ping))
        {
            call.Return();
            return true;
        }

        if (call.TryBind(GetMachineId))
        {
            string machineId = FindMachineId() ?? throw new DBusException(DBusErrors.Failed, "This machine has no machine id.");
            call.Return(machineId, static (writer, id) => writer.WriteString(id));
            return true;
        }

        return false;
    }

    public static string? FindMachineId()
    {
        foreach (string file in (ReadOnlySpan<string>)["/etc/machine-id", "/var/lib/dbus/machine-id"])
        {
            if (File.Exists(file) && System.Text.Encoding.UTF8.GetString(File.ReadAllBytes(file)).Trim() is var id && AuthText.IsGuid(id))
            {
                return id;
            }
        }

        return null;
    }
}
