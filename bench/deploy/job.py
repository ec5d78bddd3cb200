"""The release that every tool deploys, and the state that it must leave."""

import hashlib
import os
import random
from pathlib import Path

WORDS = ("node", "domain", "service", "release", "deploy", "smoke", "role", "port", "health", "ready")


class Release:
    """5 MB that do not compress, like a jar, and 200 text files of 1 KB."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.www = folder / "www"
        chance = random.Random(1)
        for number in range(200):
            page = self.www / f"section-{number % 10}" / f"page-{number}.txt"
            page.parent.mkdir(parents=True, exist_ok=True)
            page.write_text(" ".join(chance.choices(WORDS, k=200))[:1024])
        (self.www / "app.bin").write_bytes(chance.randbytes(5_000_000))
        (self.www / "health.txt").write_text("ok\n")

    def set_version(self, version: int) -> None:
        file = self.www / "version.txt"
        file.write_text(f"{version}\n")
        # rsync goes by size and time, and two runs may fall in one second.
        os.utime(file, (1_000_000 * version,) * 2)

    def version(self) -> bytes:
        return (self.www / "version.txt").read_bytes()

    def digests(self, address: str) -> dict[str, str]:
        """What a host must have, by path."""
        contents = {f"./{p.relative_to(self.folder)}": p.read_bytes() for p in self.www.rglob("*") if p.is_file()}
        contents["./httpd.conf"] = f"# for {address}\nH:www\n".encode()
        return {path: hashlib.sha256(content).hexdigest() for path, content in contents.items()}
