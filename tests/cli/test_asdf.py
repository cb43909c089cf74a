"""ASDF modules: the notation, its translation and its checks. « marks where a message must point."""
from marked import expect_marked_errors
from workspace import DEFINITION, FAULT, REFUSED, USAGE, Mismatch, Workspace

MANIFEST = """grammar all.asdf
semantics perform  = perform all.asdf
semantics compiled = all.asdf
"""
IMPORTS = """imports Exp/Val Exp/Val-Id-Const Exp/Cond Exp/Local Exp/Abs Exp/App-Seq Exp/Alt-Seq Exp/Tuple-Seq
  Exp/Seq-Stm-Exp Exp/Primitive Exp/Throw Exp/Catch Stm/Exp Par/Val Par/Var Par/Val-Or-Var Par/Tuple
  Dec/Bind-Val Dec/Local Dec/Accum Dec/Ignore
"""
SEMANTICS = ["perform", "compiled"]


def define(workspace: Workspace, module: str = "") -> None:
    workspace.write("l/language.manifest", MANIFEST)
    workspace.write("l/all.asdf", "module all\n" + IMPORTS + module)


def emit(workspace: Workspace, stage: str, program: str) -> str:
    return workspace.denota("emit", stage, "-l", "l", "-", stdin=program).expect(err="").out.decode()


def expect_equal(found: object, wanted: object) -> None:
    if found != wanted:
        raise Mismatch(f"wanted {wanted!r}, but found {found!r}")


def expect_errors(workspace: Workspace, start: str, cases: dict[str, str]) -> None:
    expect_marked_errors(workspace, ".asdf", DEFINITION, f"module m\n{start}", cases)


def test_a_term_and_its_action(workspace):
    define(workspace)
    term = "local(bind-val(var(x), 3), cond(true, val(x), 5))"
    expect_equal(emit(workspace, "core", term), term + "\n")
    expect_equal(emit(workspace, "action", term), """\
furthermore (give the val 3 then bind (the token x, the val))
scope
  (give the val true
   then
     ((maybe check the boolean
       then (maybe give val(the cons bound-to the token x) else give the val bound-to the token x))
      else give the val 5))
""")
    expect_equal(emit(workspace, "action", "local(ignore, ignore) %% a Dec"),
                 "furthermore give no-bindings scope give no-bindings\n")


NOTATION = r"""
semantics  // before what it uses, and in one line
  [] execute say(E) = evaluate E then call (number-to-string, it, 10) then call (write-string, it) then
     call (write-string, " ") [all-1] execute all(S*) = each S*
  each () = skip each (S S*) = execute S and each S*
  each : Stm* -> Action & giving ()
syntax Stm ::= say(Exp) | all(Stm*) | Loop
  Loop ::= count-to(Integer) | twice(Stm)
  Exp ::= backwards(Exp+) | both(Exp, Exp) | both(Exp) | names(Ide*) | pairs(Ide*, Exp*)
    | text(String) | points | sums | lazy(Exp, Exp) | negated(Exp) | Name
  Name ::= Ide
requires N : Integer  L : Loop  T : String  X : Name
  Val ::= Point | Token  Point ::= point(x: Integer, y: Integer) | origin
  Point ::= point(x: Integer, y: Integer) /* again */
  Sort ::= point | bindable  PrefixDataOp ::= invert  true : Boolean
semantics
  execute L = repeat L
  repeat : Loop -> Action
  repeat twice(S) = execute all(S S)
  repeat count-to(N) = give 1 then unfolding
    (maybe check (it <= N) then (call (write-int, it) and give it+1) then unfold else execute say(0))

  evaluate backwards(E) = evaluate E
  evaluate backwards(E+ E') = evaluate E' and evaluate backwards(E+) then give #1 * 10 - #2
  evaluate both(E1, E2) = evaluate cond(E1, E2, false)
  evaluate both(E) = evaluate both(E, E)
  evaluate names(I*) = give count(I*, I*)
  evaluate pairs(I*, E*) = zip(I*, E*)
  zip : Ide*, Exp* -> Action
  zip((), E*) = give 0
  zip(I I*, ()) = give 1
  zip(I I*, E E*) = evaluate local(bind-val(var(I), E), pairs(I*, E*)) and evaluate E then give #1 + #2
  evaluate text(T) = give string-length(string-concat(T, "{\x00\"}\n"))
  evaluate points = give (3, -4) then give point then give x * y(the point)
  evaluate sums = give (2, 7, 1) then give #-1 then maybe check (#1 > #2) then check (#2 >= 1)
    then check not (def(the string#1)) then check (#2 < 1.5e0) then give nth(0, it)-1
  evaluate lazy(E1, E2) = give ((evaluate E1) and closure(evaluate E2)) then apply then give #1 - #2
  evaluate negated(E) = evaluate E then give number-negate
  evaluate X = name X
  name : Name -> Action
  name I = give bound-to I
"""


def test_the_notation(workspace):
    define(workspace, NOTATION)
    program = r"""all(twice(count-to(3)) say(backwards(1 2 3)) say(cond(both(true), 1, 0))
        say(names(a :: "b c")) say(pairs(a b, 20 30 40)) say(text("é\t")) say(points)
        say(sums) say(lazy(9, 4))
        say(negated(123456789012345678901234567890))
        say(local(accum(bind-val(var(List.map), 1) bind-val(var(v#1'), 2)), backwards(List.map v#1'))))"""
    for semantics in SEMANTICS:
        workspace.denota("run", "-l", "l", "--semantics", semantics, "-", stdin=program).expect(
            out="1230 1230 11 1 6 50 8 -12 6 5 -123456789012345678901234567890 19 ")
    core = emit(workspace, "core", program)
    expect_equal(emit(workspace, "core", core), core)
    action = emit(workspace, "action", program)
    define(workspace, NOTATION + "syntax Stm ::= again semantics execute again =\n" + action)
    expect_equal(emit(workspace, "action", "again"), action)


def test_the_translation_can_be_used(workspace):
    define(workspace)
    for stage, extension in [("grammar", "sdf3"), ("rules", "rules")]:
        text = workspace.denota("emit", stage, "l/all.asdf").expect().out
        workspace.write(f"t/constructs.{extension}", text)
    workspace.denota("parse", "--grammar", "t/constructs.sdf3", "-", stdin="cond(true, val(x), 5)").expect(
        out='Cond(True(),Val("x"),INTEGER("5"))\n')
    workspace.denota("check", "t/constructs.rules").expect(err="")


GRAMMAR = r"""module g
context-free start-symbols Exp
context-free syntax
  Exp.Case = <<NUMBER> <ID>>
lexical syntax
  NUMBER = [0-9]
  ID = [a-z]
  LAYOUT = [\ \n]
context-free restrictions
  LAYOUT? -/- [\ \n]
"""
MAPPING = r"""module mapping
grammar bas = constructs all
start exp
exp([| 0 $x |]) = bas[| local(${dec(x)}, tuple-seq(${[bas[| 1 |], bas[| val($x) |]]}... ${"2"}:Float)) |]
exp([| 1 $x |]) = bas[| tuple-seq(${-7}:Integer ${"007"}:Integer ${"\"a\n"}:String "b\n" val(${"( )"})) |]
exp([| 2 $x |]) = bas[| throw(val($x)) |]
exp([| 3 $x |]) = Throw(dec(x))
exp([| 4 $x |]) = Throw(INTEGER(x))
exp([| 5 $x |]) = bas[| alt-seq(${[]}...) |]
exp([| 6 $x |]) = bas[| primitive(${"string-lenght"}, "") |]
exp([| 7 $x |]) = Elsewhere(x)
dec(x) = bas[| local(${bas[| ignore |]}, ${bas[| bind-val(var($x), null-val) |]}) |]
"""


def define_mapping(workspace: Workspace, mapping: str) -> None:
    define(workspace)
    workspace.write("l/g.sdf3", GRAMMAR)
    workspace.write("l/mapping.rules", mapping)
    workspace.write("l/language.manifest",
                    MANIFEST.replace("grammar all.asdf", "grammar g.sdf3").replace("=", "= mapping.rules ->"))


def test_a_mapping(workspace):
    define_mapping(workspace, MAPPING)
    expect_equal(emit(workspace, "core", "0 x"),
                 "local(local(ignore, bind-val(var(x), null-val)), tuple-seq(1 val(x) 2.0))\n")
    expect_equal(emit(workspace, "core", "1 x"), r'tuple-seq(-7 7 "\"a\n" "b\n" val("( )"))' + "\n")
    for semantics in SEMANTICS:
        workspace.denota("run", "-l", "l", "--semantics", semantics, "-", stdin="\n 2 x").expect(
            FAULT, err_start="<stdin>:2:2: error: this is undefined")
    for case, message in {3: "the Dec `bind-val`, where an Exp belongs",
                          4: 'the text "x", where an Integer belongs',
                          5: "an empty list, where an Exp+ belongs",
                          6: "unknown primitive `string-lenght`; did you mean `string-length`?",
                          7: "a node `Elsewhere` with 1 argument, which no imported module declares"}.items():
        workspace.denota("run", "-l", "l", "-", stdin=f"{case} x").expect(
            DEFINITION, err_start="<stdin>:1:", says=message)
    workspace.denota("build", "-l", "l", "-o", "x", "-", stdin="0 x").expect(USAGE, says="is performed")


def test_the_sorts_of_a_mapping(workspace):
    define_mapping(workspace, MAPPING + "function dec(ID) : bas.Dec\nfunction exp(Exp) : bas.Exp\n")
    workspace.denota("check", "l").expect(DEFINITION, err_start="l/mapping.rules:7:25:", says="Elsewhere")
    workspace.edit("l/mapping.rules", "Throw(dec(x))", "Cond(x)")
    workspace.denota("check", "l").expect(DEFINITION, says="Exp/Cond.asdf:")


def test_a_changed_module_is_checked_again(workspace):
    define(workspace, "syntax Exp ::= one semantics evaluate one = give 1")
    workspace.denota("run", "-l", "l", "-", stdin="one").expect()
    workspace.denota("run", "-l", "l", "-", stdin="primitive(one,)").expect(REFUSED, says="unknown primitive")
    workspace.edit("l/all.asdf", "give 1", "skip")
    workspace.denota("run", "-l", "l", "-", stdin="one").expect(DEFINITION, err_start="l/all.asdf:5:45:")


def test_suites_cover_equations(workspace):
    define(workspace, "syntax Exp ::= one | two semantics\nevaluate one = give 1\nevaluate two = give 2")
    workspace.write("l/a.spt", "module a\ntest one [[ cond(true, one, 3) ]] parse succeeds\n"
                    'test runs [[ primitive-effect(write-int, one) ]] run eval to "1"\n')
    workspace.denota("test", "--coverage", "l").expect(
        prints="l/all.asdf:7:1: no test reaches `evaluate two`")


def test_a_long_list(workspace):
    define(workspace)
    declarations = " ".join(f"bind-val(var(x{i}), {i})" for i in range(3000))
    program = f"stm(local(accum({declarations}), seq(primitive-effect(write-int, val(x2999)), 0)))"
    workspace.denota("run", "-l", "l", "-", stdin=program).expect(out="2999")


def test_faults_of_declarations(workspace):
    expect_errors(workspace, "", {
        "imports «Exp/Cnd": "cannot find module `Exp/Cnd`",
        "«Exp ::= a": "expected `imports`, `syntax`, `requires` or `semantics`",
        "syntax Exp «= a": "expected `::=`",
        "syntax Exp ::= a(Exp «Exp)": "expected `)`",
        "syntax Exp ::= a(«Epx)": "unknown sort `Epx`; did you mean `Exp`?",
        "syntax Exp ::= «Exp*": "a list can stand only among the arguments",
        "syntax Exp ::= a(«Cell)": "data of the sort Cell cannot be written",
        "syntax Exp ::= a(Exp) | «a(Dec)": "there is already `a(Exp)`",
        "requires Val ::= a(Val) | «a(Integer)": "there is already `a(Val)`",
        "syntax Exp ::= a(Dec) Stm ::= «Exp | a(Stm)": "both `a(Stm)` and `a(Dec)`",
        "requires Val ::= «Exp": "Exp is a sort of syntax",
        "requires Val ::= a(«Val*)": "one field, of the sort `Data`",
        "requires Val ::= a(b: Val, b: «Val)": "already has the selector `b`",
        "requires Val ::= «count(Val)": "`count` is already a word of Action Notation",
        "requires Boolean ::= «perhaps": "nothing can be added to Boolean",
        "requires PrefixDataOp ::= «revert": "`revert` is no operation",
        "requires «F' : Exp": "declare the plain variable",
        "semantics f : Exp* -> Action & giving «vall": "unknown sort `vall`; did you mean `val`?",
        "semantics f : Exp -> «Val": "expected `Action`",
        "semantics f : Exp -> Action «f : Dec -> Action": "`f` is already a function of another sort",
        "requires Datum ::= " + " | ".join(f"c{i}" for i in range(242)) + " | «c": "at most 242 constructors",
    })


def test_faults_of_equations(workspace):
    expect_errors(workspace, "syntax Exp ::= a(Exp, Dec+) semantics\n", {
        "«evalute a(E, D+) = fail": "unknown semantic function `evalute`; did you mean `evaluate`?",
        "evaluate «aa(E, D+) = fail": "Exp has no constructor `aa`; did you mean `a`?",
        "evaluate «a(E) = fail": "`a(Exp, Dec+)` has 2 arguments, but here it is given 1",
        "evaluate a(«F, D+) = fail": "unknown variable `F`",
        "evaluate a(«D, D+) = fail": "`D` is a Dec, but an Exp belongs here",
        "evaluate a(«E*, D+) = fail": "just one Exp belongs here",
        "evaluate a(E, D «D) = fail": "on the left side twice",
        "evaluate a(E, «D1* D2*) = fail": "only one variable for a list",
        "evaluate a(E, D D*) = evaluate a(E, «D*)": "this list may be empty, but a Dec+ belongs here",
        "evaluate a(E, D+) = evaluate «E2": "`E2` is not on the left side, which binds `E`, `D+`",
        "evaluate a(E, D+) = declare «E": "`E` is an Exp, but a Dec belongs here",
        "evaluate a(E, D+) = declare «a(E, D+)": "`a` is an Exp, but a Dec belongs here",
        "evaluate a(E, D+) = «E": "put `evaluate` before it",
        "evaluate a(E, D+) = skip then «the val": "put `give` before it",
        "evaluate a(E, D+) = «giev 1": "did you mean `give`?",
        "evaluate a(E, D+) = give «componets(it)": "did you mean `components`?",
        "evaluate a(E, D+) = give the «boolen": "did you mean `boolean`?",
        "evaluate a(E, D+) = give «val": "did you mean `the val`?",
        "evaluate a(E, D+) = give «#0": "counted from 1",
        "evaluate a(E, D+) = give «true(1)": "this is a constant",
        "evaluate a(E, D+) = give «read-byte()": "`call (read-byte, ...)`",
        "evaluate a(E, D+) = call («write-strin, it)": "did you mean `write-string`?",
        "evaluate a(E, D+) = call («#1, it)": "`call` needs the primitive spelt out",
        "evaluate a(E, D+) = give constructor«(#1, #2)": "a token and an integer",
        "evaluate a(E, D+) = evaluate E «give it": "expected a combinator",
        "evaluate a(E, D+) = evaluate E then «then": "expected an action or a yielder",
        "evaluate a(E, D+) = (evaluate E«": "expected `)`",
        "evaluate a(E, D+) = «unfold": "`unfold` needs an `unfolding`",
        "evaluate a(E, D+) = unfolding apply closure(«unfold)": "`unfold` needs an `unfolding`",
    })


def test_missing_and_overlapping_equations(workspace):
    expect_errors(workspace, "syntax Exp ::= ", {
        "a | «b(Exp, Exp*) semantics evaluate a = fail": "no equation for `evaluate b(Exp, Exp*)`",
        "«Val | a semantics evaluate a = fail": "no equation for `evaluate Integer`",
        "«Val semantics evaluate N = fail evaluate true = fail requires N : Integer": "`evaluate Float`",
        "«a(Exp+) semantics evaluate a(E E+) = fail": "`evaluate a(Exp)`",
        "«a(Exp*) semantics evaluate a(E+) = fail": "`evaluate a()`",
        "«a(Exp+) semantics evaluate a(E) = fail evaluate a(E E') = fail": "`evaluate a(Exp Exp Exp Exp*)`",
        "b | «a(Exp+) semantics evaluate b = fail evaluate a(E* b) = fail": "`evaluate a(a(Exp+) Exp*)`",
        "b | «a(Exp) semantics evaluate b = fail evaluate a(b) = fail": "`evaluate a(a(Exp))`",
        "b semantics evaluate b = fail «f : Exp* -> Action f (E E*) = fail": "`f ()`",
        "b semantics evaluate b = fail «evaluate E = fail": "overlaps",
        "Val semantics evaluate V = fail «evaluate true = fail": "overlaps",
        "a(Exp*) semantics evaluate a() = fail evaluate a(E E*) = fail «evaluate a(E+ E) = fail": "overlaps",
        "b imports Exp/Cond semantics evaluate b = fail «evaluate cond(b, E1, E2) = fail": "overlaps",
        "b | a(Exp*) semantics evaluate b = fail evaluate a() = fail evaluate a(E* b) = fail"
        " evaluate a(E* a(E1*)) = fail": "",
    })


def test_recursion_that_does_not_shrink(workspace):
    expect_errors(workspace, "imports Exp/Cond Exp/Val syntax Exp ::= ", {
        "a(Exp) semantics evaluate a(E) = evaluate E then «evaluate a(E)": "leads back",
        "a(Exp) semantics evaluate a(E) = «evaluate cond(E, a(a(E)), 1)": "leads back",
        "a | b semantics evaluate a = «evaluate b evaluate b = evaluate a": "leads back",
        "a(Exp+) semantics evaluate a(E) = fail evaluate a(E E+) = «evaluate a(E+ E)": "leads back",
        "a(Exp*) semantics evaluate a(E*) = «evaluate a(E* E*)": "leads back",
        "a(Exp+) semantics evaluate a(E) = fail evaluate a(E E+) = evaluate cond(E, a(E+), a(E))": "",
    })


def test_given_against_gives(workspace):
    start = "imports Data/Func syntax Exp ::= a(Exp, Stm, Par, Dec) semantics\nevaluate a(E, S, P, D) = "
    expect_errors(workspace, start, {
        "skip then give «the val": "`the val` needs a val, but here it gets nothing",
        "evaluate E then give «#2": "`#2` needs at least 2 data, but here it gets a val",
        "evaluate E and evaluate E then maybe check «the boolean then fail": "here it gets (val, val)",
        "«evaluate E scope evaluate E": "`scope` needs bindings, but this gives a val",
        "furthermore «execute S scope evaluate E": "`furthermore` needs bindings, but this gives nothing",
        "execute S then «match P scope evaluate E": "`match` uses a val, but here it is given nothing",
        "«declare D": "`evaluate` must give a val, but this gives bindings",
        "evaluate E else «skip": "`evaluate` must give a val, but this gives nothing",
        "«evaluate E and evaluate E": "but this gives (val, val)",
        "«create 1": "require `Val ::= Cell`",
        "evaluate E then «inspect": "require `Val ::= Cell`",
        "«check 1 then fail": "`check` needs a boolean, but here it gets an integer",
        "«bind (1, 2) scope fail": "`bind` needs (token, datum), but here it gets (integer, integer)",
        "give «1 + true": "`+` needs a number, but here it gets a boolean",
        "give «func(1)": "`func` needs an action",
        "give func(closure(«match P))": "must give a val, but this gives bindings",
        "evaluate E then «apply (action(the func), 1, 2)": "uses a val, but here it is given (integer,",
        "give «action(1) then fail": "`action` needs a func",
        "give «string-concat(\"a\")": "`string-concat` needs (string, string)",
        "«call (write-string, \"a\")": "must give a val, but this gives nothing",
        "(declare D and evaluate E) then give «disj-union scope fail": "here it gets (bindings, val)",
        "give the val": "",
        "evaluate E then (maybe inspect the cell else give the val)": "",
        "(skip else evaluate E) then give the val": "",
        "evaluate E then throw it then give #3": "",
        "evaluate E catch give #2": "",
        "evaluate E then check not def(#2)": "",
    })
