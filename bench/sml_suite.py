"""Standard ML against Poly/ML."""
import sys
from collections.abc import Sequence
from pathlib import Path

from workshop import BENCH, Command, Row, Workshop, print_ratios, race

PROGRAMS = BENCH / "sml"

POLY, POLYC = "poly", "polyc"
# Poly/ML waits for a timer at an ordinary exit, which `terminate` spares it.
AS_MAIN = """fun main () : unit =
let
{}
in TextIO.flushOut TextIO.stdOut; OS.Process.terminate OS.Process.success end
"""


def compile_by_poly(workshop: Workshop, source: Path) -> Command:
    """polyc runs top-level declarations as it compiles them, so the program becomes the body of `main`."""
    executable = workshop.folder / f"{source.stem}-polyc"
    workshop.run([POLYC, "-o", executable, workshop.write(source.name, AS_MAIN.format(source.read_text()))])
    return [executable]


def report_programs(workshop: Workshop, names: Sequence[str], repeat: int) -> None:
    rows: dict[str, Row] = {}
    for name in names:
        source = PROGRAMS / f"{name}.sml"
        commands = {**workshop.denota_commands(source), POLYC: compile_by_poly(workshop, source)}
        rows[name] = race(workshop, name, commands, repeat)
        if rows[name][POLYC].output != source.with_suffix(".out").read_bytes():
            sys.exit(f"{name}: the output is not that of {name}.out")
    print_ratios("Standard ML: time", "s", rows, lambda sample: sample.seconds, POLYC)
    print_ratios("Standard ML: peak memory", "MiB", rows, lambda sample: sample.mebibytes, POLYC)
