"""One tool's turn on a set of hosts: three timed runs, each followed by a check of what it left."""

import os
import pwd
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from hosts import Host, each
from job import Release
from tools import Tool

FIRST, UPGRADE, UNCHANGED = CASES = ("first deploy", "upgrade of one file", "nothing changed")


@dataclass(frozen=True)
class Sample:
    seconds: float
    bytes_per_host: int
    # Of the largest single process. It is never below this program's own, which a child starts with.
    resident_megabytes: int
    # How long the hosts went on working after the tool had ended.
    seconds_after: float


@dataclass(frozen=True)
class Trial:
    hosts: list[Host]
    release: Release
    # What goes before each command.
    prefix: list[str]
    sockets: Path

    def run(self, tool: Tool) -> Iterator[tuple[str, Sample]]:
        each(self.hosts, Host.reset)
        servers = [0] * len(self.hosts)
        for case, version in zip(CASES, (1, 2, 2), strict=True):
            self.release.set_version(version)
            yield case, self.measure(tool, {UNCHANGED: tool.idle, UPGRADE: tool.upgrade}.get(case) or tool.command)
            before, servers = servers, each(self.hosts, lambda host: self.check(tool, host))
            if any((old == new) != (case == UNCHANGED) for old, new in zip(before, servers, strict=True)):
                sys.exit(f"{tool.name}, {case}: the servers' pids went from {before} to {servers}")

    def measure(self, tool: Tool, command: list[str]) -> Sample:
        log = self.sockets.parent / "output"
        os.sync()
        received = sum(host.received() for host in self.hosts)
        with log.open("w") as sink:
            begun = time.monotonic()
            streams = {"stdin": subprocess.DEVNULL, "stdout": sink, "stderr": sink}
            process = subprocess.Popen(
                self.prefix + command, cwd=tool.folder, env=os.environ | tool.variables, **streams
            )
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.monotonic() - begun
        if status != 0:
            sys.exit(f"{tool.name} failed:\n{log.read_text()}")
        received = sum(host.received() for host in self.hosts) - received
        while any(host.busy() for host in self.hosts):
            time.sleep(0.05)
        after = round(time.monotonic() - begun - seconds, 1)
        # Ansible keeps its connections for a minute. Every run begins without one.
        each(list(self.sockets.glob("*")), hang_up)
        return Sample(round(seconds, 3), received // len(self.hosts), usage.ru_maxrss // 1024, after)

    def check(self, tool: Tool, host: Host) -> int:
        """Requires the release's very files, and a server that serves them. Returns its pid."""
        wrong = host.digests(tool.installed).items() ^ self.release.digests(host.address).items()
        if wrong or host.get("/version.txt") != self.release.version():
            sys.exit(f"{tool.name} left {host.address} in another state: {sorted(dict(wrong))[:5]}")
        return host.server()


def hang_up(socket: Path) -> None:
    subprocess.run(["ssh", "-S", socket, "-O", "exit", "any"], check=False, capture_output=True)


def as_user_of(ssh: Path) -> list[str]:
    """The words that give one command this folder as ~/.ssh. OpenSSH ignores HOME, so it is a private mount."""
    own = Path(pwd.getpwuid(os.getuid()).pw_dir, ".ssh")
    own.mkdir(mode=0o700, exist_ok=True)
    script = 'mount --bind "$1" "$2" && shift 2 && unset SSH_AUTH_SOCK && exec "$@"'
    return ["unshare", "--mount", "sh", "-c", script, "sh", str(ssh), str(own)]
