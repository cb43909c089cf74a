"""What docs/actions.md says of each action, and the library's constructs, performed and compiled."""
import re

from workspace import FAULT, ROOT, Mismatch, Result, Workspace

SEMANTICS = ["perform", "compiled"]
LIBRARY = ROOT / "library/constructs"
MODULES = sorted(str(path.relative_to(LIBRARY).with_suffix("")) for path in LIBRARY.rglob("*.asdf"))

# `observe` prints how an action ends. `opaque(Y)` is written out as an action that gives the datum by way of
# a cell, so that the checker does not refuse what is bound to go wrong.
OBSERVER = r"""
syntax Stm ::= observe(Case*) | alone(Case)
requires C : Case  Box ::= box(first: Integer, second: Datum)  Bag ::= bag(items: Data)  nothing : Nothing
semantics
  act : Case -> Action
  say : Ide -> Action
  execute alone(C) = act C then skip
  execute observe() = skip
  execute observe(C C*) =
    (((act C then say gives) catch say throws) else call (write-string, "fails\n"))
    and-then execute observe(C*)
  say I = give (the token I, it) then unfolding
    (call (write-string, describe(#1)) and-then
      (((maybe check (count(it) > 1)) then (call (write-string, " ") and-then (give #-1 then unfold)))
       else call (write-string, "\n")))
"""


def define(workspace: Workspace, imports: list[str], actions: list[str] | None = None) -> None:
    workspace.write("l/language.manifest", "grammar all.asdf\nsemantics perform = perform all.asdf\n"
                                           "semantics compiled = all.asdf\n")
    cases = "".join(f"syntax Case ::= case{number}\nsemantics act case{number} = {spelt_out(action)}\n"
                    for number, action in enumerate(actions or []))
    workspace.write("l/all.asdf", f"module all\nimports {' '.join(imports)}\n{OBSERVER * bool(cases)}{cases}")


def spelt_out(action: str) -> str:
    return re.sub(r"opaque\((.*?)\)", r"(create \1 then inspect)", action)


def runs(workspace: Workspace, program: str, *options: str) -> list[Result]:
    return [workspace.denota("run", "-l", "l", "--semantics", semantics, *options, "-", stdin=program)
            for semantics in SEMANTICS]


def expect_endings(workspace: Workspace, table: str) -> None:
    actions, endings = zip(*re.findall(r"(?s)(\S.*?)\s+=> (.*?)\n", table))
    define(workspace, ["Stm"], list(actions))
    for result in runs(workspace, f"observe({' '.join(f'case{number}' for number in range(len(actions)))})"):
        found = result.expect(err="").out.decode().splitlines()
        for action, wanted, ending in zip(actions, endings, found, strict=True):
            if ending != wanted:
                raise Mismatch(f"`{result.command}`: {action} {ending}, but should: {wanted}")


COMBINATORS = """
give 1 then give (it, it + 1) => gives 1 2
give 7 then (give 1 and-then copy and give (2, 3)) => gives 1 7 2 3
throw 1 and-then throw 2 => throws 1
give 1 and-then fail => fails
give 1 else give 2 => gives 1
give 7 then ((give 1 then fail) else copy) => gives 7
throw 1 else give 2 => throws 1
create 1 then ((update (it, 2) then fail) else inspect) => gives 2
throw (1, 2) catch give #2 => gives 2
give 1 catch give 2 => gives 1
fail catch give 2 => fails
throw 1 catch throw (it + 1) => throws 2
bind (X, 1) scope (bind (Y, 2) scope give (def(bound-to X), bound-to Y)) => gives false 2
give 7 then (give no-bindings scope copy) => gives 7
opaque(1) scope give 2 => throws
(bind (X, 1) before bind (Y, bound-to X + 1) before bind (X, 5)) scope give (bound-to X, bound-to Y)
  => gives 5 2
bind (Y, 1) scope ((bind (X, 2) before bind (X, bound-to Y)) scope give (bound-to X, def(bound-to Y)))
  => gives 1 false
maybe throw 1 => fails
maybe fail => fails
maybe give 1 => gives 1
(bind (X, 1) before bind (Y, 2)) scope (furthermore bind (X, 3) scope give (bound-to X, bound-to Y))
  => gives 3 2
recursively (bind (X, closure(give bound-to Y)) before bind (Y, 4)) scope apply bound-to X => gives 4
bind (X, 1) scope (recursively bind (X, bound-to X + 1) scope give bound-to X) => gives 2
bind (X, 1) scope (recursively (apply closure(give bound-to X) then bind (X, it + 1)) scope give bound-to X)
  => gives 2
recursively furthermore bind (X, closure(give def(bound-to Y))) scope apply bound-to X => gives false
give (4, 1) then unfolding ((maybe check (#1 > 0) then give (#1 - 1, #1 * #2) then unfold) else give #2)
  => gives 24
give 3 then unfolding ((maybe check (it > 0) then ((give (it - 1) then unfold) and copy)) else skip)
  => gives 1 2 3
give 0 then unfolding (maybe give bound-to X else (bind (X, 6) scope unfold)) => gives 6
give 0 then unfolding (maybe check (it < 90) then give (it + 1) then (furthermore furthermore bind (X, it)
  scope unfold) else give bound-to X) => gives 90
give 0 then unfolding (maybe check (it < 2) then ((give (it + 1) then unfold) else copy)) => gives 1
"""

BASIC_ACTIONS = """
result (1, "a") => gives 1 a
give 1 then skip => gives
give (1, 2) then check (#1 < #2) => gives 1 2
check false => throws
opaque(1) then check => throws
give (1, 2) then given (1, 2) => gives 1 2
give 1 then given 2 => fails
give 1 then given bound-to X => fails
give 5 then throw => throws 5
apply (closure(give (#2, #1)), 1, 2) => gives 2 1
bind (X, 1) scope give closure(give bound-to X) then (bind (X, 2) scope apply) => gives 1
bind (X, 1) scope apply (give def(bound-to X)) => gives false
apply closure(fail) => fails
opaque(1) then apply => throws
opaque(1) then bind (it, 2) => throws
create 1 then (inspect and update (it, 2) and inspect) => gives 1 2
opaque(1) then inspect => throws
allocate (3, 0) then (store (it, 1, 5) and fetch (it, 1) and give length(it) and unpack) => gives 5 3 0 5 0
allocate (0, 0) then unpack => gives
allocate (-1, 0) => throws
allocate (3, 0) then fetch (it, 3) => throws
allocate (3, 0) then store (it, -1, 0) => throws
call (string-to-number, "ff", 16) => gives 255
call (string-to-number, "x", 10) => throws
call (flush) => gives
call (string-to-symbol, "x") then give (it = X) => gives true
call (string-to-symbol, "new") then (bind (it, 3) scope give (it, bound-to it)) => gives new 3
"""

YIELDERS = """
give (0, -42, 1.5, 100000000000000000000, X, nothing) => gives 0 -42 1.5 100000000000000000000 x nothing
give (1, 2, 3) then give (#3, #-1, #-3, count(it), nth(1, it)) => gives 3 2 3 3 2
give (1, 2) then give nth(2, it) => throws
allocate (2, 0) then unpack then give (def(#2), def(#3), def(#-2), def(#-3), def(the datum))
  => gives true false true false false
opaque("a") then give (the string, def(the integer)) => gives a false
give bound-to X => throws
bind (X, 1) scope give current-bindings then (copy scope give bound-to X) => gives 1
(bind (X, 1) and bind (Y, 2) and give no-bindings) then give disj-union scope give (bound-to X, bound-to Y)
  => gives 1 2
(bind (X, 1) and bind (X, 1)) then give disj-union => throws
give box(1, "b") then give (first(it), second(it)) => gives 1 b
opaque("a") then give (def(box(it, 1)), def(first(it))) => gives false false
give (items(bag(1, 2)), components(tuple(3)), count(components(tuple()))) => gives 1 2 3 0
give (box(1, tuple("a", 2)) = box(1, tuple("a", 2)), tuple(1) = tuple(1, 1), bag(1) = tuple(1))
  => gives true false false
give (1 = 1.0, 0.0 = -0.0, 1.5 = 1.5, 99999999999999999999 = -99999999999999999999)
  => gives false false true false
(create 1 and create 1 and allocate (0, 0) and allocate (0, 0)) then give (#1 = #1, #1 = #2, #3 = #4)
  => gives true false false
give (closure(skip), no-bindings) then give (#1 = #1, #2 = #2, tuple(#1) = tuple(#1))
  => gives false false false
give (not true, not false) => gives false true
opaque(1) then give not it => throws
give (4611686018427387903 + 1, 2 - 5, 2 * 1.5) => gives 4611686018427387904 -3 3.0
give (1 < 1, 1 <= 1, 2 > 1.5, 1 >= 2, string-concat("a", "b")) => gives false true true false ab
give (closure(given 1), closure(give (it + 1))) then apply (#1 else #2, 5) => gives 6
give (closure(give (it * 2)), closure(give (it + 1))) then (apply (#1 then #2, 5) and apply (#1 and #2, 5))
  => gives 11 10 6
give (closure(throw), closure(give (it + 1))) then apply (#1 catch #2, 5) => gives 6
apply (action(constructor(1)), 5) then give (it = tag(1, 5), invert(constructor(1), it)) => gives true 5
give invert(constructor(2), tag(1, 5)) => throws
apply (action(constructor(X, 2)), tuple(1, 2)) then give components(invert(constructor(X, 2), it))
  => gives 1 2
apply (action(constructor(X, 2)), tuple(1, 2, 3)) => throws
give (def(invert(constructor(X, 1), tag(X, 1))), def(invert(func(closure(copy)), tag(X, 1))))
  => gives false false
give (tag(X, 1), tag(X, "why"), box(7, 8), bag(1), tuple(1), func(closure(skip)))
  => gives x x: why 7 bag tuple func
create 1 and allocate (1, 1) and give (no-bindings, closure(skip)) and call (table-new)
  => gives cell array bindings action foreign
"""


def test_each_action_and_yielder(workspace):
    table = COMBINATORS + BASIC_ACTIONS + YIELDERS
    expect_endings(workspace, re.sub(r"\b[XY]\b", lambda token: f"(the token {token[0].lower()})", table))


def test_how_a_program_ends(workspace):
    here = "<stdin>:1:7: error: "
    endings = {
        "exit 259": (3, ""),
        'fault "stop"': (FAULT, here + "stop\n"),
        'throw (tag(the token "Fail", "why"), 2)': (FAULT, here + "uncaught exception Fail: why\n"),
        "throw ()": (FAULT, here + "this is undefined"),
        "fail": (FAULT, "denota: error: the program failed, with no alternative left"),
        "opaque(1) then call (string-length, it)": (FAULT, here + "expected a string, but found an integer"),
    }
    define(workspace, ["Stm"], list(endings))
    for number, (status, message) in enumerate(endings.values()):
        for result in runs(workspace, f"alone(case{number})"):
            result.expect(status, out="", err_start=message)


def test_long_data(workspace):
    long = ("(give (100000, nothing) then unfolding"
            " ((maybe check (#1 > 0) then give (#1 - 1, {0}) then unfold) else give #2))")
    row = f"({long} and {long}) then give (#1 = #2, #1) => gives true {{1}}\n"
    expect_endings(workspace, row.format("box(#1, #2)", "1") + row.format("tag(#2, 0)", "nothing"))


def test_the_library_is_indexed(workspace):
    index = (LIBRARY / "README.md").read_text()
    if sorted(re.findall(r"^\| \[(\S+)\]\(\1\.asdf\)", index, re.MULTILINE)) != MODULES:
        raise Mismatch("library/constructs/README.md does not list each module once")


def test_constructs_together(workspace):
    define(workspace, MODULES)
    program = """seq(
      print(local(bind-val(val-or-var(x), 3), cond(true, val(x), 5)))
      write(divide(7, 2.0)) write(" ") print(same(1, 1.0) equal(1, 1.0) less(1, 1.5) negate(0.5) record())
      breakable(seq(stm(catch(seq(break, 1), abs(anon, seq(print("caught"), 2)))) print("not broken")))
      print(returnable(breakable(continuable(return(4))))
            catch(returnable(stm(throw(5))), abs(var(x), val(x))))
      stm(fault("the end")))"""
    for result in runs(workspace, program):
        result.expect(FAULT, out="3\n3.5 true false true -0.5 {}\n4 5\n", says="error: the end\n")
    passed_on = """catch(throw(1),
      abs(app(seq(stm(catch(throw(2), abs(anon, 0))), constructor(c, 1)), anon), 0))"""
    for result in runs(workspace, passed_on):
        result.expect(FAULT, err_start="<stdin>:1:7: error: uncaught exception 1\n")


def test_limits(workspace):
    define(workspace, MODULES)
    counting = """local(rec(bind-val(var(f), alt-seq(abs(0, 0) abs(var(n), cond(true, {}, 1))))),
      seq(print(app-seq(val(f), 200000)) local(bind-val(variable(i), 0),
        seq(for(less(name(i), 200000), assign(i, add(name(i), 1)), continue) print(name(i))))))"""
    call = "app-seq(val(f), subtract(val(n), 1))"
    small = ("--max-stack", "16K", "--max-heap", "1M")
    for result in runs(workspace, counting.format(call), *small):
        result.expect(out="0\n200000\n", err="")
    for result in runs(workspace, counting.format(f"add(1, {call})"), *small):
        result.expect(FAULT, says="the call stack is full")
    for result in runs(workspace, counting.format(f"add(1, {call})")):
        result.expect(out="200000\n200000\n", err="")
    growing = """local(accum(bind-val(variable(x), 0) bind-val(variable(i), 0)),
      seq(for(less(name(i), 900000), assign(i, add(name(i), 1)), assign(x, tuple-seq(name(x) 1)))
          print(equal(name(x), name(x)))))"""
    for result in runs(workspace, growing, *small):
        result.expect(FAULT, says="the heap is full")
    for result in runs(workspace, "while(true, seq())", "--fuel", "1000"):
        result.expect(FAULT, says="run out of fuel")


def test_curly_is_performed_alike(workspace):
    workspace.denota("test", "--semantics", "perform", ROOT / "languages/curly",
                     environment={"DENOTA_ALWAYS_COLLECT": "1"}).expect(prints=" passed, 0 failed")
