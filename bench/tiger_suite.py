"""Tiger against Lua and C, its start-up, and a loop that only makes garbage."""
import re
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from workshop import (BENCH, VM, Command, Row, Workshop, print_growth, print_ratios, print_table, race,
                      require_agreement, summarise, vary)

PROGRAMS = BENCH / "tiger"
TIGER = BENCH.parent / "languages" / "tiger"

LUA, LUAJIT, GCC = "lua5.4", "luajit", "gcc -O2"
START_UP, GARBAGE = "start-up", "garbage"
START_UP_RUNS_A_REPEAT = 5


def report_programs(workshop: Workshop, names: Sequence[str], repeat: int) -> None:
    rows: dict[str, Row] = {}
    for name in names:
        script = PROGRAMS / f"{name}.lua"
        rows[name] = race(workshop, name, {
            **workshop.denota_commands(PROGRAMS / f"{name}.tig"),
            LUA: ["lua5.4", script],
            "luajit -joff": ["luajit", "-joff", script],
            LUAJIT: ["luajit", script],
            GCC: [workshop.compile_c(PROGRAMS / f"{name}.c")],
        }, repeat)
    print_ratios("Tiger: time", "s", rows, lambda sample: sample.seconds, LUA, LUAJIT)
    print_ratios("Tiger: peak memory", "MiB", rows, lambda sample: sample.mebibytes, LUA, LUAJIT)


def rename_keyword(language: Path, old: str, new: str) -> None:
    renamed = 0
    for module in language.rglob("*.sdf3"):
        text, count = re.subn(rf"\b{old}\b", new, module.read_text())
        module.write_text(text)
        renamed += count
    if renamed == 0:
        sys.exit(f"the grammar in {language} has no keyword `{old}` to edit")


def report_start_up(workshop: Workshop, repeat: int) -> None:
    print(f"measuring {START_UP}", file=sys.stderr)
    hello_c = workshop.write("hello.c", '#include <stdio.h>\nint main(void) { puts("Hello"); }\n')
    hello = workshop.write("hello.tig", 'print("Hello\\n")\n')
    language = shutil.copytree(TIGER, workshop.folder / "edited")
    keyword = "while"
    run_hello: Command = [workshop.denota, "run", hello]
    workshop.run(run_hello)

    compiling, warm, edited = [], [], []
    for _ in range(repeat * START_UP_RUNS_A_REPEAT):
        compiling.append(workshop.measure(["gcc", "-O2", hello_c, "-o", workshop.folder / "hello"]))
        warm.append(workshop.measure(run_hello))
        # Each grammar is new, so no run finds its tables in the cache.
        rename_keyword(language, keyword, keyword + "e")
        keyword += "e"
        edited.append(workshop.measure([workshop.denota, "run", "-l", language, hello]))
    require_agreement(START_UP, {GCC: [workshop.measure([workshop.folder / "hello"])],
                                 "warm": warm, "edited": edited})

    seconds = {f"{GCC} hello.c": summarise(compiling).seconds,
               f"{VM}, warm cache": summarise(warm).seconds,
               f"{VM}, after an edit to the grammar": summarise(edited).seconds}
    print_table("Start-up", ["Command", "ms", f"ratio to {GCC}"],
                ([label, f"{time * 1000:.1f}", f"{time / summarise(compiling).seconds:.2f}"]
                 for label, time in seconds.items()))


def report_garbage(workshop: Workshop, repeat: int) -> None:
    source = BENCH / "garbage.tig"
    longer = vary(workshop, source, "rounds := 1000000", "rounds := 10000000")
    print_growth("Peak memory of a loop that only makes garbage", ["MiB", "MiB at ten times the length"],
                 race(workshop, GARBAGE, workshop.denota_commands(source), repeat),
                 race(workshop, f"{GARBAGE}, ten times as long", workshop.denota_commands(longer), repeat),
                 lambda sample: sample.mebibytes)
