"""What the commands do with programs, and with the streams that they are given."""
import os

from workspace import ENGINES, FAULT, REFUSED, UNREADABLE, Workspace

ENDLESS_OUTPUT = 'while 1 do print("y\\n")'


def test_parse(workspace: Workspace) -> None:
    workspace.write("a.tig", "1 + x")
    tree = 'Mod(Plus(Int("1"),Var("x")))\n'
    workspace.denota("parse", "a.tig").expect(out=tree, err="")
    workspace.denota("emit", "tree", "a.tig").expect(out=tree, err="")
    workspace.denota("parse", "--start", "Exp", "a.tig").expect(out='Plus(Int("1"),Var("x"))\n')


def test_refused_programs(workspace: Workspace) -> None:
    workspace.write("syntax.tig", '(print("no");\n 1 + )')
    workspace.write("statics.tig", '(print("no");\n unknown)')
    workspace.write("roger.rgr", "MAIN:\n  jump(NOWHERE)")
    for command in ("run", "check", "build", "emit roger"):
        for name, place in (("syntax.tig", "2:6"), ("statics.tig", "2:2"), ("roger.rgr", "2:8")):
            workspace.denota(*command.split(), name).expect(REFUSED, out="",
                                                            err_start=f"{name}:{place}: error: ")


def test_check_runs_nothing_and_takes_many_files(workspace: Workspace) -> None:
    workspace.write("good.tig", '(print("no"); exit(3))')
    workspace.write("first.tig", "x")
    workspace.write("second.tig", "y")
    workspace.denota("check", "good.tig").expect(out="", err="")
    workspace.denota("check", "first.tig", "good.tig", "second.tig").expect(
        REFUSED, err_start="first.tig:1:1: ", says="second.tig:1:1: ")


def test_emit(workspace: Workspace) -> None:
    workspace.write("a.tig", "let var answer := 41 in printi(answer + 1); exit(3) end")
    workspace.denota("emit", "scopes", "a.tig").expect(prints="answer", err="")
    workspace.write("a.rgr", workspace.denota("emit", "roger", "a.tig").expect(err="").out)
    workspace.denota("run", "a.rgr").expect(3, out="42", err="")
    for stage in ("optimised", "bytecode", "c"):
        workspace.denota("emit", stage, "a.tig").expect(prints="write", err="")


def test_standard_input(workspace: Workspace) -> None:
    workspace.denota("run", "-l", "roger", "-", stdin="MAIN:\n  return(iload(5))").expect(5)
    workspace.denota("check", "-l", "tiger", "-", stdin="x").expect(REFUSED, err_start="<stdin>:1:1: ")


def test_encodings_and_line_ends(workspace: Workspace) -> None:
    text = '(print("größer 😀"); // comment\n 1 /\n 0)\n'
    workspace.write("a.tig", text)
    plain = workspace.denota("run", "a.tig").expect(FAULT, out="größer 😀", err_start="a.tig:2:2: ")
    for line_end in ("\r\n", "\r"):
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"):
            workspace.write("a.tig", text.replace("\n", line_end).encode(encoding))
            workspace.denota("run", "a.tig").expect(FAULT, out=plain.out, err=plain.err)
    workspace.write("a.tig", "1 +\n2".encode("utf-16") + b"\x00\xd8")
    workspace.denota("run", "a.tig").expect(UNREADABLE, err_start="a.tig:2:2: ", says="UTF-16")


def test_bytes_that_are_not_utf8(workspace: Workspace) -> None:
    workspace.write("a.tig", '(print("größer €");\n size("é"))'.encode("cp1252"))
    workspace.denota("run", "-O0", "a.tig").expect(
        out="größer €2", err_start="a.tig:1:11: warning: the byte 0xF6 is not UTF-8", says="Windows-1252")
    workspace.write("a.tig", 'print("é'.encode() + b'\xf6")')
    workspace.denota("run", "-O0", "a.tig").expect(
        out="é".encode() + b"\xf6", err_start="a.tig:1:9: warning: ", says="left as it is")


def test_an_error_deep_inside_a_program(workspace: Workspace) -> None:
    workspace.write("a.tig", "let var a := 1 in " * 3000 + "\nabsent" + " end" * 3000)
    workspace.denota("check", "a.tig").expect(REFUSED, err_start="a.tig:2:1: error: unknown variable")


def test_nesting_beyond_the_stack(workspace: Workspace) -> None:
    workspace.write("a.tig", "1" + "+1" * 500_000)
    workspace.denota("check", "a.tig").expect(FAULT, says="a.tig:1:1: error: this is nested too deeply")


def test_closed_pipe(workspace: Workspace) -> None:
    workspace.write("a.tig", ENDLESS_OUTPUT)
    reading, writing = os.pipe()
    os.close(reading)
    try:
        for command in (["parse"], *(["run", *engine] for engine in ENGINES.values())):
            workspace.denota(*command, "a.tig", stdout=writing).expect(FAULT, says="cannot write the output")
    finally:
        os.close(writing)


def test_full_disk(workspace: Workspace) -> None:
    workspace.write("a.tig", 'print("a little")')
    with open("/dev/full", "wb") as full:
        for command in (["emit", "roger"], *(["run", *engine] for engine in ENGINES.values())):
            workspace.denota(*command, "a.tig", stdout=full.fileno()).expect(FAULT, says="No space left")


def test_limits(workspace: Workspace) -> None:
    workspace.write("heap.tig", "let type row = array of int var a := row[ord(getchar()) * 20000] of 7 "
                                "in a[ord(getchar())] end")
    workspace.write("stack.tig", "let function f(n: int): int = if n = 0 then 0 else n - f(n - 1) "
                                 "in f(200000) end")
    for engine in ENGINES.values():
        workspace.denota("run", *engine, "heap.tig", stdin="dd").expect(out="7")
        workspace.denota("run", *engine, "--max-heap", "4M", "heap.tig", stdin="dd").expect(
            FAULT, says="the heap is full")
        workspace.denota("run", *engine, "stack.tig").expect(out="100000")
        workspace.denota("run", *engine, "--max-stack", "256K", "stack.tig").expect(
            FAULT, says="the call stack is full")
