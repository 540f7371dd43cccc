"""Both sides of org.example.Mirror, in terms that suit any library. Mirrors/IMirror.cs is its C# twin.

A struct is a tuple, a variant is (signature, value), and a descriptor is a number.
"""
import argparse
import gc
import os

NAME = INTERFACE = "org.example.Mirror"
PATH = "/org/example/Mirror"
BROKEN = "org.example.Error.Broken"

SAMPLE_TYPE = "(ybnqiuxtdsogayaxa(yd)a{sv}a{qas}v)"
SAMPLE = (
    0xFE, True, -0x1234, 0xFEDC, -0x12345678, 0xFEDCBA98, -0x123456789ABCDEF0, 0xFEDCBA9876543210, -1.5e300,
    "gr\u00fc\u00df \U0001F68C", "/a/b_1", "a{sv}(ii)",
    [0, 1, 255], [], [(1, 0.25), (2, -8.0)],
    {"empty": ("at", []), "numbers": ("ai", [1, -2]), "pair": ("(sq)", ("x", 258))},
    {513: ["", "z"]},
    ("v", ("n", -2)),
)

# Each method's signatures, in and out.
METHODS = {
    "Exchange": (SAMPLE_TYPE, SAMPLE_TYPE),
    "Reverse": ("ay", "ay"),
    "Fail": ("", ""),
    "Shout": ("s", ""),
    "ReadFiles": ("haha{sh}v", "as"),
    "OpenFiles": ("as", "ah"),
}


class RemoteError(Exception):
    """Its arguments are the error's name and text."""


def parse_arguments():
    parser = argparse.ArgumentParser()
    parser.add_argument("role", choices=["serve", "call"])
    parser.add_argument("link", choices=["bus", "connect", "listen"])
    parser.add_argument("address")
    parser.add_argument("--files", type=int, default=0, help="how many descriptors to pass in a message")
    parser.add_argument("--big-endian", action="store_true")
    parser.add_argument("--mechanism", help="the only one to authenticate with")
    return parser.parse_args()


def say(line):
    print(line, flush=True)


def split(signature):
    """Yields the complete types of a signature."""
    start = depth = 0
    for end, code in enumerate(signature, 1):
        depth += (code in "({") - (code in ")}")
        if depth == 0 and code != "a":
            yield signature[start:end]
            start = end


def convert(signature, value, leaf):
    """Copies the containers of a value, and passes all else through leaf(code, value)."""
    if signature.startswith("a{"):
        return {leaf(signature[2], k): convert(signature[3:-1], v, leaf) for k, v in value.items()}
    if signature[0] == "a":
        return [convert(signature[1:], item, leaf) for item in value]
    if signature[0] == "(":
        return tuple(convert(t, field, leaf) for t, field in zip(split(signature[1:-1]), value, strict=True))
    return leaf(signature, value)


def open_file(text):
    descriptor = os.memfd_create("text")
    os.write(descriptor, text.encode())
    return descriptor


def read_file(descriptor):
    text = os.pread(descriptor, 100, 0).decode()
    os.close(descriptor)
    return text


def expect(expected, actual):
    if expected != actual:
        raise AssertionError(f"expected {expected!r:.2000}, got {actual!r:.2000}")


def answer(member, arguments, emit):
    """Returns the values of the reply to a call."""
    if member == "Exchange":
        if arguments != (SAMPLE,):
            raise RemoteError("org.example.Error.Different", repr(arguments))
        return (SAMPLE,)
    if member == "Reverse":
        return (arguments[0][::-1],)
    if member == "Shout":
        emit("Shouted", "su", (arguments[0].upper(), len(arguments[0])))
        return ()
    if member == "ReadFiles":
        single, many, named, (_, boxed) = arguments
        return ([read_file(d) for d in (single, *many, *named.values(), boxed)],)
    if member == "OpenFiles":
        return ([open_file(text) for text in arguments[0]],)
    raise RemoteError(BROKEN, "As asked.")


def check_service(peer, files):
    """Calls every method through peer.call(member, signature, arguments), and checks what comes back."""
    def call(member, *arguments):
        return peer.call(member, METHODS[member][0], arguments)

    def error_of(*message):
        try:
            return peer.call(*message)
        except RemoteError as error:
            return error.args

    expect((SAMPLE,), call("Exchange", SAMPLE))
    block = list(range(251)) * 20
    expect((block[::-1],), call("Reverse", block))
    expect((BROKEN, "As asked."), error_of("Fail", "", ()))
    expect("org.freedesktop.DBus.Error.UnknownMethod", error_of("Missing", "", ())[0])
    expect("org.freedesktop.DBus.Error.InvalidArgs", error_of("Shout", "u", (1,))[0])
    for text in "hey", "more than a socket holds " * 50000:
        expect((), call("Shout", text))
        expect((text.upper(), len(text)), peer.next_signal())
    if files:
        texts = [f"file {i}" for i in range(files)]
        single, *many, named, boxed = map(open_file, texts)
        expect((texts,), call("ReadFiles", single, many, {"key": named}, ("h", boxed)))
        expect(texts, [read_file(d) for d in call("OpenFiles", texts)[0]])

        # A pipe ends once every copy of its writing end is closed, also those that the service had no use for.
        reading, writing = os.pipe()
        expect("org.freedesktop.DBus.Error.UnknownMethod", error_of("Missing", "h", (writing,))[0])
        expect("org.freedesktop.DBus.Error.InvalidArgs", error_of("Shout", "av", ([("h", writing)],))[0])
        os.close(writing)
        gc.collect()
        expect(b"", os.read(reading, 1))
    say(f"passed with {files} files")
