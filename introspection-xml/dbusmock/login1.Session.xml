<?xml version='1.0' encoding='utf8'?>
<node name="/org/freedesktop/login1/session/c1">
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
    <method name="AddSeat">
      <arg direction="in" type="s" name="seat" />
      <arg direction="out" type="s" />
    </method>
    <method name="AddSession">
      <arg direction="in" type="s" name="session_id" />
      <arg direction="in" type="s" name="seat" />
      <arg direction="in" type="u" name="uid" />
      <arg direction="in" type="s" name="username" />
      <arg direction="in" type="b" name="active" />
      <arg direction="out" type="s" />
    </method>
    <method name="AddUser">
      <arg direction="in" type="u" name="uid" />
      <arg direction="in" type="s" name="username" />
      <arg direction="in" type="b" name="active" />
      <arg direction="out" type="s" />
    </method>
  </interface>
  <interface name="org.freedesktop.login1.Session">
    <method name="Activate">
    </method>
    <method name="Kill">
      <arg direction="in" type="s" name="arg1" />
      <arg direction="in" type="s" name="arg2" />
    </method>
    <method name="Lock">
    </method>
    <method name="SetIdleHint">
      <arg direction="in" type="b" name="arg1" />
    </method>
    <method name="SetLockedHint">
      <arg direction="in" type="b" name="arg1" />
    </method>
    <method name="Terminate">
    </method>
    <method name="Unlock">
    </method>
  <property name="Controllers" type="as" access="readwrite" /><property name="ResetControllers" type="as" access="readwrite" /><property name="Active" type="b" access="readwrite" /><property name="IdleHint" type="b" access="readwrite" /><property name="LockedHint" type="b" access="readwrite" /><property name="KillProcesses" type="b" access="readwrite" /><property name="Remote" type="b" access="readwrite" /><property name="Class" type="s" access="readwrite" /><property name="DefaultControlGroup" type="s" access="readwrite" /><property name="Display" type="s" access="readwrite" /><property name="Id" type="s" access="readwrite" /><property name="Name" type="s" access="readwrite" /><property name="RemoteHost" type="s" access="readwrite" /><property name="RemoteUser" type="s" access="readwrite" /><property name="Service" type="s" access="readwrite" /><property name="State" type="s" access="readwrite" /><property name="TTY" type="s" access="readwrite" /><property name="Type" type="s" access="readwrite" /><property name="Seat" type="(so)" access="readwrite" /><property name="User" type="(uo)" access="readwrite" /><property name="Audit" type="u" access="readwrite" /><property name="Leader" type="u" access="readwrite" /><property name="VTNr" type="u" access="readwrite" /><property name="IdleSinceHint" type="t" access="readwrite" /><property name="IdleSinceHintMonotonic" type="t" access="readwrite" /><property name="Timestamp" type="t" access="readwrite" /><property name="TimestampMonotonic" type="t" access="readwrite" /></interface>
</node>