"""`denota test`: every kind of expectation, met and unmet, bad suites, and the reports."""
import re
from xml.etree import ElementTree

from workspace import DEFINITION, FAULT, REFUSED, UNREADABLE, USAGE, Mismatch, Result, Workspace

FAILED = 1
HEADER = "module sample\nlanguage Tiger\n"

SUMS_GRAMMAR = """module sums
context-free start-symbols Exp
context-free syntax
  Exp.Num = NUM
  Exp.Add = Exp "+" Exp
  Exp.Neg = "neg" "(" Exp ")"
lexical syntax
  NUM = [0-9]+
  LAYOUT = [\\ \\n]
lexical restrictions
  NUM -/- [0-9]
"""

SUMS_STATICS = """module statics
start judgement Exp is fine
rule Zero  n@Num("0") is fine  where warning "{n} changes nothing" at n
rule Number  Num(_) is fine
rule Doubtful
  warning "this is undone"    e = Num("9")
  ---
  Neg(e) is fine
rule Negation  Neg(e) is fine  where e is fine
rule Sum  Add(a, b) is fine  where { a is fine  b is fine }
value(Num(n)) = integer(n)
value(Add(a, b)) = value(a) + value(b)
swap(Add(a, b)) = Add(b, a)
scale(e, factor) = value(e) * factor
pair(a, b) = (value(a), value(b))
"""


def write_sums(workspace: Workspace) -> None:
    workspace.write("sums/language.manifest", "language sums\ngrammar sums.sdf3\nstatics statics.rules\n")
    workspace.write("sums/sums.sdf3", SUMS_GRAMMAR)
    workspace.write("sums/statics.rules", SUMS_STATICS)


def run_suite(workspace: Workspace, text: str, *options: str) -> Result:
    workspace.write("a.spt", HEADER + text)
    return workspace.denota("test", "a.spt", *options)


def check_verdicts(workspace: Workspace, verdicts: dict[str, str | None], *options: str,
                   preamble: str = "") -> None:
    """Each key is a test's fragment and expectations, and its value what its failure says, if it fails."""
    tests = "".join(f"test number {number} {body}\n" for number, body in enumerate(verdicts))
    failures = sum(message is not None for message in verdicts.values())
    result = run_suite(workspace, preamble + tests, *options)
    parts = re.split(r"^FAIL sample: number (\d+)\n", result.out.decode(), flags=re.MULTILINE)
    reports = dict(zip(map(int, parts[1::2]), parts[2::2]))
    for number, (body, message) in enumerate(verdicts.items()):
        report = reports.get(number)
        if (report is None) != (message is None) or (message or "") not in (report or ""):
            raise Mismatch(f"`{body}` should give {message!r}, but gave {report!r}\n{result.err.decode()}")
    result.expect(FAILED if failures else 0, err="",
                  prints=f"{len(verdicts) - failures} passed, {failures} failed\n")


def test_parsing(workspace: Workspace) -> None:
    check_verdicts(workspace, {
        "[[ 1 ]]": None,
        "[[ 1 + ]]": "the fragment does not parse",
        "[[ 1 + ]] parse succeeds": "the fragment does not parse",
        "[[ 1 + ]] parse fails": None,
        "[[ 1 ]] parse fails": 'expected a syntax error, but this parses as Mod(Int("1"))',
        "[[ 1 ]] parse ambiguous": "expected an ambiguity",
        "[[ 1 ambiguous ]] parse ambiguous": "the fragment does not parse",
        "[[ 1 + ]] analysis fails": "the fragment does not parse",
        "[[ 1 + ]] parse fails  0 errors": "the fragment does not parse",
        "[[ 1 + 2 ]] parse to Mod(Plus(_, Int(\"2\")))": None,
        "[[ 1 + 2 ]] parse to Plus(_, _)": "the tree differs",
        "[[ 1 + 2 ]] parse to Mod(Plus(_))": "the tree differs",
        "[[ (1; 2) ]] parse to Mod(Seq([_]))": "- Mod(Seq([Int(\"1\")]))",
        "[[ 1+2 ]] parse to [[ 1 + 2 ]]": None,
        "[[ 1+2 ]] parse to tiger [[[ 1 + 2 ]]]": None,
        "[[ 1+2 ]] parse to [[ 2 + 1 ]]": "the tree differs",
        "[[ 1+2 ]] parse to [[ 2 + ]]": "the expected fragment does not parse",
        "[[ 1 ]] has origin locations": None,
    })


def test_brackets(workspace: Workspace) -> None:
    check_verdicts(workspace, {
        "[[a[0]]] parse to [[ a[0] ]]": None,
        "[[[ a[b[0]] ]]] parse to Mod(Subscript(_, Subscript(_, _)))": None,
        "[[[[ a[b[c[[[[[d]]]]]]] ]]]] parse to [[[[ a[b[c[d]]] ]]]]": None,
        "[[[[ 1 + [[[[x]]]] ]]]] 1 error at #1": None,
        "[[ [[x]]]] 1 error at #1": None,
        "[[ [[1 + [[x]] + y]] ]] 2 errors at #1, #2": None,
        "with a [bracket] and // slashes\n  [[ pr[[in]]t(\"\") ]] 0 errors": None,
    })


def test_ambiguity(workspace: Workspace) -> None:
    workspace.write("sums.sdf3", SUMS_GRAMMAR)
    check_verdicts(workspace, {
        "[[ 1 + 2 + 3 ]] parse ambiguous": None,
        "[[ 1 + 2 + 3 ]] parse succeeds": "the fragment is ambiguous",
        "[[ 1 + 2 + 3 ]] parse fails": "expected a syntax error, but the fragment is ambiguous",
        "[[ 1 ]] analysis succeeds": None,
        "[[ [[1]] ]] resolve #1": "look up no name",
        "[[ 1 ]] run eval": "the language has no semantics",
    }, "--grammar", "sums.sdf3")


def test_messages(workspace: Workspace) -> None:
    two = "[[ [[x]] + [[y]] + [[1]] ]] "
    twice = "[[ let type a = int  type a = int in end ]] "
    check_verdicts(workspace, {
        two + "2 errors  = 2 errors  < 3 errors  <= 2 errors  > 1 error  >=2 errors  0 warnings": None,
        two + "1 error": "expected 1 error, but found 2",
        two + "< 2 errors": "expected fewer than 2 errors",
        two + "<= 1 errors": "expected at most 1 error,",
        two + "> 2 errors": "expected more than 2 errors",
        two + ">= 3 errors": "expected at least 3 errors",
        two + "1 warning": "expected 1 warning, but found 0",
        two + "2 errors at #2, #1": None,
        two + "2 errors at #2": None,
        two + "2 errors at #1, #1": "the error is missing at #1",
        two + "2 errors at #1, #3": "the error is missing at #3",
        two + "error like \"`y`\" at #2  /unknown/": None,
        two + "error like \"`y`\" at #1": "the error is missing at #1",
        two + "error like \"`z`\"": "no error says ``z``",
        two + "warning like \"`y`\"": "no warning says",
        two + "2 errors /duplicate/": "no message says `duplicate`",
        two + "analysis fails": None,
        two + "analysis succeeds": "found this error: unknown variable `y`",
        "[[ 1 ]] analysis fails": "expected more than 0 errors, but found 0",
        twice + "1 note  note like \"first declared\"": None,
        twice + "0 notes": "expected 0 notes, but found 1",
    })


def test_resolution(workspace: Workspace) -> None:
    names = "[[ let var [[x]] := 1  var [[x]] := 2 in [[x]] + [[y]] + [[size(\"\")]] + [[3]] end ]] "
    check_verdicts(workspace, {
        names + "resolve #3  resolve #3 to #2  resolve #5": None,
        names + "resolve #3 to #1": "`x` at #3 does not resolve to #1",
        names + "resolve #4": "`y` at #4 does not resolve",
        names + "resolve #4 to #1": "`y` at #4 does not resolve",
        names + "resolve #5 to #1": "`size` at #5 does not resolve to #1",
        names + "resolve #1": "look up no name at #1",
        names + "resolve #6": "look up no name at #6",
        "[[ [[size]](\"\") ]] resolve": None,
    })


def test_running(workspace: Workspace) -> None:
    leaves = '[[ (print("a"); exit(3)) ]] run eval '
    faults = '[[ (print("a"); 1 / 0) ]] run eval '
    verdicts = {
        "[[ 6 * 7 ]] run eval  run dynamix to 42  run eval to \"42\"  run eval to Exit(0, 42)": None,
        "[[ 6 * 7 ]] run eval to 41": "  - 41\n  + 42\n",
        "[[ 6 * 7 ]] run eval to \"42\\n\"": "  + 42\n    (with no line feed)\n",
        "[[ 6 * 7 ]] run eval fails": "ended with status 0",
        "[[ 6 * 7 ]] run eval to Fault(_)": "ended with status 0",
        "[[ \"Pair(1, [2])\" ]] run eval to Pair(_, [2])": None,
        "[[ \"1 +\" ]] run eval to 1": '+ "1 +"',
        "[[ \"a\\n b\\n\" ]] run eval to [[\n    a\n     b\n  ]]": None,
        "[[ \"a\\nb\\n\" ]] run eval to [[\n    a\n     b\n  ]]": "  -  b\n  + b\n",
        "[[ \"\\na \\n\\nb\" ]] run eval to [[ \n  a\n \n  b\t\n]]": None,
        "[[ getchar() ]] run eval to \"\"  run eval(|\"xy\") to \"x\"": None,
        leaves + "to Exit(3)  run eval to Exit(_, \"a\")  run eval fails": None,
        leaves + "to \"a\"": "ended with status 3",
        leaves + "to Exit(4)": "ended with status 3",
        leaves + "to Exit(3, \"b\")": "the output differs",
        faults + "to Fault(\"by zero\", \"a\")  run eval fails": None,
        faults: "ended with the fault `division by zero`",
        faults + "to Fault(\"index\")": "ended with the fault",
        faults + "to Exit(70)": "ended with the fault",
        "[[ exit(70) ]] run eval to Fault(_)": "ended with status 70",
        "[[ x ]] run eval fails": "the program has static errors",
        "[[ 1 + [[\"a\"]] ]] run get-type on #1 to STRING()  run get-type to INT": None,
        "[[ 1 ]] run get-type to STRING()": "  - STRING()\n  + INT()\n",
        "[[ 1 ]] run get-type fails": "expected `get-type` to fail, but it gives INT()",
    }
    check_verdicts(workspace, verdicts)
    check_verdicts(workspace, verdicts, "-O0")


def test_warnings_and_functions_of_the_statics(workspace: Workspace) -> None:
    write_sums(workspace)
    check_verdicts(workspace, {
        "[[ 1 + [[0]] ]] 1 warning at #1  warning like \"0 changes nothing\"  analysis succeeds": None,
        "[[ 1 + 0 ]] 0 warnings": "found this warning: 0 changes nothing",
        "[[ neg(9) ]] 1 warning": None,
        "[[ neg(8) ]] 0 warnings": None,
        "[[ 1 + [[2]] ]] run value to 3  run value on #1 to 2  run scale(|5) to 15": None,
        "[[ 1 + [[2]] ]] run swap to [[ 2 + 1 ]]  run pair(|#1) to (3, 2)": None,
        "[[ 1 + 2 ]] run value to 4": "the result differs",
        "[[ neg(1) ]] run value": "`value` has no value here",
        "[[ neg(1) ]] run value fails": None,
        "[[ 1 ]] run scale": "cannot check this",
    }, "-l", "sums")
    workspace.denota("check", "-l", "sums", "-", stdin="1 + 0").expect(
        err_start="<stdin>:1:5: warning: 0 changes nothing")


def test_what_cannot_be_checked_fails(workspace: Workspace) -> None:
    check_verdicts(workspace, {f"[[ [[1]] + [[2]] ]] {expectation}": "cannot check this" for expectation in (
        "run desugar to [[ 1 ]]", "run desugar fails", "run rename(|#1, \"b\")", "run eval on #1",
        "run eval(|1)", "run join(|[_])",
        "transform \"Menu -> Action\" to !ATerm [1]", "build generate to 42",
        "refactor rename(\"b\") to [[ 1 ]]", "parse to Other [[ 1 + 2 ]]", "parse to file tree.aterm",
        "parse to Mod(_){Note()}", "resolve #3", "0 errors at #0", "resolve")})


def test_fixtures(workspace: Workspace) -> None:
    check_verdicts(workspace, {
        "[[ x + 1 ]] run eval to 3  parse to Plus(Var(\"x\"), _)  run get-type to INT()": None,
        "[[ x; 1 ]] parse to !ATerm [Var(_), Int(_)]": None,
        "[[ x ]] parse to Let(_, _)": "the tree differs",
        "[[ x ]] parse to [[ let var x := 2 in x end ]]": None,
        "[[ x ]] parse to [[ x ]]": "the tree differs",
        "[[ [[y]] ]] 1 error at #1": None,
    }, preamble="fixture [[[ let var x := 2 in [[[ ... ]]] end ]]]\n")
    check_verdicts(workspace, {f"[[ 1 ]] {count} errors": "must lie within the test's fragment"
                               for count in (0, 1)}, preamble="fixture [[ oops + [[...]] ]]\n")
    run_suite(workspace, "setup Before [[ 1 + ]]\ntest sum [[ 2 ]] run eval to 7\nsetup After [[ * 3 ]]"
              ).expect(out="1 passed, 0 failed\n")


def test_a_failure_points_into_the_suite(workspace: Workspace) -> None:
    suite = "fixture [[ (\n[[...]]) ]]\ntest é [[ [[\"é\"]]; [[y]] ]] 0 errors\n"
    run_suite(workspace, suite).expect(FAILED, out="""\
FAIL sample: é
a.spt:5:29: error: expected 0 errors, but found 1
    5 | test é [[ [["é"]]; [[y]] ]] 0 errors
      |                             ^~~~~~~~
a.spt:5:22: note: found this error: unknown variable `y`
    5 | test é [[ [["é"]]; [[y]] ]] 0 errors
      |                      ^

0 passed, 1 failed
""")
    run_suite(workspace, "test fault [[\n  let function f(n : int) : int = [[1]] / n\n  in 1 + f(0) end\n]] "
              "run eval").expect(FAILED, prints="a.spt:4:37: error: division by zero").expect(
        FAILED, prints="called from a.spt:5:10: f(0)")


def test_differences(workspace: Workspace) -> None:
    lines = "".join(f"{number}\\n" for number in range(1, 21) if number != 4).replace("17", "seventeen")
    program = 'for i := 1 to 20 do (printi(i); print("\\n"))'
    call = "f(a_rather_long_name, another_rather_long_name, 3)"
    check_verdicts(workspace, {
        f'[[ {program} ]] run eval to "{lines}"':
            "    ...\n    2\n    3\n  + 4\n    5\n    6\n    ...\n    15\n    16\n  - seventeen\n  + 17\n",
        f'[[ {call} ]] parse to Mod(Call("f", [_, _, Int("4")]))':
            '          Var("another_rather_long_name"),\n  -       Int("4")\n  +       Int("3")\n',
    })


def test_a_runaway_test_fails_alone(workspace: Workspace) -> None:
    check_verdicts(workspace, {"[[ while 1 do () ]] run eval fails": "did not end within 0.1 s"},
                   "--timeout", "0.1")
    check_verdicts(workspace, {
        f'[[ while 1 do print("{"x" * 4000}") ]] run eval fails': "printed 16 MiB",
        "[[ let function f() : int = 1 + f() in f() end ]] run eval": "stack",
        "[[ let type r = array of int  var a := r[999999] of 1 in a[ord(getchar())] end ]] run eval": "heap",
        "[[ exit(0) ]] run eval to 1": "the output differs",
        "[[ 1 ]] run eval to 1": None,
    }, "--max-heap", "4M", "--max-stack", "1M", "--timeout", "120")


def test_malformed_suites(workspace: Workspace) -> None:
    workspace.write("good.spt", HEADER + "test one [[ 1 ]]")
    mistakes = {
        "test open [[ 1 \ntest next [[ 2 ]]": "3:11: error: this fragment is never closed by `]]`",
        "test nothing\nparse succeeds": "4:1: error: expected a fragment",
        "test t [[ a[b[0]] + 1 ]]": "3:16: note: the fragment ends here",
        "test t [[ 1 ]] parse": "3:21: error: expected `succeeds`, `fails`, `ambiguous` or `to`",
        "test t [[ 1 ]] parse to Mod(": "3:29: error: expected a term",
        "test t [[ 1 ]] parse to\ntest u [[ 1 ]]": "4:1: error: expected a term or a fragment",
        "test t [[ 1 ]] 2 mistakes": "3:18: error: expected `errors`",
        "test t [[ 1 ]] > errors": "3:18: error: expected a number",
        "test t [[ 1 ]] error like unknown": "3:27: error: expected a string",
        "test t [[ 1 ]] resolve #one": "3:25: error: expected the number of a selection",
        "test t [[ 1 ]] succeeds": "3:16: error: expected an expectation or `test`",
        "fixture [[ 1 ]]": "3:1: error: a fixture needs one `[[...]]`",
        "test t [[ 1 ]]\nfixture [[ [[...]] ]]": "4:1: error: a suite has at most one fixture",
        "language again": "3:10: error: the suite already has a language",
        "tset t [[ 1 ]]": "3:1: error: expected `module`",
    }
    for text, message in mistakes.items():
        run_suite(workspace, text, "good.spt").expect(REFUSED, says="a.spt:" + message,
                                                      prints="1 passed, 1 failed\n")
    workspace.denota("test", "missing.spt", "good.spt").expect(UNREADABLE, prints="1 passed, 1 failed\n")
    workspace.write("empty/notes.txt", "")
    workspace.denota("test", "empty").expect(UNREADABLE, says="no .spt file")


def test_finding_the_language(workspace: Workspace) -> None:
    write_sums(workspace)
    workspace.write("sums/tests/deep/a.spt", HEADER + "test t [[ neg(1) ]] parse to Neg(_)")
    workspace.write("sums/tests/b.spt", "start symbol NUM// a\r\ntest t [[12]] parse to \"12\"\r\n")
    workspace.write("sums/tests/.hidden/c.spt", "not a suite")
    workspace.denota("test", "sums").expect(out="2 passed, 0 failed\n")
    workspace.denota("test", "a.spt", folder=workspace.folder / "sums/tests/deep").expect()
    workspace.denota("test", "-l", "tiger", "sums/tests/deep").expect(FAILED, prints="Mod(Call(")
    for text, status, message in (("language Tigre", USAGE, "a.spt:1:10: error: `tigre` is neither"),
                                  ("module a", USAGE, "a.spt:1:1: error: cannot tell this suite's language"),
                                  ("language tiger start symbol Epx", DEFINITION, "a.spt:1:29: error:")):
        workspace.write("a.spt", text + "\ntest t [[ 1 + ]] parse fails")
        workspace.denota("test", "a.spt").expect(status, says=message, prints="0 passed, 1 failed\n")


def test_a_faulty_definition_passes_nothing(workspace: Workspace) -> None:
    write_sums(workspace)
    workspace.edit("sums/statics.rules", "rule Number  Num(_) is fine", "")
    check_verdicts(workspace, {"[[ 1 ]] analysis fails": "the definition cannot analyse"}, "-l", "sums")
    workspace.edit("sums/statics.rules", "where e is fine", "where e is unheard of")
    workspace.write("syntax.spt", "test t [[ 1 ]] parse succeeds")
    workspace.denota("test", "-l", "sums", "a.spt", "syntax.spt").expect(
        DEFINITION, says="statics.rules:9:", prints="1 passed, 1 failed\n")


def test_a_prelude_is_analysed_but_is_no_part_of_the_tree(workspace: Workspace) -> None:
    workspace.write("words/language.manifest", "grammar words.sdf3\nstatics words.rules\nprelude known.txt\n")
    workspace.write("words/words.sdf3", "module words\ncontext-free start-symbols Text\n"
                    "context-free syntax\n  Text.Text = WORD*\n"
                    "lexical syntax\n  WORD = [a-z]\n  LAYOUT = [\\ ]\n")
    workspace.write("words/words.rules", "module words\nnamespace Word\nstart judgement Text is known\n"
                    "rule Text\n  new s  for w in known: declare Word w in s\n"
                    "  for w in used: resolve Word w from s\n  ---\n"
                    "  WithPrelude(known, Text(used)) is known")
    workspace.write("words/known.txt", "a b")
    check_verdicts(workspace, {
        '[[ [[b]] [[c]] ]] resolve #1  1 error at #2  parse to Text(["b", "c"])': None,
        "[[ [[b]] ]] resolve #1 to #1": "known.txt:1:3: note: it resolves to this",
    }, "-l", "words")
    workspace.write("words/known.txt", "a 1")
    check_verdicts(workspace, {"[[ c ]] analysis fails": "the definition cannot analyse"}, "-l", "words")


def test_a_misshapen_frame_is_not_the_failure_that_was_expected(workspace: Workspace) -> None:
    workspace.copy_language("tiger", "mine")
    rule = "declare(VarDecNoType(x, e)) = v <- eval-exp(e); scope-new(int(2)); variable-assign(x, v)"
    workspace.edit("mine/dynamics/declarations.dnx", "\nrules", f"\nrules {rule}\n")
    check_verdicts(workspace, {"[[ let var a := 1 in a end ]] run eval fails": "should have 1"},
                   "-l", "mine", "--check-frames")


def test_filter(workspace: Workspace) -> None:
    suite = "test red apple [[ 1 ]]\ntest pear [[ + ]]"
    run_suite(workspace, suite, "--filter", "apple").expect(out="1 passed, 0 failed\n")
    run_suite(workspace, suite, "--filter", "plum").expect(USAGE, says="no test's name holds `plum`")


def test_coverage(workspace: Workspace) -> None:
    write_sums(workspace)
    workspace.write("sums/a.spt", "test t [[ neg(1) ]] 0 errors")
    workspace.write("sums/b.spt", "test t [[ 1 + 2 ]] run pair(|Num(\"3\")) to (3, 3)")
    workspace.denota("test", "--coverage", "sums").expect(out="""\
sums/statics.rules:3:6: no test reaches `Zero`
sums/statics.rules:5:6: no test reaches `Doubtful`
sums/statics.rules:13:1: no test reaches `swap(Add(a, b))`
sums/statics.rules:14:1: no test reaches `scale(e, factor)`
sums: 6 of 10 statics rules reached
2 passed, 0 failed
""")
    report = run_suite(workspace, "test t [[ size(\"\") ]] run eval", "--coverage").expect(
        prints='no test reaches `builtin("concat", [front, back])`\n').expect(prints="Dynamix rules reached")
    if b'"size"' in report.out or b"library/dynamix" in report.out:
        raise Mismatch("coverage lists a rule that was reached, or one of the library")


def test_junit(workspace: Workspace) -> None:
    workspace.write("bad.spt", "nonsense")
    suite = 'test <a> & "b" [[ 1 ]]\ntest odd \x01 bytes [[ "\\255>" ]] run eval to "é"'
    run_suite(workspace, suite, "bad.spt", "--junit", "report.xml").expect(REFUSED)
    root = ElementTree.parse(workspace.folder / "report.xml").getroot()
    found = ([root.get(total) for total in ("tests", "failures", "errors")],
             [(case.get("classname"), case.get("name"), case.get("line"), [part.tag for part in case])
              for case in root.iter("testcase")])
    wanted = (["3", "1", "1"], [("sample", '<a> & "b"', "3", []),
                                ("sample", "odd \ufffd bytes", "4", ["failure"]),
                                ("bad.spt", "bad.spt", "1", ["error"])])
    if found != wanted or "- é\n  + \ufffd>" not in root.findtext(".//failure", ""):
        raise Mismatch(f"the report holds {ElementTree.tostring(root)!r}")


def test_junit_is_written_whole_or_not_at_all(workspace: Workspace) -> None:
    suite = "test one [[ 1 ]]\n" * 40
    run_suite(workspace, suite, "--junit", "missing/report.xml").expect(FAULT, says="cannot write")
    run_suite(workspace, suite, "--junit", "a.spt").expect(USAGE, says="cannot replace a.spt")
    report = workspace.write("report.xml", "earlier")
    workspace.run("sh", "-c", 'ulimit -f 1; exec "$0" test a.spt --junit report.xml',
                  workspace.executable).expect(FAULT, says="cannot write report.xml")
    names = sorted(path.name for path in workspace.folder.iterdir())
    if report.read_text() != "earlier" or names != ["a.spt", "report.xml"]:
        raise Mismatch(f"a failed write left {names}, and the report {report.read_text()!r}")
