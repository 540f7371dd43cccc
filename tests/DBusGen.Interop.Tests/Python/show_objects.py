"""For each line of input, prints what GDBus's object manager client holds. Arguments: the bus name, the manager's path, and properties."""
import sys

from gi.repository import Gio, GLib

from scenario import say

name, root, *properties = sys.argv[1:]
manager = Gio.DBusObjectManagerClient.new_for_bus_sync(Gio.BusType.SESSION, Gio.DBusObjectManagerClientFlags.NONE, name, root, None, None, None)


def describe(found):
    values = [found.get_interfaces()[0].get_cached_property(key) for key in properties]
    return " ".join([found.get_object_path(), *("none" if value is None else str(value.unpack()) for value in values)])


def show(*_):
    if not sys.stdin.readline():
        sys.exit()
    say(", ".join(sorted(describe(found) for found in manager.get_objects())))
    return True


GLib.io_add_watch(sys.stdin, GLib.PRIORITY_DEFAULT, GLib.IO_IN | GLib.IO_HUP, show)
say("following")
GLib.MainLoop().run()
