using System.Security;

namespace DBusGen.Testing;

internal static class BusConfiguration
{
    // Those of a session bus, except that a message may carry all the descriptors that the kernel allows.
    private const string SessionLimits = """
        <limit name="max_message_size">1000000000</limit>
        <limit name="max_message_unix_fds">253</limit>
        <limit name="max_incoming_bytes">1000000000</limit>
        <limit name="max_outgoing_bytes">1000000000</limit>
        <limit name="max_incoming_unix_fds">250000</limit>
        <limit name="max_outgoing_unix_fds">250000</limit>
        <limit name="max_connections_per_user">100000</limit>
        <limit name="max_completed_connections">100000</limit>
        <limit name="max_names_per_connection">50000</limit>
        <limit name="max_match_rules_per_connection">50000</limit>
        <limit name="max_replies_per_connection">50000</limit>
        """;

    public static string Write(string listenAddress, PrivateBusOptions options)
    {
        string services = options.ServiceDirectory is { } folder
            ? $"<servicedir>{SecurityElement.Escape(Path.GetFullPath(folder))}</servicedir>"
            : "";

        // The system bus's configuration sets no limit, so it has the daemon's own.
        string limits = options.SystemBusLimits ? "" : SessionLimits;
        return $"""
            <busconfig>
              <type>session</type>
              <listen>{SecurityElement.Escape(listenAddress)}</listen>
              {services}
              <policy context="default">
                <allow send_destination="*" eavesdrop="true"/>
                <allow eavesdrop="true"/>
                <allow own="*"/>
              </policy>
              {limits}
              {options.ExtraConfiguration}
            </busconfig>
            """;
    }
}
