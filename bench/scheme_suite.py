"""Scheme against Chez Scheme and Guile, and the cost of its tail calls and continuations."""
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from workshop import BENCH, BUILT, VM, Command, Row, Workshop, print_growth, print_ratios, race, vary

PROGRAMS = BENCH / "scheme"

CHEZ, GUILE = "chezscheme", "guile"
TAIL_CALLS, CAPTURE = "tail-calls", "capture"


def commands_for(workshop: Workshop, source: Path) -> dict[str, Command]:
    guile: Command = [GUILE, "-s", source]
    workshop.run(guile)  # The first run compiles it into the cache.
    return {**workshop.denota_commands(source), CHEZ: [CHEZ, "--optimize-level", "2", "--script", source],
            GUILE: guile}


def report_programs(workshop: Workshop, names: Sequence[str], repeat: int) -> None:
    idle = race(workshop, "the peers' start-up",
                commands_for(workshop, workshop.write("idle.scm", "(newline)\n")), 3 * repeat)
    rows: dict[str, Row] = {}
    for name in names:
        row = race(workshop, name, commands_for(workshop, PROGRAMS / f"{name}.scm"), repeat)
        rows[name] = {label: sample if label in (VM, BUILT)
                      else replace(sample, seconds=sample.seconds - idle[label].seconds)
                      for label, sample in row.items()}
    print_ratios("Scheme: time", "s", rows, lambda sample: sample.seconds, CHEZ)
    print_ratios("Scheme: peak memory", "MiB", rows, lambda sample: sample.mebibytes, CHEZ)


def report_tail_calls(workshop: Workshop, repeat: int) -> None:
    source = BENCH / f"{TAIL_CALLS}.scm"
    longer = vary(workshop, source, "rounds 1000000", "rounds 100000000")
    print_growth("Peak memory of tail calls", ["MiB for a million", "MiB for a hundred million"],
                 race(workshop, TAIL_CALLS, workshop.denota_commands(source), repeat),
                 race(workshop, f"more {TAIL_CALLS}", workshop.denota_commands(longer), repeat),
                 lambda sample: sample.mebibytes)


def report_capture(workshop: Workshop, repeat: int) -> None:
    source = BENCH / f"{CAPTURE}.scm"
    deeper = vary(workshop, source, "depth 10)", "depth 1000000)")
    print_growth("Time to capture and resume a continuation a hundred million times",
                 ["s over 10 calls", "s over a million calls"],
                 race(workshop, CAPTURE, workshop.denota_commands(source), repeat),
                 race(workshop, f"deeper {CAPTURE}", workshop.denota_commands(deeper), repeat),
                 lambda sample: sample.seconds)
