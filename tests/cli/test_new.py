"""`denota new`, the language that it copies, and the tutorial that starts from it."""
import re
import shlex
import shutil

from workspace import DEFINITION, FAULT, REFUSED, ROOT, UNREADABLE, USAGE, Mismatch, Workspace

CURLY = ROOT / "languages/curly"


def expect_files(workspace: Workspace, names: list[str]) -> None:
    found = sorted(path.name for path in workspace.folder.iterdir())
    if found != names:
        raise Mismatch(f"wanted the files {names}, but found {found}")


def test_curly_is_small_and_has_no_semantics_of_its_own(workspace):
    definition = [path for path in CURLY.rglob("*.*") if path.suffix not in (".md", ".spt", ".curly")]
    lines = sum(len(path.read_text().splitlines()) for path in definition)
    suffixes = sorted(path.suffix for path in definition)
    if suffixes != [".asdf", ".manifest", ".rules", ".sdf3"] or lines >= 150:
        raise Mismatch(f"{definition} have {lines} lines")
    if re.search("syntax|requires|semantics", (CURLY / "constructs.asdf").read_text()):
        raise Mismatch("constructs.asdf does more than import")


def test_curly_refuses(workspace):
    refusals = {"while (true) { function f() { break; } }": "1:31: error: `break` is not in a loop",
                "continue;": "1:1: error: `continue` is not in a loop",
                "f() = 2;": "1:1: error: only a variable, an element or a field",
                "print(len(1, 2));": "1:7: error: `len` has the wrong number",
                "function f(a, b, a) {}": "1:1: error: `f` has two parameters"}
    for program, message in refusals.items():
        workspace.denota("run", "-l", "curly", "-", stdin=program).expect(REFUSED, says=message)


def run_session(workspace: Workspace, session: str) -> None:
    """Each `$` line is a command, and those under it are its output, in which `...` is anything."""
    for command, output in re.findall(r"^\$ denota (.*)\n((?:[^$].*\n)*)", session, re.MULTILINE):
        printed = workspace.denota(*shlex.split(command)).expect(err="").out.decode()
        if not re.fullmatch(".+".join(map(re.escape, output.split("...\n"))), printed, re.DOTALL):
            raise Mismatch(f"`denota {command}` printed\n{printed}and not\n{output}")


def test_the_tutorial(workspace):
    tutorial = (ROOT / "docs/tutorial.md").read_text()
    for prose, kind, block in re.findall(r"(.*?)^```(\w*)\n(.*?)^```\n", tutorial, re.DOTALL | re.MULTILINE):
        if kind == "console":
            run_session(workspace, block)
            continue
        verb, name = re.findall(r"(Write|Add to|equation of) `(\S+)`", prose)[-1]
        old = "" if verb == "Write" else (workspace.folder / name).read_text()
        if verb != "equation of":
            workspace.write(name, old + block)
        elif block not in old:
            raise Mismatch(f"{name} does not hold {block}")
    expect_files(workspace, ["half.mine", "mine"])


def test_new_renames_throughout(workspace):
    workspace.write("in here/other", "")
    workspace.denota("new", "in here/my-2nd_one/").expect(err="", prints="test 'in here/my-2nd_one'\n")
    folder = workspace.folder / "in here/my-2nd_one"
    for path in folder.rglob("*.*"):
        if "curly" in (path.name + path.read_text()).lower():
            raise Mismatch(f"{path} has the old name")
    workspace.run("head", "-1", folder / "README.md").expect(out="# My-2nd_one\n")
    workspace.denota("run", "-l", folder, folder / "example.my-2nd_one").expect(prints="[23, 29]")


def test_new_refuses(workspace):
    workspace.write("taken", "mine")
    (workspace.folder / "link").symlink_to("nowhere")
    for name in ["", ".", "/", "2nd", "a.b", "a b", "é", "x" * 65]:
        workspace.denota("new", name).expect(USAGE, out="", says="is no name for a language")
    for name in ["taken", "link"]:
        workspace.denota("new", name).expect(USAGE, out="", says="exists already")
    workspace.denota("new", "a", "b").expect(USAGE, says="takes one language")
    workspace.denota("new", "missing/a").expect(FAULT, out="", says="cannot make missing/a: No such file")
    expect_files(workspace, ["link", "taken"])


def test_new_leaves_no_half_folder(workspace):
    workspace.run("sh", "-c", 'ulimit -f 2; exec "$0" new mine', workspace.executable).expect(
        FAULT, out="", says="cannot make mine: File too large")
    expect_files(workspace, [])


def test_the_template_is_data(workspace):
    home = {"DENOTA_HOME": "home"}
    workspace.denota("new", "mine", environment=home).expect(UNREADABLE, says="library/template")
    workspace.write("home/library/template", "xcom\nXcom is now in $FOLDER.\n")
    workspace.denota("new", "mine", environment=home).expect(DEFINITION, says="names no bundled language")
    shutil.copytree(ROOT / "languages/xcom", workspace.folder / "home/languages/xcom")
    workspace.denota("new", "mine", environment=home).expect(out="Mine is now in mine.\n")
    workspace.run("ls", "mine/compile").expect(out="records.dnx\n")
