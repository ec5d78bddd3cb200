"""Medians as Markdown tables and as a chart."""

from dataclasses import dataclass
from pathlib import Path
from statistics import median

import matplotlib
from job import JAR, LARGE, SMALL
from matplotlib.figure import Figure
from tools import FLOOR, ONE_FILE, SOOP
from trial import CASES, FIRST, UNCHANGED, UPGRADE


@dataclass(frozen=True)
class Row:
    job: str
    hosts: int
    delay: int
    case: str
    tool: str
    seconds: float
    bytes_per_host: int
    resident_megabytes: int
    seconds_after: float

    def place(self) -> str:
        parts = [f"{self.hosts} host{'s' * (self.hosts > 1)}", self.delay and f"+{self.delay} ms"]
        return ", ".join(filter(None, [*parts, self.job != SMALL and self.job]))


@dataclass(frozen=True)
class Results:
    rows: list[Row]

    def places(self) -> list[str]:
        return list(dict.fromkeys(row.place() for row in self.rows))

    def tools(self) -> list[str]:
        return list(dict.fromkeys(row.tool for row in self.rows))

    def of(self, tool: str, case: str, place: str = "10 hosts") -> list[Row]:
        return [row for row in self.rows if (row.tool, row.case, row.place()) == (tool, case, place)]

    def seconds(self, tool: str, case: str, place: str = "10 hosts") -> float:
        return median(row.seconds for row in self.of(tool, case, place))

    def table(self) -> str:
        def cell(tool: str, case: str, place: str) -> str:
            times = [row.seconds for row in self.of(tool, case, place)]
            if not times:
                return ""
            return f"{median(times):.2f}" + (f" ({min(times):.1f}–{max(times):.1f})" if len(times) > 1 else "")

        lines = [
            [place, case, *(cell(tool, case, place) for tool in self.tools())]
            for place in self.places()
            for case in CASES
        ]
        return markdown(["Seconds: median (range)", "Case", *self.tools()], lines)

    def targets(self) -> str:
        """Those that the chosen tools and settings can answer."""
        lines = []

        def add(what: str, figure: float, unit: str, *, most: float = 0, least: float = 0) -> None:
            goal, met = (f"at most {most}", figure <= most) if most else (f"at least {least}", figure >= least)
            lines.append([what, goal + unit, f"{figure:.3g}{unit}", "met" if met else "**missed**"])

        def ratio(what: str, above: list[Row], below: list[Row], **goal: float) -> None:
            if above and below:
                add(what, median(row.seconds for row in above) / median(row.seconds for row in below), "×", **goal)

        for place in self.places():
            for case in CASES:
                if not (ours := self.of(SOOP, case, place)):
                    continue
                what, job, pyinfra = f"{place}, {case}", ours[0].job, self.of("pyinfra", case, place)
                if job == JAR and case == UPGRADE:
                    add(f"{what}: sent to a node", max(row.bytes_per_host for row in ours) / 1e6, " MB", most=2)
                elif job == LARGE and case != FIRST:
                    small = self.of(SOOP, case, place.removesuffix(f", {LARGE}"))
                    ratio(f"{what}: time of the small release", ours, small, most=2)
                    ratio(f"{what}: faster than pyinfra", pyinfra, ours, least=1)
                elif job == SMALL and place == "100 hosts":
                    ratio(f"{what}: time of 10 hosts", ours, self.of(SOOP, case), most=10)
                    add(f"{what}: resident", max(row.resident_megabytes for row in ours), " MB", most=400)
                elif job == SMALL:
                    ratio(f"{what}: faster than pyinfra", pyinfra, ours, least=1.2 if case == UNCHANGED else 1.5)
                if place == "10 hosts":
                    least = {FIRST: 6, UPGRADE: 10, UNCHANGED: 15}[case]
                    ratio(f"{what}: faster than Ansible", self.of("Ansible", case), ours, least=least)
                    for floor in (FLOOR, ONE_FILE) if case == UPGRADE else (FLOOR,):
                        ratio(f"{what}: time of {floor}", ours, self.of(floor, case), most=1.25)
        return markdown(["soop", "Target", "Measured", ""], lines)

    def draw(self, file: Path) -> None:
        matplotlib.rcParams.update({"font.size": 9, "svg.fonttype": "none", "svg.hashsalt": "soop"})
        places, tools = list(dict.fromkeys(row.place() for row in self.rows if row.job == SMALL)), self.tools()
        figure = Figure(figsize=(9.5, 0.4 + 0.3 * len(tools) * len(places)), layout="constrained")
        grid = figure.subplots(len(places), len(CASES), sharex="row", sharey=True, squeeze=False)
        for place, panels in zip(places, grid, strict=True):
            longest = max(self.seconds(tool, case, place) for tool in tools for case in CASES)
            for case, panel in zip(CASES, panels, strict=True):
                colours = ["#0b6bcb" if tool == SOOP else "#b4b9bf" for tool in tools]
                bars = panel.barh(tools, [self.seconds(tool, case, place) for tool in tools], color=colours)
                panel.bar_label(bars, fmt="%.2f s", padding=3)
                panel.set_title(f"{place}: {case}", loc="left", fontsize=9, fontweight="bold")
                panel.set(xlim=(0, longest * 1.3), ylim=(len(tools) - 0.4, -0.6), xticks=[])
                panel.tick_params(length=0)
                panel.spines[["top", "right", "bottom"]].set_visible(False)
        figure.savefig(file, metadata={"Date": None} if file.suffix == ".svg" else None)


def markdown(head: list[str], lines: list[list[str]]) -> str:
    return "\n".join("| " + " | ".join(cells) + " |" for cells in [head, ["---"] * len(head), *lines])
