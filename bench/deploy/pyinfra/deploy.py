"""The job for pyinfra. Its files.sync asks about each file in turn, so rsync runs when the version differs."""

from pathlib import Path

from pyinfra import host
from pyinfra.facts.files import FileContents
from pyinfra.operations import files, server

www = Path(host.data.release, "www")
outdated = host.get_fact(FileContents, path="/srv/site/www/version.txt") != (www / "version.txt").read_text().split()
if outdated:
    files.rsync(src=str(www), dest="/srv/site/", flags=["-a", "--delete"])
config = files.template(src="httpd.conf.j2", dest="/srv/site/httpd.conf", mode="644", create_remote_dir=False)
server.shell(commands=["restart-site"], _if=lambda: outdated or config.did_change())
server.shell(commands=["busybox wget -qO- http://127.0.0.1:8080/health.txt | grep -q ok"], _retries=20, _retry_delay=0)
