"""Lama: its big-step rules against the same rules in SWI-Prolog, and its compiled code against LuaJIT."""
import re
from collections.abc import Sequence
from pathlib import Path

from tiger_suite import LUAJIT
from workshop import BENCH, Command, Workshop, print_growth, print_ratios, race, vary

PROGRAMS = BENCH / "lama"
RULE_PROGRAMS = PROGRAMS / "rules"

SWIPL, NATURAL, SM = "swipl", "natural", "sm"
LONG_LOOP = "long-loop"


def rule_commands(workshop: Workshop, source: Path) -> dict[str, Command]:
    return {name: [workshop.denota, "run", "--semantics", name, source] for name in (NATURAL, SM)}


def prolog_term(aterm: str) -> str:
    """Constructors and strings become quoted atoms. The names of these programs need no escapes."""
    return re.sub(r'"([^"]*)"|([A-Z]\w*)(?:\(\))?', lambda found: f"'{found[1] or found[2]}'", aterm) + ".\n"


def report_rules(workshop: Workshop, names: Sequence[str], repeat: int) -> None:
    rows = {}
    for name in names:
        source = RULE_PROGRAMS / f"{name}.lama"
        core = workshop.run([workshop.denota, "emit", "core", "--semantics", NATURAL, source]).decode()
        term = workshop.write(f"{name}.term", prolog_term(core.strip()))
        prolog: Command = [SWIPL, "-O", RULE_PROGRAMS / "natural.pl", term]
        rows[name] = race(workshop, name, {SWIPL: prolog, **rule_commands(workshop, source)}, repeat)
    print_ratios("Lama by its rules: time", "s", rows, lambda sample: sample.seconds, SWIPL)


def report_long_loop(workshop: Workshop, repeat: int) -> None:
    source = BENCH / f"{LONG_LOOP}.lama"
    longer = vary(workshop, source, "1000000", "10000000")
    print_growth("Peak memory of a `while` loop by Lama's rules",
                 ["MiB for a million", "MiB for ten million"],
                 race(workshop, LONG_LOOP, rule_commands(workshop, source), repeat),
                 race(workshop, f"longer {LONG_LOOP}", rule_commands(workshop, longer), repeat),
                 lambda sample: sample.mebibytes)


def report_programs(workshop: Workshop, names: Sequence[str], repeat: int) -> None:
    rows = {name: race(workshop, name, {**workshop.denota_commands(PROGRAMS / f"{name}.lama"),
                                        LUAJIT: [LUAJIT, PROGRAMS / f"{name}.lua"]}, repeat)
            for name in names}
    print_ratios("Lama, compiled: time", "s", rows, lambda sample: sample.seconds, LUAJIT)
