"""Runs dbus-broker in the given folder until standard input closes. Start it in a mount namespace of its own.

The launcher expects two things from systemd: a listening socket as descriptor 3, and a journal to log to.
"""
import os
import select
import socket
import subprocess
import sys

folder = sys.argv[1]
more_configuration = "".join(sys.argv[2:])
address = f"unix:path={folder}/bus"
with open(f"{folder}/bus.conf", "w") as configuration:
    configuration.write(f"""<busconfig><type>session</type><policy context="default">
        <allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy>{more_configuration}</busconfig>""")

listener = socket.socket(socket.AF_UNIX)
listener.bind(f"{folder}/bus")
listener.listen()

subprocess.run(["mount", "--no-mtab", "-t", "tmpfs", "journal", "/run/systemd" if os.path.isdir("/run/systemd") else "/run"], check=True)
os.makedirs("/run/systemd/journal")
journal = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
journal.bind("/run/systemd/journal/socket")

launcher = subprocess.Popen(
    ["sh", "-c", 'LISTEN_PID=$$ LISTEN_FDS=1 exec dbus-broker-launch --scope user --config-file "$0" 3<&0 </dev/null', configuration.name],
    stdin=listener, stdout=sys.stderr, env=dict(os.environ, DBUS_SESSION_BUS_ADDRESS=address, XDG_RUNTIME_DIR=folder))
listener.close()
print(address, flush=True)

while sys.stdin not in select.select([sys.stdin, journal], [], [])[0]:
    journal.recv(1 << 16)
launcher.terminate()
launcher.wait()
