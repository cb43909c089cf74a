"""The interpreter that is generated from Relay's denotational definition, against a tree walker in C."""
from collections.abc import Sequence

from workshop import BENCH, VM, Command, Row, Workshop, print_ratios, race

PROGRAMS = BENCH / "mela"

WALKER, GENERATED = "tree walker", "denota generate"


def report_programs(workshop: Workshop, names: Sequence[str], repeat: int) -> None:
    walker, project = workshop.folder / "walker", workshop.folder / "relay"
    workshop.run(["gcc", "-O2", *sorted(PROGRAMS.glob("*.c")), "-o", walker])
    workshop.run([workshop.denota, "generate", "relay", "-o", project])
    workshop.run(["make", "-C", project])
    rows: dict[str, Row] = {}
    for name in names:
        source = PROGRAMS / f"{name}.relay"
        commands: dict[str, Command] = {GENERATED: [project / "relay", source],
                                        VM: [workshop.denota, "run", source], WALKER: [walker, source]}
        rows[name] = race(workshop, name, commands, repeat)
    print_ratios("Relay by MELA: time", "s", rows, lambda sample: sample.seconds, WALKER)
