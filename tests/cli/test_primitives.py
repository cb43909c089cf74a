"""The primitives give the right values on every engine."""
import itertools
import math
import random
import sys

from primitive_oracles import ORACLES, Character, Fault, Symbol, float_numeral
from workspace import ENGINES, FAULT, ROOT, Mismatch, Workspace

ALWAYS_COLLECT = {"DENOTA_ALWAYS_COLLECT": "1"}

# Calls the code in slot 0 on each choice of arguments from the frames in slots 1 to 3. Of a fault it prints
# the class. The step is 1, but the optimiser cannot know that.
DRIVER = """
TRY_ALL:
    set-global("turn", iload(0))
    jump(NEXT)
NEXT:
    r0 <- global("turn")
    set-global("turn", addi(r0, addi(argument-count(), iload(1))))
    r1 <- divi(r0, size(get([3])))
    r2 <- divi(r1, size(get([2])))
    jumpz(lti(r2, size(get([1]))), DONE, TRY)
TRY:
    setC($fault, curC(FAULTED))
    r3 <- get(get([1]), r2)
    r4 <- get(get([2]), modi(r1, size(get([2]))))
    r5 <- get(get([3]), modi(r0, size(get([3]))))
    jump(get([0]))
FAULTED:
    print(rget())
    jump(NEXT)
DONE:
    return()
"""


def quoted(string):
    return '"' + "".join(f"\\x{byte:02x}" for byte in string) + '"'


def written(value):
    """As a Roger expression."""
    if isinstance(value, Character):
        return f"integer-to-character(iload({ord(value)}))"
    if isinstance(value, str):
        return f"{'symbol' if isinstance(value, Symbol) else 'tload'}({quoted(value.encode())})"
    if isinstance(value, bytes):
        return f"bload({quoted(value)})"
    if isinstance(value, int):
        small = -2**62 <= value < 2**62
        return f"iload({value})" if small else f'string-to-number(bload("{value}"), iload(10))'
    return f'fload("{value}")' if math.isfinite(value) else \
        f"float-divide(iload({(value > 0) - (value < 0)}), iload(0))"


def printed(value):
    """As `print` shows it."""
    if value is None:
        return b"NULL\n"
    if isinstance(value, bytes):
        return b"StringV(" + value + b")\n"
    if isinstance(value, float):
        return f"FloatV({float_numeral(value)})\n".encode()
    if isinstance(value, int):
        return f"IntV({value:d})\n".encode()
    return f"{ {Character: 'CharV', Symbol: 'SymbolV', str: 'TextV'}[type(value)]}({value})\n".encode()


def cases():
    """Each call, with its value or its fault."""
    for name, (oracle, *domains) in ORACLES.items():
        for arguments in itertools.product(*domains):
            try:
                yield name, arguments, oracle(*arguments)
            except Fault as fault:
                yield name, arguments, fault


def expect_values(result, calls):
    position = 0
    for name, arguments, value in calls:
        wanted = printed(Symbol(value.args[0]) if isinstance(value, Fault) else value)
        if not result.out.startswith(wanted, position):
            found = result.out[position:position + 200].partition(b"\n")[0]
            raise Mismatch(f"`{result.command}`: {name}{arguments} gave {found}, not {wanted}\n{result.err}")
        position += len(wanted)
    result.expect(out=result.out[:position], err="")


def test_values_at_the_edges(workspace: Workspace) -> None:
    names = {}
    blocks = []
    for number, (name, (_, *domains)) in enumerate(ORACLES.items()):
        frames = [names.setdefault(", ".join(map(written, domain)), f'"d{len(names)}"')
                  for domain in (*domains, [0], [0])[:3]]
        blocks.append(f"    call(new{{CALL{number}, global({'), global('.join(frames)})}}, TRY_ALL, "
                      f"AFTER{number})\nCALL{number}:\n"
                      f"    print({name}({', '.join(['r3', 'r4', 'r5'][:len(domains)])}))\n"
                      f"    jump(NEXT)\nAFTER{number}:\n")
    domains = [f"    set-global({name}, new{{{values}}})\n" for values, name in names.items()]
    workspace.write("a.rgr", "".join(["MAIN:\n", *domains, *blocks, "    exit(iload(0))", DRIVER]))
    calls = list(cases())
    for engine, environment in itertools.product(ENGINES.values(), ({}, ALWAYS_COLLECT)):
        expect_values(workspace.denota("run", *engine, "a.rgr", environment=environment), calls)


def test_constant_arguments(workspace: Workspace) -> None:
    """The optimiser may work these out, or choose other instructions for them."""
    calls = random.Random(1).sample([case for case in cases() if not isinstance(case[2], Fault)], 2500)
    lines = [f"    print({name}({', '.join(map(written, arguments))}))\n" for name, arguments, _ in calls]
    workspace.write("a.rgr", "".join(["MAIN:\n", *lines, "    exit(iload(0))\n"]))
    expect_values(workspace.denota("run", "a.rgr"), calls)


def test_floats_have_their_shortest_numerals(workspace: Workspace) -> None:
    chance = random.Random(2)
    floats = [2.0**exponent for exponent in range(-1074, 1024)]
    floats += [math.ldexp(chance.random(), chance.randrange(-80, 80)) for _ in range(1000)]
    lines = [f'    print(fload("{number:.20e}"))\n' for number in floats]
    workspace.write("a.rgr", "".join(["MAIN:\n", *lines, "    exit(iload(0))\n"]))
    expect_values(workspace.denota("run", "-O0", "a.rgr"), [("fload", (x,), x) for x in floats])


def test_faults_that_end_the_program(workspace: Workspace) -> None:
    for call, message in {
        'number-add(iload(1), bload("2"))': "expected a number, but found a string",
        'number-quotient(fload("1.0"), iload(1))': "but found a float",
        "bit-shift(iload(1), bit-shift(iload(1), iload(62)))": "expected an integer",
        "bit-shift(iload(1), iload(4611686018427387903))": "no room for so large an integer",
        "number-power(iload(3), iload(4611686018427387903))": "no room for so large an integer",
        "number-power(iload(3), iload(100000000))": "the heap",
        "text-new(iload(4611686018427387903), integer-to-character(iload(0)))": "no room",
        'read-file(bload("/dev/zero"))': "no room for the file /dev/zero",
        "table-key(table-new(), iload(0))": "index 0 is out of range for size 0",
        "argument(iload(0))": "index 0 is out of range for size 0",
    }.items():
        workspace.write("a.rgr", f"MAIN:\n    print({call})\n    exit(iload(0))\n")
        for engine in ("reference", "vm"):
            workspace.denota("run", *ENGINES[engine], "--max-heap", "4M", "a.rgr").expect(
                FAULT, out="", err_start="a.rgr:2:11: error: ", says=message)


def test_tables_whose_keys_move(workspace: Workspace) -> None:
    program = ROOT / "tests" / "programs" / "roger" / "tables.rgr"
    for engine in ENGINES.values():
        workspace.denota("run", *engine, program, environment=ALWAYS_COLLECT).expect(
            out=program.with_suffix(".out").read_bytes(), err="")


def test_arguments_files_and_standard_error(workspace: Workspace) -> None:
    workspace.write("a.rgr", """MAIN:
    r0 <- iload(0)
    jump(TEST)
TEST:
    jumpz(lti(r0, argument-count()), END, SHOW)
SHOW:
    write-error(string-concat(argument(r0), bload(";")))
    print(read-file(argument(r0)))
    r0 <- addi(r0, iload(1))
    jump(TEST)
END:
    print(read-file(bload("empty\\x00")))
    exit(r0)
""")
    long = bytes(range(256)) * 1000
    workspace.write("--help", long)
    workspace.write("empty", "")
    words = ["--help", "empty", "é b", "", ".", "--"]
    workspace.denota("build", "a.rgr").expect()
    commands = [[workspace.executable, "run", *engine, "a.rgr", "--"] for engine in ENGINES.values()]
    for command in (*commands, ["./a"]):
        workspace.run(*command, *words).expect(
            len(words), out=b"".join(map(printed, [long, b"", *[None] * 5])), err=";".join(words) + ";")
        workspace.run(*command).expect(out="NULL\n", err="")


def test_executables_link_only_what_they_use(workspace: Workspace) -> None:
    for value, wanted in {
        "text-length(string-to-text(argument(table-count(table-new()))))": [],
        "bit-length(number-power(argument-count(), iload(99)))": ["libgmp"],
        "character-is-upper(integer-to-character(argument-count()))": ["libutf8proc"],
    }.items():
        workspace.write("a.rgr", f"MAIN:\n    exit({value})\n")
        workspace.denota("build", "a.rgr").expect(err="")
        image = (workspace.folder / "a").read_bytes()
        linked = [name for name in ("libgmp", "libutf8proc") if f"{name}.so".encode() in image]
        if linked != wanted:
            raise Mismatch(f"a program of {value} links {linked}")


def test_the_manual_is_current(workspace: Workspace) -> None:
    workspace.run(sys.executable, ROOT / "scripts" / "document-primitives", "--check").expect(err="")
