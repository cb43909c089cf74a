"""The sort checker of `.rules`. In a definition here, « marks the place where the message must point."""
from workspace import DEFINITION, Mismatch, Result, Workspace

GRAMMAR = """module small
context-free start-symbols Program
lexical syntax
  ID = [a-z]
  NUMBER = [0-9]
  LAYOUT = [\\ \\n]
context-free restrictions
  LAYOUT? -/- [\\ \\n]
context-free syntax
  Program.Program = Stmt*
  Stmt.Assign = <<ID> := <Exp>;>
  Stmt.While = <WHILE <Exp> DO <Stmt*> OD>
  Stmt.Stop = <STOP <Exp?>;>
  Exp.Number = NUMBER
  Exp.Var = ID
  Exp.Add = <<Exp> + <Exp>> {left}
  Type.Named = ID
"""

HEADER = """module main
start judgement Program runs
rule Run  _ runs
"""

DECLARATIONS = """
sort Value = Int | Ref(String) | Bottom()
sort State = {ID |-> Value}
sort Config = (State, [Value])
judgement State |- Exp => out Value
judgement Config, Stmt* ==> out Config
function size(Exp) : Int
size(_) = 1
rule Zero  _ |- Number("0") => 0
"""


def module_of(rules: str) -> str:
    return HEADER.replace("main", "main  grammar core = language core" if "core" in rules else "main") + rules


def write_small(workspace: Workspace, rules: str, manifest: str = "") -> None:
    workspace.write("small/language.manifest", f"grammar small.sdf3\nsemantics it = main.rules\n{manifest}")
    workspace.write("small/small.sdf3", GRAMMAR)
    workspace.write("small/main.rules", module_of(rules).replace("«", ""))


def check(workspace: Workspace, rules: str, manifest: str = "") -> Result:
    write_small(workspace, rules, manifest)
    return workspace.denota("check", "small")


def refuses(workspace: Workspace, rules: str, message: str, manifest: str = "") -> None:
    before = module_of(rules).split("«")[0].split("\n")
    result = check(workspace, rules, manifest)
    place = f"small/main.rules:{len(before)}:{len(before[-1]) + 1}"
    result.expect(DEFINITION, err_start=f"{place}: error: {message}")
    if result.err.count(b": error: ") != 1:
        raise Mismatch(f"more than one error for {rules!r}:\n{result.err.decode()}")


def test_constructors_are_checked_against_their_positions(workspace):
    for rule, message in [
        ("_ |- «Ad(_, _) => 0", "Exp has no constructor `Ad`; did you mean `Add`?"),
        ("_ |- «Assign(_, _) => 0", "Exp has no constructor `Assign`"),
        ("_ |- «[| $_ := $_; |] => 0", "Exp has no constructor `Assign`"),
        ("_ |- «Add(_) => 0", "`Add` takes 2 arguments, but here it has 1"),
        ("_ |- Add(Var(_), «Numbr(_)) => 0", "Exp has no constructor `Numbr`; did you mean `Number`?"),
        ("_ |- _ => «Botom()", "Value has no constructor `Botom`; did you mean `Bottom`?"),
        ("_ |- _ => Ref(«1)", "expected String, but found Int"),
        ('_ |- _ => «"a"', "expected Value, but found String"),
        ("_ |- «[] => 0", "expected Exp, but found [_]"),
        ("c, [Stop(«Var(_))] ==> c", "None() | Some(Exp) has no constructor `Var`"),
        ("c, «Stop(_) ==> c", "[Stmt] has no constructor `Stop`"),
        ("(s, _), _ ==> «(s, [], 0)", "expected Config, but found (State, [_], Int)"),
        ("(s, vs), _ ==> (s, [«Var(\"x\") | vs])", "Value has no constructor `Var`"),
        ("(s, vs), _ ==> (s[\"x\" <- «[]], vs)", "expected Value, but found [_]"),
        ("s |- e => 0  where s |- e => «Rf(_)", "Value has no constructor `Rf`; did you mean `Ref`?"),
        ("_ |- e => 0  where e = «Stop(_)", "Exp has no constructor `Stop`"),
        ("s |- Var(x) => 0  where s(x) in [1, «Botom()]", "Value has no constructor `Botom`"),
        ("_ |- _ => size(«Bottom())", "Exp has no constructor `Bottom`"),
    ]:
        refuses(workspace, f"{DECLARATIONS}rule R  {rule}", message)


def test_variables_take_the_sorts_of_their_sources(workspace):
    for rule, message in [
        ("_ |- e => «e", "expected Value, but `e` is Exp"),
        ("s |- Var(x) => v  where s |- «x => v", "expected Exp, but `x` is ID"),
        ("s |- e => v  where { t = s    s |- «t => v }", "expected Exp, but `t` is State"),
        ("_ |- Add(a, b) => «a + 1", "expected Int, but `a` is Exp"),
        ("s |- e => s(«e)", "expected ID, but `e` is Exp"),
        ("s |- Var(x) => size(«s(x))", "expected Exp, but found Value"),
        ("c@(s, _), [While(e, body)] ==> c  where for b in body: s |- «b => _",
         "expected Exp, but `b` is Stmt"),
        ("c, ss ==> c  where { for Assign(_, e) in ss, e in es: e = e    c, «es ==> _ }",
         "expected [Stmt], but `es` is [Exp]"),
        ("c@(s, _), [_..., last, Stop(_)] ==> c  where s |- «last => _",
         "expected Exp, but `last` is Stmt"),
    ]:
        refuses(workspace, f"{DECLARATIONS}rule R  {rule}", message)


def test_holes_are_checked_with_no_declarations(workspace):
    refuses(workspace, "f([| WHILE $e DO $s OD |]) = [| STOP $e + $«s; |]", "expected Exp, but `s` is Stmt")
    refuses(workspace, "f([| $a + $b |]) = core[| ${f(a)} + $«b |]",
            "expected Exp, but `b` is Exp of another grammar")
    refuses(workspace, "function f(Stmt) : core.Exp\nf(_) = «[| STOP; |]", "Exp has no constructor `Stop`")


def test_patterns_need_a_builder(workspace):
    unbuilt = "the grammar has no constructor `{}`, and no rule builds one; did you mean `{}`?"
    refuses(workspace, "f(«Whil(_, _)) = 0", unbuilt.format("Whil", "While"))
    refuses(workspace, "f(_) = Closure(1)\ng(x) = 0  where «Closur(_) = f(x)",
            unbuilt.format("Closur", "Closure"))
    refuses(workspace, "f(«Add(_)) = 0", "`Add` has 2 children, but is matched with 1")
    check(workspace, "f(Cell(x)) = x\ng(_) = f(a)  where { fresh a    Cell(_) = a }").expect(err="")


def test_earlier_stages_and_sharers_of_a_module_build_too(workspace):
    matches = "judgement Exp is fine\nrule A  Add(Twice(_), _) is fine\nrule B  _ is fine\n"
    refuses(workspace, matches.replace("Twice", "«Twice"),
            "Exp has no constructor `Twice`; `sort Exp += ...`")
    check(workspace, matches + "sort Exp += Twice(Exp)").expect(err="")
    workspace.write("small/first.rules", "module first\nstart f\nf(Add(a, a)) = Twice(a)")
    check(workspace, matches, "desugar first.rules").expect(err="")

    workspace.write("small/shared.rules", "module shared\nopen(Box(x)) = x")
    workspace.write("small/other.rules", "module other\nimports shared\nstart f\nf(p) = open(Box(p))")
    write_small(workspace, "", "semantics other = other.rules")
    workspace.edit("small/main.rules", "module main", "module main imports shared")
    workspace.denota("check", "small").expect(err="")
    refuses(workspace, "g(«Box(x)) = x", "the grammar has no constructor `Box`",
            "semantics other = other.rules")


def test_what_is_right_or_unknown_passes(workspace):
    check(workspace, DECLARATIONS + """
sort Tree = [Tree] | Leaf(_)
judgement Thing is Whatever
judgement Exp has type out Type
judgement Type within Type
judgement execute Program
function leaves(Tree) : Tree*

rule Token    _ |- Number(n) => n + 1
rule Integer  s |- Add(a, _) => v  where s |- Add(a, Number(3)) => v
rule Lookup   s |- Var(x) => s(x)  where x in s
rule Config   (s, vs), [Assign(x, e), ss...] ==> c  where { s |- e => v    (s[x <- v], [v | vs]), ss ==> c }
rule Any      [1] is Add("a", [])
rule Namesake Number(_) has type INT()
rule Others   t within u  where t = INT()
rule Code     execute [_ | rest]  where execute rest

leaves([t | ts])  = leaves(t) ++ leaves(ts)
leaves(t@Leaf(_)) = [t]

translate([| $a + $b |]) = core[| ${translate(a)} + ${translate(b)} |]
""").expect(err="")


def test_declarations_are_checked(workspace):
    for rules, message in [
        ("sort A = [«Stm]", "unknown sort `Stm`; did you mean `Stmt`?"),
        ("judgement core.«Stmt is fine", "unknown sort `Stmt`"),
        ("sort A = Int\nsort «A = String", "there is already a sort `A`"),
        ("sort «Int += Big()", "nothing can be added to `Int`"),
        ("size(_) = 1\nfunction «sise(Exp) : Int", "`sise` has no equations; did you mean `size`?"),
        ("size(_) = 1\nfunction «size(Exp, Exp) : Int", "`size` takes 1 argument, but this signature has 2"),
        ("sort A = {Int «-> Int}", "expected `|->`"),
    ]:
        refuses(workspace, rules, message)
    check(workspace, "sort A = B\nsort B = A\nfunction f(A) : B\nf(x) = x").expect(err="")


def test_a_run_is_refused_and_only_check_warns(workspace):
    partial = "judgement Exp is fine\nrule A  Add(_, _) is fine\nrule B  Var(_) is fine\n"
    check(workspace, partial).expect(says="4:11: warning: this judgement has no rule for `Number` of Exp")
    workspace.denota("run", "-l", "small", "-", stdin="STOP;").expect(err="")
    write_small(workspace, partial + "rule C  Numbr(_) is fine")
    workspace.denota("run", "-l", "small", "-", stdin="STOP;").expect(
        DEFINITION, says="did you mean `Number`?")
