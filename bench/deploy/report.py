"""Medians as Markdown tables and as a chart."""

from dataclasses import dataclass
from pathlib import Path
from statistics import median

import matplotlib
from matplotlib.figure import Figure
from tools import FLOOR, SOOP
from trial import CASES, FIRST, UNCHANGED, UPGRADE


@dataclass(frozen=True)
class Row:
    hosts: int
    delay: int
    case: str
    tool: str
    seconds: float
    bytes_per_host: int
    resident_megabytes: int

    def place(self) -> str:
        return f"{self.hosts} host{'s' * (self.hosts > 1)}" + (f", +{self.delay} ms" if self.delay else "")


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

        if self.of(SOOP, FIRST):
            for case, tool, most in ((FIRST, FLOOR, 1.25), (UNCHANGED, FLOOR, 2)):
                if self.of(tool, case):
                    add(
                        f"{case}: time of the floor",
                        self.seconds(SOOP, case) / self.seconds(tool, case),
                        "×",
                        most=most,
                    )
            faster = {"Ansible": {FIRST: 4, UPGRADE: 10, UNCHANGED: 15}, "pyinfra": {FIRST: 2, UPGRADE: 3}}
            for tool, goals in faster.items():
                for case, least in goals.items():
                    if self.of(tool, case):
                        ratio = self.seconds(tool, case) / self.seconds(SOOP, case)
                        add(f"{case}: faster than {tool}", ratio, "×", least=least)
            sent = max(row.bytes_per_host for row in self.of(SOOP, UPGRADE))
            add(f"{UPGRADE}: sent to a node", sent / 1000, " KB", most=100)
            for case in CASES:
                if many := self.of(SOOP, case, "100 hosts"):
                    growth = self.seconds(SOOP, case, "100 hosts") / self.seconds(SOOP, case)
                    add(f"{case}: 100 hosts against 10", growth, "×", most=10)
                    add(f"{case}: resident at 100 hosts", max(row.resident_megabytes for row in many), " MB", most=400)
        return markdown(["At 10 hosts", "Target", "Measured", ""], lines)

    def draw(self, file: Path) -> None:
        matplotlib.rcParams.update({"font.size": 9, "svg.fonttype": "none", "svg.hashsalt": "soop"})
        places, tools = self.places(), self.tools()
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
