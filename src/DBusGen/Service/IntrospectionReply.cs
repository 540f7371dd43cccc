using System.Text;

namespace DBusGen;

/// <summary>Puts together an object's introspection data from the text that the generator prepared.</summary>
internal static class IntrospectionReply
{
    private static ReadOnlySpan<byte> Start =>
        """
        <!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
         "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
        <node>
          <interface name="org.freedesktop.DBus.Peer">
            <method name="Ping"/>
            <method name="GetMachineId">
              <arg name="machine_uuid" type="s" direction="out"/>
            </method>
          </interface>
          <interface name="org.freedesktop.DBus.Introspectable">
            <method name="Introspect">
              <arg name="xml_data" type="s" direction="out"/>
            </method>
          </interface>

        """u8;

    private static ReadOnlySpan<byte> Properties =>
        """
          <interface name="org.freedesktop.DBus.Properties">
            <method name="Get">
              <arg name="interface_name" type="s" direction="in"/>
              <arg name="property_name" type="s" direction="in"/>
              <arg name="value" type="v" direction="out"/>
            </method>
            <method name="GetAll">
              <arg name="interface_name" type="s" direction="in"/>
              <arg name="properties" type="a{sv}" direction="out"/>
            </method>
            <method name="Set">
              <arg name="interface_name" type="s" direction="in"/>
              <arg name="property_name" type="s" direction="in"/>
              <arg name="value" type="v" direction="in"/>
            </method>
            <signal name="PropertiesChanged">
              <arg name="interface_name" type="s"/>
              <arg name="changed_properties" type="a{sv}"/>
              <arg name="invalidated_properties" type="as"/>
            </signal>
          </interface>

        """u8;

    private static ReadOnlySpan<byte> ObjectManager =>
        """
          <interface name="org.freedesktop.DBus.ObjectManager">
            <method name="GetManagedObjects">
              <arg name="objects" type="a{oa{sa{sv}}}" direction="out"/>
            </method>
            <signal name="InterfacesAdded">
              <arg name="object_path" type="o"/>
              <arg name="interfaces_and_properties" type="a{sa{sv}}"/>
            </signal>
            <signal name="InterfacesRemoved">
              <arg name="object_path" type="o"/>
              <arg name="interfaces" type="as"/>
            </signal>
          </interface>

        """u8;

    public static string Write(Registration[] registrations, bool isManager, HashSet<string> children)
    {
        var xml = new StringBuilder(Encoding.UTF8.GetString(Start));
        xml.Append(Encoding.UTF8.GetString(registrations.Length > 0 || isManager ? Properties : default));
        xml.Append(Encoding.UTF8.GetString(isManager ? ObjectManager : default));
        foreach (Registration registration in registrations)
        {
            Array.ForEach(registration.Stub.Introspection, text => xml.Append(text));
        }

        // Path elements need no escaping.
        foreach (string child in children)
        {
            xml.Append("  <node name=\"").Append(child).Append("\"/>\n");
        }

        return xml.Append("</node>\n").ToString();
    }
}
