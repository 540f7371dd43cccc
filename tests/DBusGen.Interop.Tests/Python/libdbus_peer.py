"""The scenario through dbus-python, and so through libdbus."""
import dbus
import dbus.bus
import dbus.connection
import dbus.mainloop.glib
import dbus.server
from dbus import lowlevel
from gi.repository import GLib

import scenario
from scenario import INTERFACE, NAME, PATH

options = scenario.parse_arguments()
BASIC = {
    "y": dbus.Byte, "b": dbus.Boolean, "n": dbus.Int16, "q": dbus.UInt16, "i": dbus.Int32, "u": dbus.UInt32, "x": dbus.Int64,
    "t": dbus.UInt64, "d": dbus.Double, "s": dbus.String, "o": dbus.ObjectPath, "g": dbus.Signature, "h": dbus.types.UnixFd,
}
CODES = {kind: code for code, kind in BASIC.items()}


def pack_leaf(code, value):
    if code != "v":
        return BASIC[code](value)

    # dbus-python has no variant type: a value counts the variants around it.
    level = 0
    while code == "v":
        (code, value), level = value, level + 1
    if code in BASIC:
        return BASIC[code](value, variant_level=level)
    container, inside = (dbus.Array, code[1:]) if code[0] == "a" else (dbus.Struct, code[1:-1])
    return container(scenario.convert(code, value, pack_leaf), signature=inside, variant_level=level)


def signature_of(value):
    if isinstance(value, dbus.Array):
        return "a" + value.signature
    return f"({''.join(map(signature_of, value))})" if isinstance(value, dbus.Struct) else CODES[type(value)]


def unpack_leaf(code, value):
    if code != "v":
        return value.take() if code == "h" else value
    result = signature_of(value), scenario.convert(signature_of(value), value, unpack_leaf)
    for _ in range(1, getattr(value, "variant_level", 1)):
        result = "v", result
    return result


def pack(message, signature, arguments):
    message.append(*scenario.convert(f"({signature})", arguments, pack_leaf), signature=signature)
    return message


def unpack(message):
    return scenario.convert(f"({message.get_signature()})", message.get_args_list(), unpack_leaf)


def run_until(condition):
    while not condition():
        GLib.MainContext.default().iteration(True)


class Peer:
    def __init__(self, connection):
        self.connection = connection
        self.signals = []
        connection.add_message_filter(self.receive)

    def receive(self, _, message):
        if message.get_interface() != INTERFACE:
            return lowlevel.HANDLER_RESULT_NOT_YET_HANDLED
        if isinstance(message, lowlevel.SignalMessage):
            self.signals.append(unpack(message))
            return lowlevel.HANDLER_RESULT_HANDLED
        try:
            values = scenario.answer(message.get_member(), unpack(message), self.emit)
            reply = pack(lowlevel.MethodReturnMessage(message), scenario.METHODS[message.get_member()][1], values)
        except scenario.RemoteError as error:
            reply = lowlevel.ErrorMessage(message, *error.args)
        self.connection.send_message(reply)
        return lowlevel.HANDLER_RESULT_HANDLED

    def call(self, member, signature, arguments):
        message = pack(lowlevel.MethodCallMessage(NAME, PATH, INTERFACE, member), signature, arguments)
        try:
            return unpack(self.connection.send_message_with_reply_and_block(message, 60))
        except dbus.DBusException as error:
            raise scenario.RemoteError(error.get_dbus_name(), error.get_dbus_message())

    def next_signal(self):
        run_until(lambda: self.signals)
        return self.signals.pop(0)

    def emit(self, member, signature, arguments):
        self.connection.send_message(pack(lowlevel.SignalMessage(PATH, INTERFACE, member), signature, arguments))


dbus.mainloop.glib.DBusGMainLoop(set_as_default=True)
if options.link == "listen":
    peers = []
    server = dbus.server.Server(options.address)
    server.on_connection_added.append(lambda connection: peers.append(Peer(connection)))
    scenario.say(server.address)
    run_until(lambda: peers)
    peer = peers[0]
else:
    peer = Peer((dbus.bus.BusConnection if options.link == "bus" else dbus.connection.Connection)(options.address))
    if options.link == "bus" and options.role == "serve":
        peer.connection.request_name(NAME)
    elif options.link == "bus":
        peer.connection.add_match_string(f"sender='{NAME}'")
    scenario.say("connected")
if options.role == "serve":
    GLib.MainLoop().run()
else:
    scenario.check_service(peer, options.files)
