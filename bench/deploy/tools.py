"""How each tool is set up and called."""

import os
import shutil
from dataclasses import dataclass, field
from pathlib import Path

import ansible_mitogen
from hosts import Host
from job import Release

HERE = Path(__file__).parent
SOOP, FLOOR, ONE_FILE = "soop", "ssh and tar", "ssh, one file"


@dataclass(frozen=True)
class Tool:
    name: str
    command: list[str]
    folder: Path
    # Where the release is on a host.
    installed: str = "/srv/site"
    variables: dict[str, str] = field(default_factory=dict)
    # What stands for a run with nothing to do, in a tool that cannot tell.
    idle: list[str] | None = None
    # The same for an upgrade.
    upgrade: list[str] | None = None


def soop(name: str, launcher: Path, release: Release, hosts: list[Host]) -> Tool:
    workspace = release.folder.parent.parent
    shutil.copytree(HERE / "soop", release.folder, dirs_exist_ok=True)
    files = {
        "environments/pool.yaml": f"{{provider: ssh, hosts: {[host.address for host in hosts]}, ssh: {{user: root}}}}",
        "domains/bench.yaml": f"{{environment: pool, services: {{site: {{nodes: {{web: {{count: {len(hosts)}}}}}}}}}}}",
    }
    for path, text in files.items():
        (workspace / path).parent.mkdir(exist_ok=True)
        (workspace / path).write_text(text)
    home = {"SOOP_HOME": str(workspace / ".soop")}
    return Tool(name, [str(launcher), "deploy", "bench"], workspace, "/var/lib/soop/current/web/files", home)


def peers(release: Release, hosts: list[Host], sockets: Path) -> list[Tool]:
    addresses = [host.address for host in hosts]
    listed = ",".join(addresses) + ","
    playbook = ["ansible-playbook", "-i", listed, "-e", f"release={release.folder}", "deploy.yml"]
    ansible = {"ANSIBLE_SSH_CONTROL_PATH_DIR": str(sockets), "ANSIBLE_HOME": str(sockets.parent / "ansible")}
    mitogen = {
        "ANSIBLE_STRATEGY": "mitogen_linear",
        "ANSIBLE_STRATEGY_PLUGINS": os.path.join(ansible_mitogen.__path__[0], "plugins", "strategy"),
    }
    inventory = sockets.parent / "inventory.py"
    inventory.write_text(f"hosts = {addresses}\n")
    pyinfra = ["pyinfra", "-y", "--user", "root", "--parallel", "100", "--data", f"release={release.folder}"]
    floor, rest = str(HERE / "floor.sh"), [str(release.folder), *addresses]
    return [
        Tool(FLOOR, [floor, "deploy", *rest], HERE, idle=[floor, "true", *rest]),
        Tool(ONE_FILE, [floor, "deploy", *rest], HERE, idle=[floor, "true", *rest], upgrade=[floor, "one", *rest]),
        Tool("pyinfra", [*pyinfra, str(inventory), "deploy.py"], HERE / "pyinfra"),
        Tool("Ansible", playbook, HERE / "ansible", variables=ansible),
        Tool("Ansible with Mitogen", playbook, HERE / "ansible", variables=ansible | mitogen),
    ]
