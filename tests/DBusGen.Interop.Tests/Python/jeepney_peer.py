"""The scenario through Jeepney, which cannot listen."""
import jeepney
from jeepney import Endianness, HeaderFields, MessageType
from jeepney.bus import get_bus
from jeepney.io.blocking import DBusConnectionBase, prep_socket

import scenario
from scenario import INTERFACE, NAME, PATH

options = scenario.parse_arguments()
MIRROR = jeepney.DBusAddress(PATH, NAME, INTERFACE)


def unpack_leaf(code, value):
    if code == "v":
        return value[0], scenario.convert(*value, unpack_leaf)
    return value.to_raw_fd() if code == "h" else value


def unpack(message):
    return scenario.convert(f"({message.header.fields.get(HeaderFields.signature, '')})", message.body, unpack_leaf)


class Peer:
    def __init__(self):
        self.connection = DBusConnectionBase(prep_socket(get_bus(options.address), enable_fds=True, timeout=60), enable_fds=True)
        self.signals = []

    def send(self, message):
        message.header.endianness = Endianness.big if options.big_endian else Endianness.little
        data, descriptors = self.connection._serialise(message, None)
        if descriptors:
            self.connection._send_with_fds(data, descriptors)
        else:
            self.connection.sock.sendall(data)

    def receive(self):
        message = self.connection._receive(None)
        if message.header.fields.get(HeaderFields.member) == "Shouted":
            self.signals.append(unpack(message))
        return message

    def exchange(self, message):
        self.send(message)
        while HeaderFields.reply_serial not in (reply := self.receive()).header.fields:
            pass
        if reply.header.message_type == MessageType.error:
            raise scenario.RemoteError(reply.header.fields[HeaderFields.error_name], *reply.body)
        return unpack(reply)

    def call(self, member, signature, arguments):
        return self.exchange(jeepney.new_method_call(MIRROR, member, signature or None, arguments))

    def next_signal(self):
        while not self.signals:
            self.receive()
        return self.signals.pop(0)

    def emit(self, member, signature, arguments):
        self.send(jeepney.new_signal(MIRROR, member, signature, arguments))

    def serve(self):
        while True:
            call = self.receive()
            if call.header.message_type == MessageType.method_call:
                member = call.header.fields[HeaderFields.member]
                try:
                    values = scenario.answer(member, unpack(call), self.emit)
                    self.send(jeepney.new_method_return(call, scenario.METHODS[member][1] or None, values))
                except scenario.RemoteError as error:
                    self.send(jeepney.new_error(call, error.args[0], "s", error.args[1:]))


peer = Peer()
if options.link == "bus":
    bus = jeepney.message_bus
    peer.exchange(bus.Hello())
    peer.exchange(bus.RequestName(NAME) if options.role == "serve" else bus.AddMatch(f"sender='{NAME}'"))
scenario.say("connected")
if options.role == "serve":
    peer.serve()
else:
    scenario.check_service(peer, options.files)
