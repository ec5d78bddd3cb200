"""The release that every tool deploys, and the state that it must leave."""

import hashlib
import os
import random
import shutil
import zipfile
from pathlib import Path

WORDS = ("node", "domain", "service", "release", "deploy", "smoke", "role", "port", "health", "ready")
SMALL, LARGE, JAR = JOBS = ("small", "large", "jar")


class Release:
    """small: 5 MB that do not compress, like a jar, and 200 text files of 1 KB.
    large: 10,000 files of 20 KB, half of them text.
    jar: the text files of small, and a jar of 50 MB in which an upgrade changes one of 12,000 classes.
    """

    def __init__(self, folder: Path, job: str) -> None:
        self.folder = folder
        self.job = job
        self.www = folder / "www"
        shutil.rmtree(folder, ignore_errors=True)
        chance = random.Random(1)
        count, size = (10_000, 20_000) if job == LARGE else (200, 1024)
        for number in range(count):
            page = self.www / f"section-{number % (count // 20)}" / f"page-{number}.txt"
            page.parent.mkdir(parents=True, exist_ok=True)
            if job == LARGE and number % 2:
                page.write_bytes(chance.randbytes(size))
            else:
                page.write_text(" ".join(chance.choices(WORDS, k=size // 5))[:size])
        if job == SMALL:
            (self.www / "app.bin").write_bytes(chance.randbytes(5_000_000))
        (self.www / "health.txt").write_text("ok\n")

    def set_version(self, version: int) -> None:
        changed = [self.www / "version.txt"]
        if changed[0].exists() and self.version() == b"%d\n" % version:
            return
        changed[0].write_text(f"{version}\n")
        if self.job == JAR:
            changed.append(self.www / "app.jar")
            write_jar(changed[1], version)
        # rsync goes by size and time, and two runs may fall in one second.
        for file in changed:
            os.utime(file, (1_000_000 * version,) * 2)

    def version(self) -> bytes:
        return (self.www / "version.txt").read_bytes()

    def digests(self, address: str) -> dict[str, str]:
        """What a host must have, by path."""
        contents = {f"./{p.relative_to(self.folder)}": p.read_bytes() for p in self.www.rglob("*") if p.is_file()}
        contents["./httpd.conf"] = f"# for {address}\nH:www\n".encode()
        return {path: hashlib.sha256(content).hexdigest() for path, content in contents.items()}


def write_jar(file: Path, version: int) -> None:
    """With fixed times, as a reproducible build makes it. The class that changes also grows, which shifts all after it."""
    chance = random.Random(2)
    with zipfile.ZipFile(file, "w") as jar:
        for number in range(12_000):
            content = chance.randbytes(4000) + bytes(4000)
            if number == 100:
                content += random.Random(version).randbytes(100 * version)
            name = zipfile.ZipInfo(f"com/example/shop/part{number // 100}/Class{number}.class")
            jar.writestr(name, content, zipfile.ZIP_DEFLATED)
