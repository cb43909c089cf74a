"""`run --fuel`, on every engine."""
from workspace import ENGINES, FAULT, USAGE, Workspace

NO_FUEL = "the program has run out of fuel"


def test_engines_run_out_of_fuel_at_the_same_step(workspace: Workspace) -> None:
    workspace.write("a.tig", "let function f(n: int) = printi(n) "
                             "in while 1 do try for i := 1 to 3 do f(i) catch e in print(\"caught\") end")
    first = workspace.denota("run", "-O0", "--fuel", "20", "a.tig").expect(FAULT, out="123123", says=NO_FUEL)
    for engine in ("vm", "native"):
        workspace.denota("run", *ENGINES[engine], "--fuel=20", "a.tig").expect(FAULT, first.out, first.err)


def test_fuel_ends_every_kind_of_loop(workspace: Workspace) -> None:
    workspace.write("calls.scm", "(define (f) (f)) (f)")
    workspace.write("continuations.scm", "((call/cc call/cc) (call/cc call/cc))")
    workspace.write("jumps.tig", "while 1 do ()")
    for name in ("calls.scm", "continuations.scm", "jumps.tig"):
        for engine in ("reference", "vm"):
            workspace.denota("run", *ENGINES[engine], "--fuel", "1000", name).expect(FAULT, says=NO_FUEL)


def test_enough_fuel_changes_nothing(workspace: Workspace) -> None:
    workspace.write("a.tig", "for i := 1 to 5 do printi(i)")
    # The loop is entered and left by continuations, which are two steps beside its five rounds.
    workspace.denota("run", "--fuel", "7", "a.tig").expect(out="12345", err="")
    workspace.denota("run", "--fuel", "3", "a.tig").expect(FAULT, out="12", says=NO_FUEL)
    for bad in ("0", "-1", "many", "1e3", "99999999999999999999"):
        workspace.denota("run", "--fuel", bad, "a.tig").expect(USAGE, says="--fuel takes a whole number")
