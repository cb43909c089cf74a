"""`denota generate`: one project is built, once, and held to `denota run`."""
import shutil

from workspace import FAULT, REFUSED, ROOT, UNREADABLE, USAGE, Workspace

PROGRAMS = {
    "prog n := 123456789012345678901234567890; write neg (n); if true then write false fi": 0,
    "prog write 1; write unbound": FAULT,
    "prog write 1; if false then $Com fi; write neg ($Expr); write 2": FAULT,
    "prog write 1; $IDE := 2": FAULT,
    "prog write 1;\n  write": REFUSED,
    "prog $Cmo": REFUSED,
}


def test_the_project_builds_alone_and_agrees_with_run(work: Workspace) -> None:
    work.denota("generate", "t", "-o", "made/here").expect(prints="`./t FILE`")
    project = work.folder / "moved"
    shutil.move(work.folder / "made/here", project)
    work.run("env", "-i", "PATH=/usr/bin:/bin", "make", "-s", "CFLAGS=-O0 -Wall -Wextra",
             folder=project).expect(err="")
    for text, status in PROGRAMS.items():
        work.write("a.t", text)
        wanted = work.denota("run", "a.t").expect(status)
        work.run("env", "-i", project / "t", "a.t").expect(status, wanted.out, wanted.err)
    work.run(project / "t", "-", stdin="prog write 7").expect(
        out=work.denota("run", "-l", "t", "-", stdin="prog write 7").expect(prints="7").out)
    work.run(project / "t", "absent.t").expect(UNREADABLE, says="absent.t")
    work.run(project / "t").expect(USAGE, says="Usage: t FILE")
    assert not (project / "src/syntax/read_module.c").exists()


def test_only_its_own_folder_is_written_again(work: Workspace) -> None:
    work.write("taken/notes", "mine")
    work.denota("generate", "t", "-o", "taken").expect(USAGE, says="taken is not empty")
    work.denota("generate", "t", "-o", "taken/notes").expect(USAGE, says="is not a folder")
    work.denota("generate", "t", "-o", "own/").expect()
    stale, kept = work.write("own/src/stale.c", ""), work.write("own/mine.t", "")
    work.denota("generate", "t", "-o", ".", folder=work.folder / "own").expect()
    assert kept.exists() and not stale.exists() and not list(work.folder.glob("**/*.tmp"))
    assert "static Value Scom_" in (work.folder / "own/interpreter.c").read_text()


def test_a_failure_leaves_nothing(work: Workspace) -> None:
    work.copy_language("t", "home/languages/t")
    shutil.copytree(ROOT / "library", work.folder / "home/library")
    work.denota("generate", "t", "-o", "out", environment={"DENOTA_HOME": "home"}).expect(
        UNREADABLE, says="home/src/")
    assert [path.name for path in work.folder.iterdir()] == ["home"]


def test_what_a_project_cannot_carry_is_refused(work: Workspace) -> None:
    work.denota("generate", "t").expect(USAGE, says="-o DIR")
    work.denota("generate", "tiger", "-o", "out").expect(USAGE, says="`denota build PROGRAM`")
    work.copy_language("t", "typed")
    work.edit("typed/language.manifest", "grammar ", "statics statics.rules\ngrammar ")
    work.denota("generate", "typed", "-o", "out").expect(USAGE, says="cannot carry statics")
    assert not (work.folder / "out").exists()
