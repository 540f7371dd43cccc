"""Prints what GDBus's object manager client learns. Arguments: the bus name and the manager's path."""
import sys

from gi.repository import Gio, GLib

from scenario import say


def describe(event, path, interfaces):
    for proxy in sorted(interfaces, key=Gio.DBusProxy.get_interface_name):
        if proxy.get_interface_name().startswith("org.example."):
            values = [f"{name}={proxy.get_cached_property(name)}" for name in sorted(proxy.get_cached_property_names())]
            say(" ".join([event, path, proxy.get_interface_name(), *values]))


manager = Gio.DBusObjectManagerClient.new_for_bus_sync(Gio.BusType.SESSION, Gio.DBusObjectManagerClientFlags.NONE, *sys.argv[1:3], None, None, None)
manager.connect("object-added", lambda _, o: describe("object-added", o.get_object_path(), o.get_interfaces()))
manager.connect("object-removed", lambda _, o: say(f"object-removed {o.get_object_path()}"))
manager.connect("interface-added", lambda _, o, i: describe("interface-added", o.get_object_path(), [i]))
manager.connect("interface-removed", lambda _, o, i: say(f"interface-removed {o.get_object_path()} {i.get_interface_name()}"))
manager.connect("interface-proxy-properties-changed", lambda _, o, i, *rest: describe("changed", o.get_object_path(), [i]))
manager.connect("interface-proxy-signal", lambda _, o, i, sender, name, body: say(f"signal {o.get_object_path()} {name} {body}"))
for found in sorted(manager.get_objects(), key=lambda o: o.get_object_path()):
    describe("found", found.get_object_path(), found.get_interfaces())
say("following")
GLib.MainLoop().run()
