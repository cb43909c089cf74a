"""MELA: reading, checking, and the removal of lambdas. « marks where a message must point."""
import re

from marked import expect_marked_errors
from workspace import FAULT, REFUSED, ROOT, Mismatch, Workspace

DOMAINS = """synt dom
  EXPR = Int + Ide + SUM
  SUM = EXPR: Left x EXPR: Right
sem dom
  VAL = INT + BOOL
  NONE = {none}
  MAYBE = Int + Bool + NONE
  COLOUR = {red, green}
  F = Int -> Int
  G = Int -> Int
  EITHER = F + G
  INTS = Int*
  MEMORY = store Ide -> VAL
functions
  double (Int: n): Int <= 2 * n
"""

# Each gives three times its argument: by one lambda, by two of one domain, and by a letrec.
ONE_LAMBDA = """A = Int -> Int
triple (Int: y): Int <=
  let A: more = [A| lambda (Int: x) . y + x] in y + more (y)
"""
TWO_LAMBDAS = """A = Int -> Int
triple (Int: y): Int <=
  let Bool: z = y = y in
  let A: more = [A| lambda (Int: x) . y + x];
      A: same = [A| lambda (Int: w) . (if z then w else - y)]
  in same (y) + more (y)
"""
LETREC = """A = Int -> Int
triple (Int: y): Int <=
  let Bool: z = true in
  letrec A: up = [A| lambda (Int: x) . if x >= y then x + y else up (same (x) + 1)];
         A: same = [A| lambda (Int: x) . if z then x else up (x)] in
  let A: both = [A| lambda (Int: x) . up (0) + same (x)] in both (y)
"""


def first_order(workspace: Workspace, text: str) -> str:
    workspace.write("p.mela", text)
    return workspace.denota("emit", "first-order", "p.mela").expect(err="").out.decode()


def expect_before_and_after(workspace: Workspace, text: str, out: str) -> str:
    after = first_order(workspace, text)
    if re.search(r"\b(lambda|letrec)\b", after):
        raise Mismatch(f"this is not first-order:\n{after}")
    workspace.write("after.mela", after)
    for command in (["-O0", "p.mela"], ["p.mela"], ["after.mela"]):
        workspace.denota("run", *command).expect(out=out + "\n", err="")
    return after


def expect_errors(workspace: Workspace, start: str, cases: dict[str, str]) -> None:
    expect_marked_errors(workspace, ".mela", REFUSED, start, cases)


def test_three_ways_to_triple(workspace):
    main = "L = Int*\nmain (): L <= [L| triple (0), triple (7), triple (1000)]"
    for program, parts in ((ONE_LAMBDA, ["AR = Int: ry\n", "AW (AR: r; Int: x): Int <=\n    (ry -> r) + x"]),
                           (TWO_LAMBDAS, ["AR = AR1 + AR2\n", "AR2 = Bool: rz2 x Int: ry2\n", "then x\n"]),
                           (LETREC, ["ARG = Int: ry x Bool: rz\n", "AR1 = ARG: ar1\n",
                                     "AW (r, AW ([AR2| ar1 -> r], x) + 1)"])):
        after = expect_before_and_after(workspace, program + main, "[L| 0, 21, 3000]")
        for part in parts:
            if part not in after:
                raise Mismatch(f"{part!r} is not in:\n{after}")


def test_the_manuals_example(workspace):
    expect_before_and_after(workspace, (ROOT / "docs/mela.md").read_text().split("```")[1], "42")


def test_values_of_expressions(workspace):
    cases = {
        "1 + 2 * 3 - 4 - 5": "-2",
        "-7 / 2": "-3",
        "~7 mod 2 * 10 + 7 % -2": "-9",
        "99999999999999999999 + 1": "100000000000000000000",
        "not 1 = 2 and 1 <> 2 and 1 != 2": "true",
        "true or 1 / 0 = 0 and false": "true",
        "not true and 1 / 0 = 0": "false",
        "[COLOUR| red] = [COLOUR| green]": "false",
        'eqide ("a", "a") /* , */': "true",
        '"a \\"b\\""': 'a "b"',
        "let Int: x = 1 in let Int: x = 2; Int: x' = x; in x * 10 + x'": "21",
        "1 :: 1 + 1 :: tail ([INTS| 0, 3])": "[INTS| 1, 2, 3]",
        "[INTS|]": "[INTS|]",
        'let MEMORY: m = [MEMORY|] in defined (update (m, "b", true), "b") = defined (m, "b")':
            "false",
        "[MEMORY|]": "<store>",
        "[F| double]": "<function>",
        "(if false then double else negative) (4)": "-4",
        "(if true then mod else mod) (4, 3)": "43",
        "let F: double = negative in double (1)": "-1",
        "letcase EITHER: e = [G| negative] in F => 0; G => e (5)": "-5",
        "letcase ANY: a = [F| negative] in Int => 0; Bool => 0; Ide => 0; INTS => 0; MEMORY => 0; F => a (2)":
            "-2",
        "letrec F: f = if put (1) then g else f; F: g = double in f (2) + f (3)": "10",
        "letcase MAYBE: m = true in Int => letcase VAL: v = m in Int => 1; Bool => 2; Bool => 3; NONE => 4":
            "3",
        # Moved into FW, these variables would hide its record, its parameter, and FW itself.
        "let Int: y = 1 in [F| lambda (Int: p) . let Int: r = 10; Int: a = 100 in y + r + a + p] (2)":
            "113",
        "[F| lambda (Int: FW) . [F| double] (FW)] (4)": "8",
    }
    expect_before_and_after(workspace, DOMAINS + f"""
  negative (Int: n): Int <= - n
  mod (Int: a; Int: b): Int <= a * 10 + b
  ANY = Int + Bool + Ide + INTS + MEMORY + F
  ALL = ANY*
  main (): ALL <= [ALL| {", ".join(cases)}]""", f"11[ALL| {', '.join(cases.values())}]")


def test_order_of_evaluation_and_error(workspace):
    workspace.write("p.mela", """F = Int x Int -> Int
say (Int: n): Int <= if put (n) then n else 0
choose (): F <= if put ("f") then [F| lambda (Int: a; Int: b) . [Int| Error "stop at ", a + b]] else choose ()
main (): Int <= let Int: unused = say (1) in choose () (say (2), say (3)) + say (4)""")
    for flags in (["-O0"], []):
        workspace.denota("run", *flags, "p.mela").expect(FAULT, out="1f23",
                                                         err_start="p.mela:3:65: error: stop at 5")


def test_limits_of_the_evaluator(workspace):
    workspace.write("loop.mela", """K = Int -> VAL  VAL = Int + Bool  SAME = Bool + Int
count (Int: n; K: k): SAME <=
  if n = 0 then k (7) else [K| lambda (Int: m) . count (m, k)] (n - 1)
main (): VAL <= count (100000, [K| lambda (Int: n) . n])""")
    workspace.denota("run", "-O0", "--max-stack", "64K", "loop.mela").expect(out="7\n")
    workspace.denota("run", "-O0", "--fuel", "1000", "loop.mela").expect(FAULT, says="out of fuel")
    workspace.write("deep.mela", "main (): Int <= 1 + main ()")
    workspace.denota("run", "-O0", "--max-stack", "64K", "deep.mela").expect(FAULT, says="stack is full")
    workspace.write("wide.mela", "L = Int* grow (L: l): L <= grow (1 :: l) main (): L <= grow ([L|])")
    workspace.denota("run", "-O0", "--max-heap", "4M", "wide.mela").expect(FAULT, says="the heap is full")


def test_modules(workspace):
    workspace.write("parts/twice.mela", "module parts/twice imports p\ntwice (F: f): Int <= f (f (1))")
    expect_before_and_after(workspace, """module p
imports parts/twice
sem dom F = Int -> Int
functions main (): Int <= twice ([F| lambda (Int: n) . n * 5])""", "25")
    workspace.write("lost.mela", "imports nowhere main (): Int <= 1")
    workspace.denota("run", "lost.mela").expect(REFUSED, err_start="lost.mela:1:9: error: cannot find module")


def test_syntax_errors(workspace):
    expect_errors(workspace, "", {
        "A = {a, «}": "expected a constant",
        "«A = Int\nB = {b}": "a product of one factor",
        "«A = Int x Int": "a product needs projectors",
        "A = Int: a x Int «x Int: c": "expected `:` and the factor's projector",
        "A = Int -> Int «-> Int": "give a part of `A` its own name",
        "A = Int + «{a}": "give this one a definition of its own",
        "synt «A = {a}": "expected `dom`",
        "f (Int: a«, Int: b): Int <= 1": "expected `;` or `)`",
        "f (Int: «if): Int <= 1": "expected a variable, but found `if`",
        "f () «<= 1": "the domain of the result",
        "f (): Int <= [Int«] 1]": "expected `|`",
        "f (): Int <= «lambda (Int: x) . x": "needs its domain",
        "f (): Int <= let x «= 1 in x": "as in `Int: n`",
        "f (): Int <= if true then 1 «)": "expected `else`",
        "f (): Int <= 2 «x 3": "expected a definition",
    })


def test_errors_in_domains(workspace):
    expect_errors(workspace, DOMAINS + "sem dom\n", {
        "A = B: b x A: a  B = A + Int  x = x x x -> x  store = store -> Int": "",
        "A = «VAL + NONE": "`VAL` is a union, and so cannot be an addend",
        "A = Int + «INT": "the addend `Int` appears twice",
        "A = {a, «a}": "the constant `a` appears twice",
        "A = Int: p x Bool: «p": "the projector `p` appears twice",
        "«VAL = {a}": "the domain `VAL` appears twice",
        "«INT = {a}": "`INT` is a primitive domain",
        "A = «COLOR*": "unknown domain `COLOR`; did you mean `COLOUR`?",
        "A = Int + «Q  f (A: a): A <= letcase A: a = a in Int => true; Q => a": "unknown domain `Q`",
        "A = store «Bool -> Int": "the keys of a store are Int or Ide",
        "synt dom A = «VAL: v": "the syntactic domain `A` cannot use the semantic domain `VAL`",
        "synt dom «A = Int -> Int": "a syntactic domain cannot be a function space",
    })


def test_errors_in_functions(workspace):
    heading = "f (VAL: v; MAYBE: m; SUM: s; F: g; INTS: list; Ide: i): Int <=\n"
    expect_errors(workspace, DOMAINS + heading, {
        "let MAYBE: wider = v in 1": "",
        "«true": "expected `Int`, but found `Bool`",
        "if «1 then 2 else 3": "expected `Bool`, but found `Int`",
        "1 + «v": "expected `Int`, but found `VAL = Int + Bool`; take it apart with letcase",
        "let VAL: narrower = «m in 1": "expected `VAL = Int + Bool`, but found `MAYBE = Int + Bool + NONE`",
        "let G: same = «g in 1": "expected `G = Int -> Int`, but found `F = Int -> Int`",
        "let EITHER: e = «double in 1": "`double` belongs to both `F` and `G`",
        "let F: h = «f in 1": "expected `F = Int -> Int`, but found `f' = VAL x MAYBE",
        "let Int: a = 1; Int: b = «a in b": "unknown variable `a`",
        "let Int: a = 1; Int: «a = 2 in a": "the variable `a` appears twice",
        "1  «double (): Int <= 2": "the function `double` appears twice",
        "head («lists)": "unknown variable `lists`; did you mean `list`?",
        "«doubel (1)": "unknown function `doubel`; did you mean `double`?",
        "«red": "a constant is written `[COLOUR| red]`",
        "«Left (s)": "a projector is used as in `Left -> ...`",
        "«head": "`head` is built in",
        "«double (1, 2)": "`double` takes 1 argument, but is given 2",
        "«g ()": "`g` takes 1 argument, but is given 0",
        "«i (1)": "expected a function, but found `Ide`",
        "«Rigth -> s": "`Rigth` is no projector of `SUM = EXPR: Left x EXPR: Right`; did you mean `Right`?",
        "Left -> «Left -> s": "expected a product, but found `EXPR = Int + Ide + SUM`; take it apart",
        "if «i = i then 1 else 2": "identifiers are compared by `eqide (a, b)`",
        "if «s = s then 1 else 2": "expected Int, Bool or an enumeration, but found `SUM",
        "if 1 = «true then 1 else 2": "expected `Int`, but found `Bool`",
        "head («true :: list)": "expected `Int`, but found `Bool`",
        "head («i)": "expected a list",
        "lookup («list, 1)": "expected a store",
        "let SUM: t = «[SUM| 1] in 1": "takes 2 components, but is given 1",
        "let COLOUR: c = [COLOUR| «gren] in 1": "`gren` is no constant of `COLOUR = {red, green}`; did you",
        "let COLOUR: c = «[COLOUR| 1] in 1": "expected one constant",
        '[Int| Error "not ", «s]': "expected Int or Ide",
        '«[Bool| Error "no"]': "expected `Int`, but found `Bool`",
        "[F| lambda («Bool: b) . 1] (1)": "this parameter of `F = Int -> Int` is `Int`, not `Bool`",
        "[«F| lambda () . 1] (1)": "takes 1 parameter, but this lambda has 0",
        "[F| lambda (Int: n) . «i] (1)": "expected `Int`, but found `Ide`",
        "[«Int| lambda () . 1]": "a lambda needs a function space",
        "letrec «Int: n = 1 in n": "letrec binds only functions",
        "letcase «SUM: t = s in Int => 1": "letcase needs a union",
        "«letcase MAYBE: m = m in Bool => 1": "this letcase of `MAYBE` has no case for `Int`, `NONE`",
        "letcase VAL: v = v in Int => 1; Bool => 2; «INT => 3": "the case `INT` appears twice",
        "letcase VAL: v = v in Int => 1; Bool => 2; «NONE => 3": "`NONE` is no addend of `VAL = Int + Bool`",
        "letcase VAL: v = v in Int => v; Bool => «v": "expected `Int`, but found `Bool`",
        "letcase MAYBE: m = m in Int => «letcase VAL: v = v in Int => 1; NONE => 2; Bool => 3":
            "no case for `Bool`",
    })


def test_all_errors_come_in_one_run(workspace):
    workspace.write("p.mela", "A = Q: q\nf (): Int <= g (one, true + 1)\nh (A: a): Bool <= (q -> a) + 1\n")
    said = workspace.denota("run", "p.mela").expect(REFUSED, out="").err.decode()
    places = re.findall(r"p.mela:(\d+:\d+): error", said)
    if places != ["1:5", "2:14", "2:17", "2:22", "3:19"]:
        raise Mismatch(said)
