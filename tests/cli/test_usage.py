"""The command line itself: help, mistakes in it, and where Denota is started from."""
import re

from workspace import ROOT, UNREADABLE, USAGE, Mismatch, Workspace


def test_help(workspace: Workspace) -> None:
    overview = workspace.denota("--help").expect(err="", prints="78")
    workspace.denota("help").expect(out=overview.out)
    options = {"run": "--max-heap", "build": "--output", "check": "--language", "parse": "--grammar",
               "emit": "bytecode", "test": "--junit"}
    for command, option in options.items():
        overview.expect(prints=f"  {command} ")
        page = workspace.denota(command, "--help").expect(prints=option, err="")
        workspace.denota("help", command).expect(out=page.out)


def test_version(workspace: Workspace) -> None:
    version = workspace.denota("--version").expect(err="").out
    if not re.fullmatch(rb"denota \d+\.\d+\.\d+\n", version):
        raise Mismatch(f"this is no version: {version!r}")


def test_mistakes(workspace: Workspace) -> None:
    workspace.write("a.tig", "1")
    workspace.write("a.txt", "1")
    workspace.write("a.rgr", "MAIN:\n  return()")
    mistakes = {
        "": "expected a command",
        "rnu a.tig": "did you mean `run`?",
        "chek a.tig": "did you mean `check`?",
        "a.tig": "did you mean `denota run a.tig`?",
        "run": "expected `denota run FILE`",
        "run a.tig a.tig": "put `--` before the program's arguments",
        "parse a.tig -- a.tig": "takes one file",
        "run --check-frames --native a.tig": "excludes --native",
        "run --natve a.tig": "did you mean `--native`?",
        "run --native=yes a.tig": "takes no value",
        "run --native -O0 a.tig": "choose one",
        "run a.tig -l": "needs a value",
        "run -l tigre a.tig": "did you mean `tiger`?",
        "run --semantics natural a.tig": "choose from dynamix",
        "run --max-heap lots a.tig": "takes a size",
        "run --max-stack=-1 a.tig": "takes a size",
        "run --max-heap 0 a.tig": "takes a size",
        "run --max-heap 99999999999T a.tig": "takes a size",
        "run a.txt": "name it with -l",
        "run -": "standard input",
        "check --native a.tig": "`check` has no option --native",
        "-l tiger run a.tig": "after a command",
        "emit optimized a.tig": "did you mean `optimised`?",
        "emit a.tig": "expected `denota emit STAGE FILE`",
        "emit sm a.tig": "unknown stage `sm`",
        "emit scopes a.rgr": "has no scopes",
        "parse -l tiger --grammar g.sdf3 a.tig": "choose one",
        "test": "expected `denota test PATH...`",
        "test --timeout nan a.spt": "a number of seconds",
        "test --timeout 0 a.spt": "a number of seconds",
        "test --native a.spt": "`test` has no option --native",
        "build -l tiger -": "with -o",
    }
    for line, message in mistakes.items():
        workspace.denota(*line.split()).expect(USAGE, out="", says=message)


def test_spellings_of_options(workspace: Workspace) -> None:
    workspace.write("-a.txt", "6 * 7")
    for line in ("-l tiger -- -a.txt", "-ltiger ./-a.txt", "./-a.txt --language=tiger --max-heap 1.5GiB",
                 "--semantics dynamix --max-stack=65536 --language tiger ./-a.txt",
                 "-l tiger ./-a.txt -- --native -O0 --help", "-l tiger -- -a.txt --version",
                 "--check-frames -l tiger ./-a.txt", "--check-frames -O0 -l tiger ./-a.txt"):
        workspace.denota("run", *line.split()).expect(out="42", err="")


def test_unreadable_files(workspace: Workspace) -> None:
    workspace.write("folder.tig/a.tig", "1")
    for line in ("run missing.tig", "run missing.txt", "check missing.sdf3", "build missing.tig",
                 "parse folder.tig", "parse --grammar missing.sdf3 folder.tig/a.tig",
                 "run -l ./missing folder.tig/a.tig"):
        workspace.denota(*line.split()).expect(UNREADABLE, out="", says="cannot read")


def test_found_through_a_link(workspace: Workspace) -> None:
    link = workspace.folder / "link"
    link.symlink_to(workspace.executable)
    workspace.run(link, "run", "-l", "tiger", "-", stdin="1 + 2").expect(out="3")


def test_moved_away_from_its_home(workspace: Workspace) -> None:
    workspace.write("languages/nothing", "")
    moved = workspace.write_executable("denota", workspace.executable.read_bytes())
    workspace.write("a.tig", "1 + 2")
    workspace.run(moved, "run", "a.tig").expect(USAGE, says="DENOTA_HOME")
    workspace.run(moved, "run", "a.tig", environment={"DENOTA_HOME": str(ROOT)}).expect(out="3")
