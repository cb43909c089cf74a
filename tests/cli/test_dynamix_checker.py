"""The checker for Dynamix, and `run --check-frames`."""
from workspace import DEFINITION, FAULT, ROOT, Result, Workspace

GRAMMAR = """module small
context-free start-symbols Program
lexical syntax
  NUMBER = [0-9]+
  LAYOUT = [\\ \\n]
lexical restrictions
  NUMBER -/- [0-9]
context-free restrictions
  LAYOUT? -/- [\\ \\n]
context-free syntax
  Program.Program = Exp
  Exp.Number = NUMBER
  Exp.Add = <<Exp> + <Exp>> {left}
  Exp.Sum = <sum(<{Exp ","}*>)>
  Exp.Stop = <stop(<Exp?>)>
  Exp = <(<Exp>)> {bracket}
"""

# A case's rules come before these, in a module that imports them.
BASE = """module base
imports dynamix/lists
rules
  eval(Program(e)) = write-int(exp(e)); exit(int(0))
  exp(Number(digits)) = int(digits)
  exp(Add(a, b)) = iadd(exp(a), exp(b))
  exp(Sum(all)) = sum(all)
  sum([first | rest]) = iadd(exp(first), sum(rest))
  sum([]) = int(0)
  exp(Stop(None())) = exit(int(0))
  exp(Stop(Some(status))) = exit(exp(status))
"""


def write_small(workspace: Workspace, rules: str, base: str = BASE) -> None:
    workspace.write("small/language.manifest", "language small\ngrammar small.sdf3\nsemantics it = main.dnx")
    workspace.write("small/small.sdf3", GRAMMAR)
    workspace.write("small/base.dnx", base)
    workspace.write("small/main.dnx", f"module main imports base rules\n{rules}\n")


def run_small(workspace: Workspace, program: str) -> Result:
    workspace.write("input", program)
    return workspace.denota("run", "-l", "small", "input")


def expect_one(result: Result, severity: str, rules: str, place: str, message: str) -> None:
    """The only finding is at the first occurrence of `place` in the rules."""
    before = rules[:rules.index(place)].split("\n")
    start = f"small/main.dnx:{len(before) + 1}:{len(before[-1]) + 1}: {severity}: "
    result.expect(DEFINITION if severity == "error" else 0, err_start=start, says=message)
    assert result.err.count(b": error: ") + result.err.count(b": warning: ") == 1, result.err.decode()


ERRORS = (
    ("exp(Ad(a, b)) = exp(a)", "Ad", "did you mean `Add`?"),
    ("exp(Add(a)) = exp(a)", "Add", "`Add` has 2 children, but is matched with 1"),
    ("exp(Stop(Some(Numbre(_)))) = int(0)", "Numbre", "did you mean `Number`?"),
    ("f() = g(Pair(1, 2))\ng(Pair(x)) = nop()\ng(_) = nop()", "Pair(x)", "`Pair` has 2 children"),
    ("exp(Add(a, _)) = iadd(exp(a), 1)", "1", "make one with `int(...)`"),
    ("exp(Add(left, b)) = iadd(left, exp(b))", "left, exp", "a program term of the sort `Exp`"),
    ("exp(Add(a, _)) = int(a)", "a)", "expected a compile-time integer or string"),
    ("exp(Add(a, _)) = int(exp(a))", "exp(a)", "known only at run time"),
    ("exp(Add(a, _)) = exp(exp(a))", "exp(a)", "`exp` matches a compile-time value here"),
    ("f() = n = size(cur()); nop()", "size", "write `n <- ...`"),
    ("f() = p <- [0]", "[0]", "write `p = ...`"),
    ("f() = v <- g()\ng() = flush()", "g()", "gives no value"),
    ("f() = g(flush())\ng(_) = nop()", "flush", "gives no value"),
    ("f() = int(1) + 1", "int", "known only at run time"),
    ("f(x) = explode-string(resolve(x, \"Var\"))", "resolve", "this is a compile-time list"),
    ("f() = field(cur(), \"Pair\", int(0))", "int", "expected a compile-time integer"),
    ("f() = link(cur(), cur(), $ret)", "$ret", "a link label"),
    ("f() = get(cur(), [\"x\"])", "[", "a link label or an index"),
    ("f() = n = 1; jump(< ~n <- int(2); exit(int(0)) >)", "~n", "a run-time variable"),
    ("exp(Stop(Some(e))) = new-record([e])", "[e]", "each element to be a run-time value"),
    ("f() = g(int(1)); g(2)\ng(n) = write-int(n)", "g(2)", "note: expected a run-time value"),
    ("f() = write-int(same(1))\nsame(x) = x", "same", "the compile-time value `1`"),
    ("exp(Sum(all)) = map[write-int](all); int(0)", "map", "a program term of the sort `Exp`"),
    ("exp(Sum(all)) = map[iadd](all); int(0)", "map", "`iadd` takes 2 arguments, but is given 1"),
    ("f() = map[map[ineg]]([[1]])", "map", "expected a run-time value"),
    ("f(); k = b = < nop() >; jump(b)", "<", "no final jump"),
    ("f[e](x); k(v) = !v; jump(< ~v <- ~e(~x) >)", "< ~v", "no final jump"),
    ("f() = jump(< g() >)\ng() = flush()", "<", "no final jump"),
    ("eval(Program(e)) = exp(e); g(e)\ng(Add(_, _)) = flush()\ng(_) = nop()", "eval", "no final jump"),
    ("eval(Program(e)) = write-int(exp(e))", "eval", "last block has no final jump"),
)

WARNINGS = (
    ("f(_) = nop()\nf(Add(_, _)) = nop()", "f(Add", "can never match"),
    ("f(x, x) = nop()\nf(y, y) = nop()", "f(y", "can never match"),
    ("f([_ | _]) = nop()\nf(all@[1, 2]) = nop()", "f(all", "can never match"),
    ("exp(Number(0)) = int(0)", "exp", "the grammar has no such tree"),
    ("exp(Add(Program(_), _)) = int(0)", "exp", "the grammar has no such tree"),
    ("exp(Number(digits)) = digits", "exp", "gives a compile-time value"),
    ("exp(Add(a, b)); k(int(0)) = jump(< exp(~a) >)", "<", "for some programs this has no final jump"),
    ("exp(Number(n)) = int(n + 1)\nf() = exp(Number(1))", "n + 1", "for some programs: expected"),
    ("exp(Sum([e])) = v = exp(e); v", "exp(e)", "write `v <- ...`"),
    ("exp(Add(a, _)) = g(a)\ng(e : Add(_, _)) = ineg(e)\ng(e) = exp(e)", "e)\ng(e) =", "for some programs"),
    ("f() = g([])\ng((_, _)) = nop()", "g([", "no rule `g` can match"),
    ("exp(Add(a, _)) = g(a)\ng(Number(_)) = int(0)\ng(Add(_, _)) = int(0)\ng(Sum(_)) = int(0)", "g(a)",
     "no rule covers `g(Stop(_))`"),
)

SOUND = (
    "exp(Add(a, b)) = isub(exp(a), exp(b))",
    "exp(Add(a, b)) = exp(Twice(a))\nexp(Twice(a)) = imul(int(2), exp(a))",
    "exp(Add(_, _)) = exp(Number(7))\nexp(Number(0)) = int(1)",
    "f(x, x) = nop()\nf(x, y) = nop()",
    "f() = k = curCF(); n = int(1); r <- cur(); alias = r; write-int(iadd(n, exit(n)))",
    "f() = jump(< stop() >)\nstop() = exit(int(0)); flush()",
    "f(mode) = jump(< g(~mode) >)\ng(Last()) = exit(int(0))\ng(_) = nop()\nh() = f(Last())",
    "f[finish]() = jump(< ~finish() >)",
    "f() = write-int(value(1)); write-int(value(int(1)))\nvalue(1) = int(1)\nvalue(v) = v",
    "f() = write-int(same(int(1))); write-int(int(same(1)))\nsame(x) = x",
    "f() = grow([], 0)\ngrow(_, 9) = nop()\ngrow(all, n) = grow([(all, all) | all], n + 1)",
    "f[g](0) = g([])\nf[g](n) = f[map[g]](n - 1)\nh(n) = f[length](n)",
    "f() = write-int(refuse(\"never\"))",
    "f(ContLabel(name)) = write-string(name)",
)


def test_certain_faults_are_errors(workspace: Workspace) -> None:
    for rules, place, message in ERRORS:
        write_small(workspace, rules)
        expect_one(workspace.denota("check", "small"), "error", rules, place, message)
        run_small(workspace, "1").expect(DEFINITION, out="")


def test_warnings_leave_programs_alone(workspace: Workspace) -> None:
    for rules, place, message in WARNINGS:
        write_small(workspace, rules)
        expect_one(workspace.denota("check", "small"), "warning", rules, place, message)
        run_small(workspace, "stop()").expect(out="", err="")


def test_sound_rules_pass(workspace: Workspace) -> None:
    for rules in SOUND:
        write_small(workspace, rules)
        workspace.denota("check", "small").expect(err="")


def test_what_is_bundled_passes(workspace: Workspace) -> None:
    manifests = sorted(ROOT.glob("languages/*/language.manifest"))
    workspace.denota("check", *manifests, *sorted(ROOT.glob("library/dynamix/*.dnx"))).expect(err="")


def test_the_manuals_fault_handler(workspace: Workspace) -> None:
    example = (ROOT / "docs/dynamix.md").read_text().split("### Catching faults")[1].split("```")[1]
    write_small(workspace, f"{example}\nexp(Add(a, b)) = or-zero[divide]((a, b))\n"
                           "divide((a, b)) = idiv(exp(a), exp(b))")
    workspace.denota("check", "small").expect(err="")
    run_small(workspace, "sum(8 + 2, 1 + 0, 3)").expect(out="7", err="")


def test_an_uncovered_construct(workspace: Workspace) -> None:
    write_small(workspace, "", BASE.replace("exp(Add(a, b)) = iadd(exp(a), exp(b))", ""))
    workspace.denota("check", "small").expect(says="warning: no rule covers `exp(Add(_, _))`")
    workspace.denota("check", "small").expect(says="small.sdf3:13:3: note: ")
    run_small(workspace, "sum(1, 2)").expect(out="3", err="")
    run_small(workspace, "sum(1, 2 + 3)").expect(
        DEFINITION, err_start="small/base.dnx:8:", says="input:1:8: note: ")


def test_an_uncovered_construct_inside_another(workspace: Workspace) -> None:
    workspace.copy_language("tiger", "mine")
    workspace.edit("mine/dynamics/*.dnx", "eval-exp(Assign(Subscript(", "unused(Assign(Subscript(")
    workspace.denota("check", "mine").expect(says="no rule covers `eval-exp(Assign(Subscript(_, _), _))`")


def test_types_come_from_the_statics(workspace: Workspace) -> None:
    workspace.copy_language("tiger", "mine")
    workspace.edit("mine/dynamics/operators.dnx", "STRING()", "STRNG()")
    workspace.denota("check", "mine").expect(DEFINITION, says="did you mean `STRING`?")


def test_a_fault_that_a_program_meets_is_reported_once(workspace: Workspace) -> None:
    rules = "exp(Add(a, _)) = iadd(exp(a), 1)"
    write_small(workspace, rules)
    result = run_small(workspace, "sum(2 + 3)").expect(DEFINITION, says="input:1:5: note: ")
    expect_one(result, "error", rules, "1", "expected a run-time value")


def test_a_semantics_needs_eval(workspace: Workspace) -> None:
    write_small(workspace, "", BASE.replace("eval(", "start("))
    workspace.denota("check", "small").expect(DEFINITION, says="no rule `eval`")


def test_a_changed_grammar_is_checked_again(workspace: Workspace) -> None:
    write_small(workspace, "")
    run_small(workspace, "1").expect(out="1")
    workspace.edit("small/small.sdf3", "Exp.Add", "Exp.Plus")
    run_small(workspace, "1").expect(DEFINITION, says="no constructor `Add`")


# Frames

NESTED = """let var a := 1
    function f(x: int, y: int): int = a + x + y
    var b := 2
in print("start "); f(b, 4) end"""


def test_frames_that_fit(workspace: Workspace) -> None:
    workspace.write("a.tig", NESTED)
    workspace.denota("run", "--check-frames", "a.tig").expect(out="start 7", err="")
    workspace.write("nil.tig", "let type r = {f: int} var x: r := nil in x.f end")
    workspace.denota("run", "--check-frames", "nil.tig").expect(FAULT)
    queens = ROOT / "examples/queens.tig"
    workspace.denota("run", "--check-frames", queens).expect(out=workspace.denota("run", queens).out, err="")


def test_frames_that_do_not_fit(workspace: Workspace) -> None:
    workspace.write("a.tig", NESTED)
    declaration = "declare(VarDecNoType(x, e)) = value <- eval-exp(e); {}; variable-assign(x, value)"
    slips = ((declaration.format("scope-new(int(2))"), "", "a.tig:1:5: ", "has 2 slots, but should have 1"),
             (declaration.format("mkcur(new(int(1)))"), "", "a.tig:1:5: ", "has no link &P"),
             ("declare(FunDecs(all)) = map[define](all)", "", "a.tig:2:5: ", "already serves scope"),
             ("eval-exp(Call(f : FUN(_, _), all)) = function-call[eval-exp](f, [Int(\"0\") | all])",
              "start ", "a.tig:2:39: ", "which declares `x`, has 3 slots, but should have 2"))
    for index, (rule, out, place, message) in enumerate(slips):
        workspace.copy_language("tiger", f"mine{index}")
        module = workspace.folder / f"mine{index}/dynamics/declarations.dnx"
        module.write_text(module.read_text().replace("\nrules", f"\nrules {rule}\n", 1))
        result = workspace.denota("run", "--check-frames", "-l", f"mine{index}", "a.tig")
        result.expect(DEFINITION, out=out, err_start=place, says=message).expect(DEFINITION, says=".dnx:")
