"""Roger's modules, its text in and out, and its pictures of the machine."""
from workspace import ENGINES, FAULT, REFUSED, ROOT, UNREADABLE, Workspace

PICTURE = r"""digraph state {
  node [shape=box];
  subgraph cluster_control {
    label="control graph";
    machine [shape=note, label="machine in INNER\n" + "stack 0: 5\l" + "global \"g\": \"a\\\"&amp;\"\l"];
    n0 [style=bold, label="running control frame\n" + "r1: MAIN\l"];
    n2 [style=rounded, label="continuation at exit\n"];
    n3 [style=rounded, label="continuation at uncaught exception\n"];
    n6 [label="control frame\n"];
    n7 [label="control frame\n"];
  }
  subgraph cluster_data {
    label="data frames";
    n1 [label="data frame\n" + "0..1: null\l"];
    n4 [label="record \"Pair\"\n" + "0: symbol \"s\"\l" + "1: float 1.5\l"];
    n5 [label="data frame\n"];
  }
  machine -> n0 [label="control"];
  n0 -> n1 [label="frame"];
  n0 -> n2 [label="$ret"];
  n0 -> n3 [label="$ex"];
  n0 -> n4 [label="r0"];
  n0 -> n1 [label="r2"];
  n1 -> n1 [label="2"];
  n1 -> n5 [label="&amp;P"];
  n2 -> n6 [label="control"];
  n3 -> n7 [label="control"];
  n6 -> n5 [label="frame"];
  n7 -> n5 [label="frame"];
}
"""


def test_modules(workspace: Workspace) -> None:
    workspace.write("app/main.rgr", """#link Q -> 2
from parity.even import is_even as even
from far import follow
export SEVEN as seven
MAIN:
    call(new{iload(10)}, even, DONE)
DONE:
    print(rget())
    r0 <- new()
    link(r0, new{iload(2)}, Q)
    link(r0, new{iload(3)}, _l3)
    tailcall(r0, follow)
SEVEN:
    return(iload(7))""")
    workspace.write("app/parity/even.rgr", """from parity.odd import is_odd
export MAIN as is_even
MAIN:
    jumpz(get([0]), DONE, ON)
ON:
    tailcall(new{subi(get([0]), iload(1))}, is_odd)
DONE:
    return(iload(1))""")
    workspace.write("app/parity/odd.rgr", """from parity.even import is_even
from main import seven
export MAIN as is_odd
MAIN:
    jumpz(get([0]), seven, ON)
ON:
    tailcall(new{subi(get([0]), iload(1))}, is_even)""")
    workspace.write("shared/far.rgr", "from links import own\nexport own as follow")
    workspace.write("shared/links.rgr", "#link Q -> 3\n#init 9\nexport A as own\nA:\n  return(get([Q, 0]))")
    workspace.denota("run", "app/main.rgr").expect(REFUSED, err_start="app/main.rgr:3:6: error: cannot find")
    workspace.denota("run", "-I", "shared", "app/main.rgr").expect(3, out="IntV(1)\n", err="")
    workspace.write("whole.rgr", workspace.denota("emit", "roger", "-Ishared", "app/main.rgr").expect().out)
    workspace.denota("run", "-O0", "whole.rgr").expect(3, out="IntV(1)\n", err="")
    workspace.denota("check", "shared/far.rgr").expect(out="", err="")
    workspace.denota("run", "shared/far.rgr").expect(FAULT, says="no block MAIN")


def test_errors_in_modules(workspace: Workspace) -> None:
    workspace.write("good.rgr", "export A as first\nA:\n  return(divi(iload(1), iload(0)))")
    workspace.write("broken.rgr", "export A as f\nA:\n  jump(MAIN)")
    workspace.write("circle.rgr", "from circle import f\nexport f as f")
    errors = {
        "from good import frist": "a.rgr:1:18: error: good.rgr does not export frist; did you mean first?",
        "from good import first, other as first": "a.rgr:1:34: error: `first` is already imported",
        "from broken import f": "broken.rgr:3:8: error: there is no block MAIN",
        "from circle import f": "circle.rgr:1:20: error: this import leads back to itself",
    }
    for header, error in errors.items():
        workspace.write("a.rgr", f"{header}\nMAIN:\n  return(iload(0))")
        workspace.denota("check", "a.rgr").expect(REFUSED, err_start=error)
    workspace.write("a.rgr", "from good import first\nMAIN:\n  call(new(), first, MAIN)")
    workspace.denota("run", "a.rgr").expect(FAULT, err_start="good.rgr:3:10: ", says="called from a.rgr:3:3")
    workspace.write("good.rgr", "export".encode("utf-16") + b"\x00\xd8")
    workspace.denota("run", "a.rgr").expect(UNREADABLE, says="UTF-16")


def test_what_is_printed_runs(workspace: Workspace) -> None:
    for expected in sorted((ROOT / "tests" / "programs" / "roger").glob("*.out")):
        if expected.with_suffix(".flags").exists() or expected.with_suffix(".in").exists():
            continue
        status = expected.with_suffix(".status")
        workspace.write("a.rgr", workspace.denota("emit", "roger", expected.with_suffix(".rgr")).expect().out)
        workspace.denota("run", "a.rgr").expect(int(status.read_text()) if status.exists() else 0,
                                                out=expected.read_bytes())


def test_debug_draws_the_machine(workspace: Workspace) -> None:
    program = """MAIN:
    print(iload(1))
    debug()
    callC(curC(INNER), iload(5))
INNER:
    newscope(iload(3), &P)
    set([2], getcurrent())
    r0 <- record("Pair", symbol("s"), fload("1.5"))
    r1 <- MAIN
    set-global("g", bload("a\\"&"))
    debug()
    set([0], r0)
    print(iload(2))
    exit(iload(3))"""
    workspace.write("a.rgr", program)
    for engine in ENGINES.values():
        workspace.denota("run", *engine, "a.rgr").expect(3, out=PICTURE, err="")
    for command in (("build", "-o", "built"), ("emit", "optimised"), ("emit", "bytecode"), ("emit", "c")):
        workspace.denota(*command, "a.rgr").expect(REFUSED, out="", err_start="a.rgr:3:5: error: only the")
    workspace.write("a.rgr", program.replace("debug()\n    set(", "debug!()\n    set("))
    workspace.denota("run", "a.rgr").expect(out=PICTURE, err="")
    with open("/dev/full", "wb") as full:
        workspace.denota("run", "a.rgr", stdout=full.fileno()).expect(FAULT, says="No space left")


def test_debug_that_is_never_reached_leaves_the_output(workspace: Workspace) -> None:
    workspace.write("a.rgr", "MAIN:\n  print(iload(1))\n  exit(iload(2))\nUNUSED:\n  debug()\n  jump(MAIN)")
    workspace.denota("run", "a.rgr").expect(2, out="IntV(1)\n", err="")


def test_debug_state_in_dynamix(workspace: Workspace) -> None:
    workspace.copy_language("tiger", "mine")
    workspace.edit("mine/dynamics/standard-library.dnx", "flush();", "debug-state();")
    workspace.write("a.tig", "let var answer := 42 in flush(); exit(1) end")
    workspace.denota("run", "-l", "mine", "a.tig").expect(prints='"0: 42\\l"', err="")
    workspace.denota("build", "-l", "mine", "a.tig").expect(REFUSED, err_start="a.tig:1:25: error: ")
