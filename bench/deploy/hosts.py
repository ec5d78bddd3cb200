"""Containers with sshd, on a network with no way out."""

import http.client
import os
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

SUBNET = "198.19.77"
BOOT = """cp /bench/restart.sh /usr/local/bin/restart-site
mkdir -p /run/sshd /root/.ssh /blank
cp /keys/user.pub /root/.ssh/authorized_keys
cp /etc/passwd /etc/group /etc/shadow /etc/gshadow /blank
exec /usr/sbin/sshd -D -e -h /keys/host"""
RESET = """rm -rf /srv/site /run/site.pid /var/lib/soop /root/.ansible /tmp/*
cp /blank/* /etc"""


def output(*command: str | Path) -> str:
    done = subprocess.run(command, check=False, capture_output=True, text=True)
    if done.returncode != 0:
        raise OSError(f"{command[0]} failed with exit status {done.returncode}: {done.stderr}")
    return done.stdout.strip()


def each[T, R](items: Iterable[T], work: Callable[[T], R]) -> list[R]:
    with ThreadPoolExecutor(8) as pool:
        return list(pool.map(work, items))


@dataclass(frozen=True)
class Host:
    address: str
    container: str
    pid: int

    def sh(self, script: str) -> str:
        return output("nsenter", "--target", str(self.pid), "--mount", "--pid", "/bin/sh", "-c", script)

    def reset(self) -> None:
        """Ends all that the tools have started in the container, and removes their files."""
        while started := self.processes() - {self.pid}:
            for pid in started:
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
            time.sleep(0.02)
        self.sh(RESET)

    def processes(self) -> set[int]:
        listing = output("docker", "top", self.container, "-o", "pid,stat")
        return {int(pid) for pid, state in map(str.split, listing.splitlines()[1:]) if not state.startswith("Z")}

    def received(self) -> int:
        """Bytes so far, with all headers."""
        lines = Path(f"/proc/{self.pid}/net/dev").read_text().splitlines()
        return next(int(line.split()[1]) for line in lines if "eth0:" in line)

    def busy(self) -> bool:
        """Whether soop is making the spare copy of a large release."""
        root = Path(f"/proc/{self.pid}/root")
        job = root / "var/lib/soop/spare/web/job"
        try:
            return b"spare" in (root / "proc" / job.read_text().split()[0] / "cmdline").read_bytes()
        except OSError:
            return False

    def digests(self, folder: str) -> dict[str, str]:
        listing = self.sh(f"cd {folder} && find . -type f -exec sha256sum {{}} +")
        return {line[66:]: line[:64] for line in listing.splitlines()}

    def server(self) -> int:
        """The web server's pid. Its children, which serve one request each, come later."""
        return min(map(int, self.sh("busybox pidof busybox").split()))

    def get(self, path: str) -> bytes:
        connection = http.client.HTTPConnection(self.address, 8080, timeout=10)
        try:
            connection.request("GET", path)
            return connection.getresponse().read()
        finally:
            connection.close()


@dataclass(frozen=True)
class Pool:
    hosts: list[Host]
    bridge: str
    # The user's ~/.ssh: the key, and known_hosts.
    ssh: Path


@contextmanager
def pool(count: int, scratch: Path) -> Iterator[Pool]:
    name, keys, ssh = f"soop-bench-{os.getpid()}", scratch / "keys", scratch / "ssh"
    keys.mkdir()
    ssh.mkdir(mode=0o700)
    for key in ("host", "user"):
        output("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", keys / key)
    (keys / "user").rename(ssh / "id_ed25519")
    addresses = [f"{SUBNET}.{10 + number}" for number in range(count)]
    (ssh / "known_hosts").write_text("".join(f"{one} {(keys / 'host.pub').read_text()}" for one in addresses))
    with ExitStack() as undo:
        network = output("docker", "network", "create", "--internal", "--subnet", f"{SUBNET}.0/24", name)
        undo.callback(output, "docker", "network", "rm", name)
        containers: list[str] = []
        undo.callback(lambda: each(containers, lambda one: output("docker", "rm", "--force", one)))

        def start(address: str) -> Host:
            mounts = ("-v", f"{keys}:/keys:ro", "-v", f"{Path(__file__).parent}:/bench:ro")
            place = ("--network", name, "--ip", address, *mounts)
            container = output("docker", "create", *place, "soop-rig/bench", "sh", "-ec", BOOT)
            containers.append(container)
            output("docker", "start", container)
            await_sshd(address)
            return Host(address, container, int(output("docker", "inspect", "-f", "{{.State.Pid}}", container)))

        yield Pool(each(addresses, start), f"br-{network[:12]}", ssh)


def await_sshd(address: str) -> None:
    deadline = time.monotonic() + 60
    while True:
        try:
            socket.create_connection((address, 22), timeout=5).close()
            return
        except OSError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.05)
