"""Types for the tests of --type, and what they look like on the wire."""
import socket
import struct

HEADER = 16

PACKAGES = {
    "clock_msgs/msg/Instant.msg": "int32 seconds\nuint32 nanoseconds\n",
    "base_msgs/msg/Stamp.msg": "clock_msgs/Instant at\nstring frame_id\n",
    "robot_msgs/msg/Frame.msg": "base_msgs/Stamp stamp\nuint32 width\nChannel[] channels\nuint8[] data\n",
    "robot_msgs/msg/Channel.msg": "string name\nuint8 depth\n",
    "robot_msgs/msg/Pose.msg": "base_msgs/msg/Stamp stamp\nfloat64[3] position\n",
    "robot_msgs/msg/Joints.msg": "string[] name\nfloat64[] position\nfloat64[] effort\n",
}
FRAME = "--type src/robot_msgs/msg/Frame.msg"


def write_files(lab, files, folder="."):
    for name, text in files.items():
        path = lab.folder / folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())


def sizes_of(result):
    return [row["size_bytes"] for row in result["rows"]]


class Capture:
    """The serialized samples that cross this namespace's loopback while it is open."""

    def __enter__(self):
        self.socket = socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM, socket.htons(0x0800))
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 8 << 20)
        self.socket.bind(("lo", 0))
        self.socket.setblocking(False)
        self.samples = []
        return self

    def __exit__(self, *_):
        with self.socket:
            while True:
                try:
                    self.read_message(self.socket.recv(1 << 16)[28:])
                except BlockingIOError:
                    return

    def read_message(self, message):
        """Keeps (encoding, body) of each DATA from an application's writer."""
        at = 20
        while message[:4] == b"RTPS" and at + 4 <= len(message):
            kind, flags, length = struct.unpack_from("<BBH", message, at)
            body = message[at + 4:at + 4 + length]
            if kind == 0x15 and flags & 6 == 4 and body[11] < 0xc0:
                self.samples.append((body[21], body[24:len(body) - body[23] % 4]))
            at += 4 + length

    def timed(self, size):
        """The bodies of that size whose header is of a timed message."""
        return [body for _, body in self.samples if len(body) == size and body[5] >> 6 == 2]
