"""Running commands side by side, and printing their figures as Markdown."""
import os
import shlex
import subprocess
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

BENCH = Path(__file__).resolve().parent
VM, BUILT = "denota run", "denota build"

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Sample:
    seconds: float
    mebibytes: float
    output: bytes


Row = dict[str, Sample]


class Workshop:
    """Runs commands with a scratch folder, which also holds Denota's cache."""

    def __init__(self, folder: Path, denota: Path) -> None:
        self.folder = folder
        self.denota = denota
        self.launcher = self.compile_c(BENCH / "measure.c")

    def run(self, command: Command, launcher: Command = ()) -> bytes:
        environment = {**os.environ, "XDG_CACHE_HOME": str(self.folder / "cache")}
        done = subprocess.run([*launcher, *command], stdin=subprocess.DEVNULL, capture_output=True,
                              env=environment)
        if done.returncode != 0:
            sys.exit(f"`{shlex.join(map(str, command))}` exited with status {done.returncode}\n"
                     + done.stderr.decode(errors="replace"))
        return done.stdout

    def measure(self, command: Command) -> Sample:
        report = self.folder / "report"
        output = self.run(command, launcher=[self.launcher, report])
        seconds, kibibytes = report.read_text().split()
        return Sample(float(seconds), int(kibibytes) / 1024, output)

    def write(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.write_text(text)
        return path

    def compile_c(self, source: Path) -> Path:
        executable = self.folder / f"{source.stem}-gcc"
        self.run(["gcc", "-O2", source, "-o", executable])
        return executable

    def denota_commands(self, source: Path) -> dict[str, Command]:
        executable = self.folder / f"{source.stem}-denota"
        self.run([self.denota, "build", source, "-o", executable])
        return {VM: [self.denota, "run", source], BUILT: [executable]}


def summarise(samples: Sequence[Sample]) -> Sample:
    """Noise only ever adds time, so the best time counts; of memory, the most."""
    return Sample(min(s.seconds for s in samples), max(s.mebibytes for s in samples), samples[0].output)


def require_agreement(name: str, samples: Mapping[str, Sequence[Sample]]) -> None:
    outputs = sorted({(label, sample.output) for label in samples for sample in samples[label]})
    if len({output for _, output in outputs}) > 1:
        sys.exit(f"{name}: the outputs disagree\n"
                 + "\n".join(f"  {label}: {output[:200]!r}" for label, output in outputs))


def race(workshop: Workshop, name: str, commands: Mapping[str, Command], repeat: int) -> Row:
    """Run the commands in turn, so that a slow spell of the machine falls on all of them."""
    print(f"measuring {name}", file=sys.stderr)
    samples: dict[str, list[Sample]] = {label: [] for label in commands}
    for _ in range(repeat):
        for label, command in commands.items():
            samples[label].append(workshop.measure(command))
        require_agreement(name, samples)
    return {label: summarise(samples[label]) for label in commands}


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print names on the left and figures on the right, aligned for a terminal as well."""
    body = list(rows)
    widths = [max(map(len, column)) for column in zip(header, *body)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]
    print(f"\n### {title}\n")
    for row in [header, rule, *body]:
        cells = [row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]
        print(f"| {' | '.join(cells)} |", flush=True)


def print_ratios(title: str, unit: str, rows: Mapping[str, Row], figure: Callable[[Sample], float],
                 base: str, rival: str | None = None) -> None:
    """Every figure is divided by that of `base`, and the built executable's also by that of `rival`."""
    labels = list(next(iter(rows.values())))
    figures = {name: {label: figure(row[label]) for label in labels} for name, row in rows.items()}
    figures["**geometric mean**"] = {label: geometric_mean(figure(row[label]) for row in rows.values())
                                     for label in labels}
    columns = {label: (label, base) for label in labels if label != base}
    if rival:
        columns[f"build / {rival}"] = (BUILT, rival)
    print_table(f"{title}, as a ratio to {base}", ["Program", f"{base}, {unit}", *columns],
                ([name, f"{row[base]:.2f}",
                  *(f"{row[over] / row[under]:.2f}" for over, under in columns.values())]
                 for name, row in figures.items()))


def vary(workshop: Workshop, source: Path, old: str, new: str) -> Path:
    """A copy of the program with one piece of text changed."""
    text = source.read_text()
    if text.count(old) != 1:
        sys.exit(f"{source} must hold `{old}` once")
    return workshop.write(f"other-{source.name}", text.replace(old, new))


def print_growth(title: str, header: Sequence[str], small: Row, large: Row,
                 figure: Callable[[Sample], float]) -> None:
    print_table(title, ["Engine", *header, "ratio"],
                ([label, f"{figure(small[label]):.2f}", f"{figure(large[label]):.2f}",
                  f"{figure(large[label]) / figure(small[label]):.2f}"] for label in small))
