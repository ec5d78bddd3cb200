"""Runs the tools in turn on the same hosts, and prints the medians and the targets."""

import argparse
import json
import re
import sys
import tempfile
from contextlib import nullcontext
from dataclasses import asdict
from pathlib import Path

import hosts
import report
import tools
from distance import far_from
from job import JOBS, SMALL, Release
from trial import Trial, as_user_of

DEFAULTS = "1 10 10+50ms large:1x3 large:10x3 jar:1x3 100x1"


def setting(text: str) -> tuple[int, int, int, str]:
    parts = re.fullmatch(rf"(?:({'|'.join(JOBS)}):)?(\d+)(?:\+(\d+)ms)?(?:x(\d+))?", text)
    if not parts or not 1 <= int(parts[2]) <= 200:
        raise argparse.ArgumentTypeError("write it like 10, 10+50ms or large:10x3, with 1 to 200 hosts")
    return int(parts[2]), int(parts[3] or 0), int(parts[4] or 5), parts[1] or SMALL


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument(
        "settings",
        nargs="*",
        type=setting,
        default=[setting(text) for text in DEFAULTS.split()],
        metavar="[JOB:]HOSTS[+DELAYms][xROUNDS]",
        help=f"default: {DEFAULTS}; the jobs are {', '.join(JOBS)}; 5 rounds unless given",
    )
    parser.add_argument("--only", metavar="REGEX", default="", help="the tools whose whole name matches")
    parser.add_argument("--against", metavar="LAUNCHER", type=Path, help="also run another checkout's ./soop")
    parser.add_argument("--samples", metavar="FILE", type=Path, help="write every sample as a line of JSON")
    parser.add_argument("--chart", metavar="FILE", type=Path, help="draw the medians, as .svg or .png")
    return parser.parse_args()


def compare(options: argparse.Namespace, scratch: Path, pool: hosts.Pool) -> list[report.Row]:
    sockets = scratch / "sockets"
    launchers = {tools.SOOP: tools.HERE.parent.parent / "soop", "other soop": options.against}
    rows: list[report.Row] = []
    for count, delay, rounds, job in options.settings:
        release = Release(scratch / "workspace/service-definitions/site", job)
        chosen = pool.hosts[:count]
        field = [tools.soop(name, path.absolute(), release, chosen) for name, path in launchers.items() if path]
        field += tools.peers(release, chosen, sockets)
        usual = ".*" if job == SMALL else "(other )?soop|pyinfra"
        field = [tool for tool in field if re.fullmatch(options.only or usual, tool.name)]
        with far_from(pool.bridge, delay / 1000) if delay else nullcontext([]) as distance:
            trial = Trial(chosen, release, distance + as_user_of(pool.ssh), sockets)
            for turn in range(rounds):
                # Another tool goes first in each round.
                for tool in field[turn % len(field) :] + field[: turn % len(field)]:
                    for case, sample in trial.run(tool):
                        rows.append(report.Row(job, count, delay, case, tool.name, **asdict(sample)))
                        print(f"{rows[-1].place()}, {tool.name}, {case}: {sample.seconds:.2f} s", file=sys.stderr)
                        if options.samples:
                            options.samples.write_text("".join(json.dumps(asdict(row)) + "\n" for row in rows))
    return rows


def main() -> None:
    options = arguments()
    with (
        tempfile.TemporaryDirectory(prefix="soop-bench") as scratch,
        hosts.pool(max(count for count, *_ in options.settings), Path(scratch)) as pool,
    ):
        results = report.Results(compare(options, Path(scratch), pool))
    print(results.table(), results.targets(), sep="\n\n")
    if options.chart:
        results.draw(options.chart)


if __name__ == "__main__":
    main()
