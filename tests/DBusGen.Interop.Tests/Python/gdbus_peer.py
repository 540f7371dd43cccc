"""The scenario through GDBus."""
from gi.repository import Gio, GLib

import scenario
from scenario import INTERFACE, NAME, PATH

options = scenario.parse_arguments()
Flags = Gio.DBusConnectionFlags


def pack(message, signature, arguments):
    descriptors = Gio.UnixFDList()

    def variant(kind, value):
        return GLib.Variant(kind, scenario.convert(kind, value, leaf))

    def leaf(code, value):
        return variant(*value) if code == "v" else descriptors.append(value) if code == "h" else value

    message.set_body(variant(f"({signature})", arguments))
    if descriptors.get_length():
        message.set_unix_fd_list(descriptors)
    message.set_byte_order(Gio.DBusMessageByteOrder.BIG_ENDIAN if options.big_endian else Gio.DBusMessageByteOrder.LITTLE_ENDIAN)
    return message


def unpack(value, descriptors=None):
    kind = value.get_type_string()
    if kind == "v":
        return value.get_variant().get_type_string(), unpack(value.get_variant(), descriptors)
    if kind == "h":
        return descriptors.get(value.get_handle())
    if kind == "ay":
        return list(value.get_data_as_bytes().get_data())
    if not value.is_container():
        return value.unpack()
    children = (unpack(value.get_child_value(i), descriptors) for i in range(value.n_children()))
    return (dict if kind.startswith("a{") else list if kind[0] == "a" else tuple)(children)


def unpack_body(message):
    return () if message.get_body() is None else unpack(message.get_body(), message.get_unix_fd_list())


def describe():
    def arguments(signature, direction):
        return "".join(f"<arg type='{kind}' direction='{direction}'/>" for kind in scenario.split(signature))

    methods = "".join(f"<method name='{name}'>{arguments(i, 'in')}{arguments(o, 'out')}</method>" for name, (i, o) in scenario.METHODS.items())
    return Gio.DBusNodeInfo.new_for_xml(f"<node><interface name='{INTERFACE}'>{methods}</interface></node>").interfaces[0]


def run_until(condition):
    while not condition():
        GLib.MainContext.default().iteration(True)


class Peer:
    def __init__(self, connection):
        self.connection = connection
        self.signals = []
        connection.register_object(PATH, describe(), self.receive)
        connection.signal_subscribe(None, INTERFACE, "Shouted", PATH, None, 0, lambda *signal: self.signals.append(unpack(signal[5])))

    def receive(self, _connection, _sender, _path, _interface, member, _arguments, invocation):
        call = invocation.get_message()
        try:
            reply = pack(call.new_method_reply(), scenario.METHODS[member][1], scenario.answer(member, unpack_body(call), self.emit))
        except scenario.RemoteError as error:
            reply = pack(call.new_method_error_literal(*error.args), "s", error.args[1:])
        self.connection.send_message(reply, 0)

    def call(self, member, signature, arguments):
        message = pack(Gio.DBusMessage.new_method_call(NAME, PATH, INTERFACE, member), signature, arguments)
        reply, _ = self.connection.send_message_with_reply_sync(message, 0, 60000)
        if reply.get_error_name():
            raise scenario.RemoteError(reply.get_error_name(), *unpack_body(reply))
        return unpack_body(reply)

    def next_signal(self):
        run_until(lambda: self.signals)
        return self.signals.pop(0)

    def emit(self, member, signature, arguments):
        self.connection.send_message(pack(Gio.DBusMessage.new_signal(PATH, INTERFACE, member), signature, arguments), 0)


observer = Gio.DBusAuthObserver()
observer.connect("allow-mechanism", lambda _, name: options.mechanism in (None, name))
if options.link == "listen":
    peers = []
    flags = Gio.DBusServerFlags.AUTHENTICATION_ALLOW_ANONYMOUS if options.mechanism == "ANONYMOUS" else Gio.DBusServerFlags.NONE
    server = Gio.DBusServer.new_sync(options.address, flags, Gio.dbus_generate_guid(), observer)
    server.connect("new-connection", lambda _, connection: peers.append(Peer(connection)) or True)
    server.start()
    scenario.say(server.get_client_address())
    run_until(lambda: peers)
    peer = peers[0]
else:
    flags = Flags.AUTHENTICATION_CLIENT | (Flags.MESSAGE_BUS_CONNECTION if options.link == "bus" else Flags.DELAY_MESSAGE_PROCESSING)
    peer = Peer(Gio.DBusConnection.new_for_address_sync(options.address, flags, observer))
    peer.connection.start_message_processing()
    if options.link == "bus" and options.role == "serve":
        peer.connection.call_sync("org.freedesktop.DBus", "/", "org.freedesktop.DBus", "RequestName", GLib.Variant("(su)", (NAME, 0)), None, 0, 60000)
    scenario.say("connected")
if options.role == "serve":
    GLib.MainLoop().run()
else:
    scenario.check_service(peer, options.files)
