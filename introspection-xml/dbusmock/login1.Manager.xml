<?xml version='1.0' encoding='utf8'?>
<node name="/org/freedesktop/login1">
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
  <interface name="org.freedesktop.login1.Manager">
    <method name="Inhibit">
      <arg direction="in" type="s" name="what" />
      <arg direction="in" type="s" name="who" />
      <arg direction="in" type="s" name="why" />
      <arg direction="in" type="s" name="mode" />
      <arg direction="out" type="h" />
    </method>
    <method name="ListInhibitors">
      <arg direction="out" type="a(ssssuu)" />
    </method>
    <method name="ListSessions">
      <arg direction="out" type="a(susso)" />
    </method>
    <method name="ListUsers">
      <arg direction="out" type="a(uso)" />
    </method>
    <method name="PowerOff">
      <arg direction="in" type="b" name="arg1" />
    </method>
    <method name="Reboot">
      <arg direction="in" type="b" name="arg1" />
    </method>
    <method name="Suspend">
      <arg direction="in" type="b" name="arg1" />
    </method>
    <method name="Hibernate">
      <arg direction="in" type="b" name="arg1" />
    </method>
    <method name="HybridSleep">
      <arg direction="in" type="b" name="arg1" />
    </method>
    <method name="SuspendThenHibernate">
      <arg direction="in" type="b" name="arg1" />
    </method>
    <method name="CanPowerOff">
      <arg direction="out" type="s" />
    </method>
    <method name="CanReboot">
      <arg direction="out" type="s" />
    </method>
    <method name="CanSuspend">
      <arg direction="out" type="s" />
    </method>
    <method name="CanHibernate">
      <arg direction="out" type="s" />
    </method>
    <method name="CanHybridSleep">
      <arg direction="out" type="s" />
    </method>
    <method name="CanSuspendThenHibernate">
      <arg direction="out" type="s" />
    </method>
    <method name="GetSession">
      <arg direction="in" type="s" name="arg1" />
      <arg direction="out" type="o" />
    </method>
    <method name="ActivateSession">
      <arg direction="in" type="s" name="arg1" />
    </method>
    <method name="ActivateSessionOnSeat">
      <arg direction="in" type="s" name="arg1" />
      <arg direction="in" type="s" name="arg2" />
    </method>
    <method name="KillSession">
      <arg direction="in" type="s" name="arg1" />
      <arg direction="in" type="s" name="arg2" />
      <arg direction="in" type="s" name="arg3" />
    </method>
    <method name="LockSession">
      <arg direction="in" type="s" name="arg1" />
    </method>
    <method name="LockSessions">
    </method>
    <method name="ReleaseSession">
      <arg direction="in" type="s" name="arg1" />
    </method>
    <method name="TerminateSession">
      <arg direction="in" type="s" name="arg1" />
    </method>
    <method name="UnlockSession">
      <arg direction="in" type="s" name="arg1" />
    </method>
    <method name="UnlockSessions">
    </method>
    <method name="GetSeat">
      <arg direction="in" type="s" name="arg1" />
      <arg direction="out" type="o" />
    </method>
    <method name="ListSeats">
      <arg direction="out" type="a(so)" />
    </method>
    <method name="TerminateSeat">
      <arg direction="in" type="s" name="arg1" />
    </method>
    <method name="GetUser">
      <arg direction="in" type="u" name="arg1" />
      <arg direction="out" type="o" />
    </method>
    <method name="KillUser">
      <arg direction="in" type="u" name="arg1" />
      <arg direction="in" type="s" name="arg2" />
    </method>
    <method name="TerminateUser">
      <arg direction="in" type="u" name="arg1" />
    </method>
  <property name="IdleHint" type="b" access="readwrite" /><property name="IdleAction" type="s" access="readwrite" /><property name="IdleSinceHint" type="t" access="readwrite" /><property name="IdleSinceHintMonotonic" type="t" access="readwrite" /><property name="IdleActionUSec" type="t" access="readwrite" /><property name="PreparingForShutdown" type="b" access="readwrite" /><property name="PreparingForSleep" type="b" access="readwrite" /></interface>
  <node name="seat" />
  <node name="session" />
  <node name="user" />
</node>