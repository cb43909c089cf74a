"""Users' own languages: manifests, changed definitions, faults in them, and the cache."""
from workspace import DEFINITION, ENGINES, REFUSED, USAGE, Result, Workspace

SUMS_GRAMMAR = """module sums
imports numbers
context-free start-symbols Exp
context-free syntax
  Exp.Number = NUMBER
  Exp.Add = <<Exp> + <Exp>> {left}
"""

NUMBERS_GRAMMAR = """module numbers
lexical syntax
  NUMBER = [0-9]+
  LAYOUT = [\\ \\n]
lexical restrictions
  NUMBER -/- [0-9]
context-free restrictions
  LAYOUT? -/- [\\ \\n]
"""

SUMS_SEMANTICS = """module {name}
rules
  eval(program) = write-int(value(program)); exit(int(0))
  value(Number(digits)) = int(digits)
  value(Add(left, right)) = {operation}(value(left), value(right))
"""

SUMS_TREE = 'Add(Number("6"),Number("7"))\n'


def write_sums(workspace: Workspace, manifest: str) -> None:
    workspace.write("sums/language.manifest", manifest)
    workspace.write("sums/sums.sdf3", SUMS_GRAMMAR)
    workspace.write("sums/numbers.sdf3", NUMBERS_GRAMMAR)
    workspace.write("sums/adding.dnx", SUMS_SEMANTICS.format(name="adding", operation="iadd"))
    workspace.write("sums/in a folder/times.dnx", SUMS_SEMANTICS.format(name="times", operation="imul"))
    workspace.write("input", "6 + 7")


def test_grammar_without_a_language(workspace: Workspace) -> None:
    workspace.write("sums.sdf3", SUMS_GRAMMAR)
    workspace.write("shared/numbers.sdf3", NUMBERS_GRAMMAR)
    workspace.write("input", "6 + 7")
    parse = ("parse", "--grammar", "sums.sdf3")
    workspace.denota(*parse, "input").expect(DEFINITION, err_start="sums.sdf3:2:9: ")
    workspace.denota(*parse, "-I", "shared", "input").expect(out=SUMS_TREE, err="")
    workspace.denota(*parse, "-Ishared", "--start", "NUMBER", "-", stdin="12").expect(out='"12"\n')
    workspace.denota("check", "-I", "shared", "sums.sdf3").expect(out="", err="")


def test_only_the_grammar_is_required(workspace: Workspace) -> None:
    write_sums(workspace, "grammar sums.sdf3")
    workspace.denota("check", "sums").expect(out="", err="")
    workspace.denota("check", "-l", "sums", "input").expect(out="", err="")
    workspace.denota("parse", "-l", "sums", "input").expect(out=SUMS_TREE)
    workspace.denota("emit", "scopes", "-l", "sums", "input").expect(USAGE, says="no statics")
    workspace.denota("run", "-l", "sums", "input").expect(DEFINITION, says="semantics NAME = FILE")


def test_several_semantics(workspace: Workspace) -> None:
    write_sums(workspace, 'semantics adding = adding.dnx // the default\r\ngrammar sums.sdf3\r\n'
                          'semantics times="in a folder/times.dnx"')
    workspace.denota("run", "-l", "sums", "input").expect(out="13", err="")
    workspace.denota("run", "-l", "sums/", "--semantics", "times", "input").expect(out="42", err="")
    workspace.denota("run", "-l", ".", "../input", folder=workspace.folder / "sums").expect(out="13")


def test_faults_in_a_manifest(workspace: Workspace) -> None:
    faults = {
        "language sums": ("1:1", "must name a grammar"),
        "gramar sums.sdf3": ("1:1", "did you mean `grammar`?"),
        "grammar\nsums.sdf3": ("1:8", "expected a file name"),
        "grammar sums.sdf3 numbers.sdf3": ("1:19", "expected the end of the line"),
        "grammar sums.sdf3\ngrammar sums.sdf3": ("2:1", "already set, on line 1"),
        "grammar missing.sdf3": ("1:9", "cannot read sums/missing.sdf3"),
        "grammar sums.sdf3\nstart Expr": ("2:7", "Expr"),
        "grammar sums.sdf3\nextensions .sum sum": ("2:17", "a dot and a name"),
        "grammar sums.sdf3\nsemantics adding.dnx": ("2:11", "semantics NAME = FILE"),
        "grammar sums.sdf3\nsemantics a = sums.sdf3": ("2:15", ".dnx"),
        "grammar sums.sdf3\nsemantics a = adding.dnx\nsemantics a = adding.dnx": ("3:11", "already"),
    }
    for manifest, (place, message) in faults.items():
        write_sums(workspace, manifest)
        workspace.denota("check", "sums").expect(
            DEFINITION, err_start=f"sums/language.manifest:{place}: error: ", says=message)
    workspace.denota("check", "sums/in a folder").expect(DEFINITION, says="has no language.manifest")


def test_bundled_languages_by_extension(workspace: Workspace) -> None:
    write_sums(workspace, "extensions .sum, .add\ngrammar sums.sdf3\nsemantics adding = adding.dnx")
    workspace.write("home/languages/broken/language.manifest", "nonsense")
    (workspace.folder / "sums").rename(workspace.folder / "home/languages/sums")
    workspace.write("a.add", "1 + 2")
    home = {"DENOTA_HOME": "home"}
    workspace.denota("run", "a.add", environment=home).expect(out="3", err="")
    workspace.denota("run", "input", environment=home).expect(DEFINITION, says="broken/language.manifest")


def test_changed_keyword(workspace: Workspace) -> None:
    workspace.copy_language("tiger", "mine")
    workspace.write("old.tig", 'while 1 do (print("once"); break)')
    workspace.write("new.tig", 'solange 1 do (print("once"); break)')
    workspace.denota("run", "-l", "mine", "old.tig").expect(out="once")
    workspace.edit("mine/syntax/*.sdf3", "while", "solange")
    workspace.denota("run", "-l", "mine", "new.tig").expect(out="once", err="")
    workspace.denota("run", "-l", "mine", "old.tig").expect(REFUSED)
    workspace.denota("run", "old.tig").expect(out="once")


def test_changed_rule(workspace: Workspace) -> None:
    workspace.copy_language("tiger", "mine")
    workspace.write("a.tig", "6 * 7")
    for engine in ENGINES.values():
        workspace.denota("run", *engine, "-l", "mine", "a.tig").expect(out="42")
    workspace.edit("mine/dynamics/*.dnx", "imul(", "isub(")
    for engine in ENGINES.values():
        workspace.denota("run", *engine, "-l", "mine", "a.tig").expect(out="-1", err="")


def test_overloaded_operator(workspace: Workspace) -> None:
    workspace.copy_language("tiger", "mine")
    workspace.edit("mine/statics/operators.rules", "rule Plus ",
                   "rule Join  s |- a : STRING()  s |- b : STRING()  ---  s |- Plus(a, b) : STRING()\n"
                   "rule Plus ")
    workspace.edit("mine/dynamics/operators.dnx", "eval-exp(Plus(",
                   "eval-exp(Plus(a : STRING(), b)) = string-concat(eval-exp(a), eval-exp(b))\n"
                   "eval-exp(Plus(")

    def run(expression: str) -> Result:
        workspace.write("a.tig", f'let var n := 2 var s := "ab" in\n{expression} end')
        return workspace.denota("run", "-O0", "-l", "mine", "a.tig")

    run("n" + " + n" * 499).expect(out="1000", err="")
    run("(" * 499 + "n" + " + n)" * 499).expect(out="1000", err="")
    run("s" + " + s" * 499).expect(out="ab" * 500, err="")
    run("n" + " + n" * 499 + " +\ns").expect(REFUSED, err_start="a.tig:3:1: error: expected int")
    run("s" + " + n" * 499).expect(REFUSED, err_start="a.tig:2:1: error: expected int, but found string")
    run("absent" + " + n" * 499).expect(REFUSED, err_start="a.tig:2:1: error: unknown variable")


def test_check_a_definition(workspace: Workspace) -> None:
    workspace.copy_language("tiger", "mine")
    modules = sorted(workspace.folder.glob("mine/*/operators.*"))
    workspace.denota("check", "mine", "mine/language.manifest", *modules).expect(out="", err="")
    for extension in (".sdf3", ".rules", ".dnx"):
        name = f"mine/unused{extension}"
        workspace.write(name, "module unused\nimports absent\n")
        workspace.denota("check", name).expect(DEFINITION, err_start=f"{name}:2:9: ", says="`absent`")


def test_faults_in_a_definition(workspace: Workspace) -> None:
    workspace.write("a.tig", "1 +\n 6 * 7")
    faults = (("statics/*.rules", "statics/control\n", "statics/absent\n", "cannot find module"),
              ("dynamics/*.dnx", "dynamix/loops", "dynamix/absent", "cannot find module"),
              ("dynamics/*.dnx", "imul(", "no-such-rule(", "no-such-rule"),
              ("dynamics/*.dnx", "eval-exp(Times(", "eval-exp(Other(", "a.tig:2:2: "))
    for index, (files, old, new, message) in enumerate(faults):
        workspace.copy_language("tiger", f"mine{index}")
        workspace.edit(f"mine{index}/{files}", old, new)
        workspace.denota("run", "-l", f"mine{index}", "a.tig").expect(
            DEFINITION, out="", err_start=f"mine{index}/", says=message)


def test_a_rule_that_nearly_matches(workspace: Workspace) -> None:
    workspace.write("a.tig", "6 * 7")
    slips = {"Tmies(left, right)": "`Tmies` with 2 arguments",
             "Times(left, _, right)": "`Times` with 3 arguments"}
    for index, (matcher, message) in enumerate(slips.items()):
        workspace.copy_language("tiger", f"mine{index}")
        workspace.edit(f"mine{index}/dynamics/*.dnx", "Times(left, right)", matcher)
        workspace.denota("run", "-O0", "-l", f"mine{index}", "a.tig").expect(
            DEFINITION, says=f"operators.dnx:14:12: note: the nearest rule is this one, for {message}")


def test_a_bad_cache_costs_time_only(workspace: Workspace) -> None:
    workspace.cache = workspace.folder / "cache"
    workspace.write("a.tig", "6 * 7")

    def run_both_ways() -> None:
        workspace.denota("run", "a.tig").expect(out="42", err="")
        workspace.denota("run", "--native", "a.tig").expect(out="42", err="")

    run_both_ways()
    for truncated in (True, False):
        for entry in (workspace.cache / "denota").iterdir():
            old = entry.read_bytes()
            entry.write_bytes(old[:len(old) // 2] if truncated else bytes([old[0] ^ 1]) + old[1:])
        run_both_ways()
    workspace.cache = workspace.write("not-a-folder", "")
    run_both_ways()


def test_prelude_items_with_several_names(workspace: Workspace) -> None:
    workspace.write("pairs/pairs.sdf3", """module pairs
context-free start-symbols Items
context-free syntax
  Items.Items = Item*
  Item.Item = <<ID> : <Name*> ;>
  Name.Name = ID
lexical syntax
  ID = [a-z]
  LAYOUT = [\\ ]
context-free restrictions
  LAYOUT? -/- [\\ ]
""")
    workspace.write("pairs/kept.rules", "module kept\nstart kept\nkept(WithPrelude(xs, _)) = length(xs)")
    workspace.write("pairs/run.rules", 'module run\nstart judgement run N\nrule Run run n where print "{n}"')
    workspace.write("pairs/prelude", "a : b c; d : ;")
    manifest = "grammar pairs.sdf3\nprelude prelude\nsemantics kept = kept.rules -> run.rules\n"
    for names, program, kept in [("", "c:;", "0"), ("", "a:;", "1"), ("prelude-names Name", "c:;", "1"),
                                 ("prelude-names Name", "a:;", "0"), ("prelude-names Name", "b: c d;", "2")]:
        workspace.write("pairs/language.manifest", manifest + names)
        workspace.denota("run", "-l", "pairs", "-", stdin=program).expect(out=kept, err="")
