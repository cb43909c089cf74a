"""`build` and `run --native`: the C compiler, the output file and the cached executables."""
import os

from workspace import FAULT, REFUSED, USAGE, Mismatch, Workspace

ECHO = "(print(getchar()); exit(3))"


def expect_files(workspace: Workspace, *names: str) -> None:
    found = sorted(path.name for path in workspace.folder.iterdir())
    if found != sorted(names):
        raise Mismatch(f"the folder holds {found}, not {sorted(names)}")


def test_built_executable_stands_alone(workspace: Workspace) -> None:
    source = workspace.write("echo.tig", ECHO)
    workspace.denota("build", "echo.tig", environment={"TMPDIR": "."}).expect(out="", err="")
    source.unlink()
    expect_files(workspace, "echo")
    workspace.run("./echo", stdin="x").expect(3, out="x", err="")


def test_built_executable_reports_faults_and_takes_limits(workspace: Workspace) -> None:
    source = workspace.write("a.tig", "let function f(n: int): int = if n = 0 then 1 / n else n - f(n - 1) "
                                      "in f(100000) end")
    on_vm = workspace.denota("run", "a.tig").expect(FAULT, says="division by zero")
    workspace.denota("build", "a.tig", "-o", "built").expect()
    source.unlink()
    workspace.run("./built").expect(FAULT, err=on_vm.err)
    workspace.run("./built", environment={"DENOTA_MAX_STACK": "200000"}).expect(FAULT, says="stack is full")


def test_failed_build_leaves_the_output_alone(workspace: Workspace) -> None:
    workspace.write("good.tig", ECHO)
    workspace.write("bad.tig", "1 +")
    workspace.write("out", "precious")
    workspace.denota("build", "bad.tig", "-o", "out").expect(REFUSED)
    workspace.denota("build", "good.tig", "-o", "out", environment={"CC": "false"}).expect(
        FAULT, says="the C compiler `false` failed")
    workspace.denota("build", "good.tig", "-o", "good.tig").expect(USAGE, says="would replace the source")
    workspace.denota("build", "good.tig", "-o", ".").expect(USAGE, says="a folder")
    workspace.denota("build", "good.tig", "-o", "missing/out").expect(FAULT, says="cannot write missing/out")
    workspace.run("cat", "out", "good.tig").expect(out="precious" + ECHO)
    expect_files(workspace, "good.tig", "bad.tig", "out")


def test_no_compiler(workspace: Workspace) -> None:
    workspace.write("a.tig", "6 * 7")
    nothing = {"PATH": str(workspace.folder), "CC": ""}
    for command in (["build"], ["run", "--native"]):
        workspace.denota(*command, "a.tig", environment=nothing).expect(
            FAULT, out="", says="cannot start the C compiler `cc`")
    workspace.denota("run", "a.tig", environment=nothing).expect(out="42")


def test_compiles_once_for_each_program_and_compiler(workspace: Workspace) -> None:
    compiler = os.environ.get("CC") or "cc"
    workspace.write_executable("my compiler", f'#!/bin/sh\necho "$1" >>log\nshift\nexec {compiler} "$@"\n')

    def run(program: str, argument: str, output: str) -> None:
        workspace.write("a.tig", program)
        workspace.denota("run", "--native", "a.tig", stdin="x",
                         environment={"CC": f"'./my compiler' {argument}"}).expect(out=output, err="")

    run("getchar()", "first", "x")
    run("getchar()", "first", "x")
    run("ord(getchar())", "first", "120")
    run("getchar()", "$second", "x")
    workspace.run("cat", "log").expect(out="first\nfirst\n$second\n")


def test_long_literals_become_tables(workspace: Workspace) -> None:
    template = " ".join(f'({i} ,x "s" ,n)' for i in range(40))
    workspace.write("a.scm", f"(define (f x n) (if (= n 0) x (list x (f `({template}) (- n 1)))))"
                             "(write (list '(a (b)) (f (list 'y) 2)))")
    code = workspace.denota("emit", "c", "a.scm").expect().out
    if code.count(b"heap_take") > 20:
        raise Mismatch("the literal was written as code")
    expected = workspace.denota("run", "-O0", "a.scm").expect(prints='(39 (y) "s" 2)').out
    workspace.denota("run", "--native", "a.scm", environment={"DENOTA_ALWAYS_COLLECT": "1"}).expect(
        out=expected)
