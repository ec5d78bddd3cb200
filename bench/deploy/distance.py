"""A network namespace from which the hosts are far away. It needs no netem, which many kernels lack."""

import fcntl
import os
import queue
import struct
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from hosts import SUBNET, output

TUNSETIFF, TUNSETOFFLOAD = 0x400454CA, 0x400454D0
IFF_TAP, IFF_NO_PI, IFF_VNET_HDR = 0x0002, 0x1000, 0x4000
TUN_F_CSUM, TUN_F_TSO4 = 1, 2


@contextmanager
def far_from(bridge: str, round_trip: float) -> Iterator[list[str]]:
    """Gives the words to put before a command. Every frame waits for half the round trip, each way."""
    name, near, far = f"soop-bench-{os.getpid()}", f"near{os.getpid()}", f"far{os.getpid()}"
    with ExitStack() as undo:
        output("ip", "netns", "add", name)
        undo.callback(output, "ip", "netns", "delete", name)
        ends = tap(near), tap(far)
        output("ip", "link", "set", near, "master", bridge, "up")
        undo.callback(output, "ip", "link", "delete", near)
        output("ip", "link", "set", far, "netns", name, "up")
        output("ip", "-n", name, "address", "add", f"{SUBNET}.2/24", "dev", far)
        output("ip", "-n", name, "link", "set", "lo", "up")
        delay(ends[0], ends[1], round_trip / 2)
        delay(ends[1], ends[0], round_trip / 2)
        yield ["nsenter", f"--net=/run/netns/{name}"]


def tap(name: str) -> int:
    device = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(device, TUNSETIFF, struct.pack("16sH22x", name.encode(), IFF_TAP | IFF_NO_PI | IFF_VNET_HDR))
    # Frames of 64 KB, so that relaying takes little of the processor that the tools compete for.
    fcntl.ioctl(device, TUNSETOFFLOAD, TUN_F_CSUM | TUN_F_TSO4)
    return device


def delay(source: int, target: int, seconds: float) -> None:
    frames: queue.SimpleQueue[tuple[float, bytes]] = queue.SimpleQueue()

    def take() -> None:
        with suppress(OSError):  # the device is gone
            while frame := os.read(source, 1 << 17):
                frames.put((time.monotonic() + seconds, frame))

    def give() -> None:
        with suppress(OSError):
            while True:
                due, frame = frames.get()
                if (early := due - time.monotonic()) > 0:
                    time.sleep(early)
                os.write(target, frame)

    for work in (take, give):
        threading.Thread(target=work, daemon=True).start()
