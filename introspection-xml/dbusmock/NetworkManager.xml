<?xml version='1.0' encoding='utf8'?>
<node name="/org/freedesktop/NetworkManager">
  <interface name="org.freedesktop.DBus.Introspectable">
    <method name="Introspect">
      <arg direction="out" type="s" />
    </method>
  </interface>
  <interface name="org.freedesktop.DBus.Properties">
    <method name="Get">
      <arg direction="in" type="s" name="interface_name" />
      <arg direction="in" type="s" name="property_name" />
      <arg direction="out" type="v" />
    </method>
    <method name="GetAll">
      <arg direction="in" type="s" name="interface_name" />
      <arg direction="out" type="a{sv}" />
    </method>
    <method name="Set">
      <arg direction="in" type="s" name="interface_name" />
      <arg direction="in" type="s" name="property_name" />
      <arg direction="in" type="v" name="value" />
    </method>
  </interface>
  <interface name="org.freedesktop.DBus.Mock">
    <method name="AddObject">
      <arg direction="in" type="s" name="path" />
      <arg direction="in" type="s" name="interface" />
      <arg direction="in" type="a{sv}" name="properties" />
      <arg direction="in" type="a(ssss)" name="methods" />
    </method>
    <method name="RemoveObject">
      <arg direction="in" type="s" name="path" />
    </method>
    <method name="Reset">
    </method>
    <method name="AddMethod">
      <arg direction="in" type="s" name="interface" />
      <arg direction="in" type="s" name="name" />
      <arg direction="in" type="s" name="in_sig" />
      <arg direction="in" type="s" name="out_sig" />
      <arg direction="in" type="s" name="code" />
    </method>
    <method name="AddMethods">
      <arg direction="in" type="s" name="interface" />
      <arg direction="in" type="a(ssss)" name="methods" />
    </method>
    <method name="UpdateProperties">
      <arg direction="in" type="s" name="interface" />
      <arg direction="in" type="a{sv}" name="properties" />
    </method>
    <method name="AddProperty">
      <arg direction="in" type="s" name="interface" />
      <arg direction="in" type="s" name="name" />
      <arg direction="in" type="v" name="value" />
    </method>
    <method name="AddProperties">
      <arg direction="in" type="s" name="interface" />
      <arg direction="in" type="a{sv}" name="properties" />
    </method>
    <method name="AddTemplate">
      <arg direction="in" type="s" name="template" />
      <arg direction="in" type="a{sv}" name="parameters" />
    </method>
    <method name="EmitSignal">
      <arg direction="in" type="s" name="interface" />
      <arg direction="in" type="s" name="name" />
      <arg direction="in" type="s" name="signature" />
      <arg direction="in" type="av" name="sigargs" />
    </method>
    <method name="EmitSignalDetailed">
      <arg direction="in" type="s" name="interface" />
      <arg direction="in" type="s" name="name" />
      <arg direction="in" type="s" name="signature" />
      <arg direction="in" type="av" name="sigargs" />
      <arg direction="in" type="a{sv}" name="details" />
    </method>
    <method name="GetCalls">
      <arg direction="out" type="a(tsav)" />
    </method>
    <method name="GetMethodCalls">
      <arg direction="in" type="s" name="method" />
      <arg direction="out" type="a(tav)" />
    </method>
    <method name="ClearCalls">
    </method>
    <signal name="MethodCalled">
      <arg type="s" name="name" />
      <arg type="av" name="args" />
    </signal>
    <method name="AddAccessPoint">
      <arg direction="in" type="s" name="dev_path" />
      <arg direction="in" type="s" name="ap_name" />
      <arg direction="in" type="s" name="ssid" />
      <arg direction="in" type="s" name="hw_address" />
      <arg direction="in" type="u" name="mode" />
      <arg direction="in" type="u" name="frequency" />
      <arg direction="in" type="u" name="rate" />
      <arg direction="in" type="y" name="strength" />
      <arg direction="in" type="u" name="security" />
      <arg direction="out" type="s" />
    </method>
    <method name="AddActiveConnection">
      <arg direction="in" type="as" name="devices" />
      <arg direction="in" type="s" name="connection_device" />
      <arg direction="in" type="s" name="specific_object" />
      <arg direction="in" type="s" name="name" />
      <arg direction="in" type="u" name="state" />
      <arg direction="out" type="s" />
    </method>
    <method name="AddEthernetDevice">
      <arg direction="in" type="s" name="device_name" />
      <arg direction="in" type="s" name="iface_name" />
      <arg direction="in" type="i" name="state" />
      <arg direction="out" type="s" />
    </method>
    <method name="AddWiFiConnection">
      <arg direction="in" type="s" name="dev_path" />
      <arg direction="in" type="s" name="connection_name" />
      <arg direction="in" type="s" name="ssid_name" />
      <arg direction="in" type="s" name="_key_mgmt" />
      <arg direction="out" type="s" />
    </method>
    <method name="AddWiFiDevice">
      <arg direction="in" type="s" name="device_name" />
      <arg direction="in" type="s" name="iface_name" />
      <arg direction="in" type="i" name="state" />
      <arg direction="out" type="s" />
    </method>
    <method name="RemoveAccessPoint">
      <arg direction="in" type="s" name="dev_path" />
      <arg direction="in" type="s" name="ap_path" />
    </method>
    <method name="RemoveActiveConnection">
      <arg direction="in" type="s" name="dev_path" />
      <arg direction="in" type="s" name="active_connection_path" />
    </method>
    <method name="RemoveWifiConnection">
      <arg direction="in" type="s" name="dev_path" />
      <arg direction="in" type="s" name="connection_path" />
    </method>
    <method name="SetConnectivity">
      <arg direction="in" type="u" name="connectivity" />
    </method>
    <method name="SetDeviceActive">
      <arg direction="in" type="s" name="device_path" />
      <arg direction="in" type="s" name="active_connection_path" />
    </method>
    <method name="SetDeviceDisconnected">
      <arg direction="in" type="s" name="device_path" />
    </method>
    <method name="SetGlobalConnectionState">
      <arg direction="in" type="u" name="state" />
    </method>
    <method name="SetNetworkingEnabled">
      <arg direction="in" type="b" name="networking_enabled" />
    </method>
    <method name="SetProperty">
      <arg direction="in" type="s" name="path" />
      <arg direction="in" type="s" name="iface" />
      <arg direction="in" type="s" name="name" />
      <arg direction="in" type="v" name="value" />
    </method>
  </interface>
  <interface name="org.freedesktop.NetworkManager">
    <method name="GetDevices">
      <arg direction="out" type="ao" />
    </method>
    <method name="GetPermissions">
      <arg direction="out" type="a{ss}" />
    </method>
    <method name="state">
      <arg direction="out" type="u" />
    </method>
    <method name="CheckConnectivity">
      <arg direction="out" type="u" />
    </method>
    <method name="ActivateConnection">
      <arg direction="in" type="o" name="arg1" />
      <arg direction="in" type="o" name="arg2" />
      <arg direction="in" type="o" name="arg3" />
      <arg direction="out" type="o" />
    </method>
    <method name="DeactivateConnection">
      <arg direction="in" type="o" name="arg1" />
    </method>
    <method name="AddAndActivateConnection">
      <arg direction="in" type="a{sa{sv}}" name="arg1" />
      <arg direction="in" type="o" name="arg2" />
      <arg direction="in" type="o" name="arg3" />
      <arg direction="out" type="o" />
      <arg direction="out" type="o" />
    </method>
    <method name="GetDeviceByIpIface">
      <arg direction="in" type="s" name="arg1" />
      <arg direction="out" type="o" />
    </method>
    <method name="Reload">
      <arg direction="in" type="u" name="arg1" />
    </method>
    <method name="Enable">
      <arg direction="in" type="b" name="arg1" />
    </method>
  <property name="ActiveConnections" type="ao" access="readwrite" /><property name="Devices" type="ao" access="readwrite" /><property name="NetworkingEnabled" type="b" access="readwrite" /><property name="Connectivity" type="u" access="readwrite" /><property name="State" type="u" access="readwrite" /><property name="Startup" type="b" access="readwrite" /><property name="Version" type="s" access="readwrite" /><property name="WimaxEnabled" type="b" access="readwrite" /><property name="WimaxHardwareEnabled" type="b" access="readwrite" /><property name="WirelessEnabled" type="b" access="readwrite" /><property name="WirelessHardwareEnabled" type="b" access="readwrite" /><property name="WwanEnabled" type="b" access="readwrite" /><property name="WwanHardwareEnabled" type="b" access="readwrite" /></interface>
  <node name="AccessPoint" />
  <node name="Devices" />
  <node name="Settings" />
</node>