"""Rules as translations and as dynamic semantics."""
import os
import shutil
import subprocess
import xml.etree.ElementTree

from workspace import DEFINITION, FAULT, REFUSED, ROOT, USAGE, Mismatch

IMP = ROOT / "tests" / "fixtures" / "imp"
DOUBLING = "x := 1; for i to 3 do x := x + x; write x od"


def imp(workspace, command, program, *options, stdin="", language=IMP):
    workspace.write("p.imp", program)
    return workspace.denota(*command.split(), "-l", language, *options, "p.imp", stdin=stdin)


def define(workspace, rules, manifest="semantics s = r.rules"):
    """A language with Imp's grammar and these rules."""
    workspace.write("l/language.manifest", f"grammar imp.sdf3\n{manifest}\n")
    shutil.copy(IMP / "imp.sdf3", workspace.folder / "l")
    workspace.write("l/r.rules", f"module r\n{rules}\n")


def on_both(workspace, rules, program="skip", status=0, stdin="", options=(), **expected):
    """The machine and the solver must both do what is expected."""
    define(workspace, rules)
    for engine in ((), ("-O0",)):
        imp(workspace, "run", program, *engine, *options, stdin=stdin, language="l").expect(
            status, **expected)


def values(workspace, cases, rules=""):
    prints = "\n".join(f'  print "{{{term}}}\\n"' for term in cases)
    on_both(workspace, f"start judgement run Stmt\n{rules}\nrule Run\n{prints}\n  ---\n  run _",
            out="".join(f"{value}\n" for value in cases.values()))


def test_a_while_language(workspace):
    for options in ((), ("-O0",), ("--native",), ("--semantics", "stack"), ("--semantics", "stack", "-O0")):
        imp(workspace, "run", DOUBLING, *options).expect(out="2\n4\n8\n", err="")
    imp(workspace, "run", "read a; read b; write a * b", stdin=" -12345678901234567890\n+10").expect(
        out="-123456789012345678900\n")


def test_integers_of_any_size(workspace):
    values(workspace, {
        "9223372036854775807 + 1": 2**63, "-9223372036854775808 - 1": -2**63 - 1, "power(3, 100)": 3**100,
        "-9223372036854775808 / -1": 2**63, "power(2, 70) / power(2, 68)": 4, "(0 - power(7, 40)) % 10": -1,
        "min(power(2, 64), 5)": 5, "kind(power(2, 64))": "two to the 64th",
        "kind(power(2, 64) - power(2, 64))": "zero",
        'integer("-00000000000000000000007")': -7,
        "{power(2, 64) |-> 1, 18446744073709551616 |-> 2}": f"{{{2**64}|->2}}",
    }, 'power(_, 0) = 1\npower(a, n) = a * power(a, n - 1)\nkind(0) = "zero"\n'
       'kind(18446744073709551616) = "two to the 64th"')


def test_maps(workspace):
    values(workspace, {
        "get({1 |-> 2}[3 <- 4, 1 <- 5], 1)": 5,
        'keys({"b" |-> 0, 7 |-> 0, "a" |-> 0, -1 |-> 0})': "-1, 7, a, b",
        "length(fill(300, {}))": 300, "same(fill(300, {}), fill-up(1, {}))": "yes",
        "same(remove(remove(fill(300, {}), 300), 77), remove(fill(299, {}), 77))": "yes",
        "same(fill(3, {}), fill(3, {})[2 <- 0])": "no", "{1 |-> 1, 2 |-> 1} ++ {2 |-> 3}": "{1|->1,2|->3}",
        "get({(A(), [1]) |-> 8}, (A(), [1]))": 8, "get({}, 1)": "none",
    }, """get(σ, k) = σ(k)  where k in σ
get(_, _) = "none"
fill(0, m) = m
fill(n, m) = fill(n - 1, m[n <- n * n])
fill-up(301, m) = m
fill-up(n, m) = fill-up(n + 1, m[n <- n * n])
same(m, m) = "yes"
same(_, _) = "no" """)


def test_list_matching_and_default_rules(workspace):
    values(workspace, {
        "unique([1, 2, 1, 3, 2, 1])": "1, 2, 3", "sort([3, 1, 2, 0])": "0, 1, 2, 3",
        "half([1, 2, 1, 2])": "1, 2",
        "ends([1, 2, 3])": "(1, 3)", "large([1, 7, 9])": "([1], 7)",
        "[[1, 2]..., 3, [4]..., []...]": "1, 2, 3, 4",
    }, """default unique(xs) = xs
unique([xs..., x, ys..., x, zs...]) = unique([xs..., x, ys..., zs...])
sort([xs..., a, b, ys...]) = sort([xs..., b, a, ys...])  where a > b
default sort(xs) = xs
half([xs..., xs...]) = xs
ends([a, _..., z]) = (a, z)
large(l) = (before, n)  where { whole@[before..., n, _...] = l   n > 5   whole = l }""")
    on_both(workspace, 'start f\nf(_) = 1  where [_..., 3] = [1, 2] else error "no 3"', status=FAULT,
            says="error: no 3")


def test_strings_trees_and_kinds(workspace):
    values(workspace, {
        'codes("aé")': "97, 233", "characters([97, 8594])": "a→", "bytes([195, 169])": "é",
        "children(F(1, [2]))": "1, 2",
        "rebuild(F(1, 2), [3, 4])": "F(3, 4)", '(fresh-name("x"), fresh-number())': "(x#1, 2)",
        '[kind(1), kind("1"), kind([]), kind({}), kind(A())]': "int, string, list, map, other",
    }, 'kind(t) = "int"  where t in Int\nkind(t) = "string"  where t in String\n'
       'kind(t) = "list"  where t in List\n'
       'kind(t) = "map"  where t in Map\nkind(_) = "other"')


def test_quotations(workspace):
    values(workspace, {
        "[| x := ${Num(1)} + y |]": "x := 1 + y",
        "swap([| [a, b, c] |])": "[c, b, a]",
        "[| write ${lift([1, [20]])} |]": "write [1, [20]]",
        "operand(Exp[| (a + b) * 2 |])": "a + b",
    }, "swap([| [$a, $between..., $z] |]) = [| [$z, $between..., $a] |]\noperand([| $a * $_:INT |]) = a")


def test_rules_as_a_paper_sets_them(workspace):
    on_both(workspace, """start judgement Stmt ⟶ out Stmt
rule Double/left
  rebuild(e, [a, a]) = e',  e' != e,
  ──────────────────────────────────────────────────────────
  s@[| write ${e@[| $a + $_ |]} |] ⟶ t  where [e'] = parts, rebuild(s, parts) = t""", "write 2 * x + y",
            out="write 2 * x + 2 * x\n")


def test_faults_of_the_notation(workspace):
    for rules, message in {
        "f(x) = [| x := |]": "r.rules:2:15: error: expected",
        "f(x) = [| x := 1": "this quotation is never closed",
        "f(x) = [| x := ${x |]": "this hole is never closed",
        "f(x) = [| x := $y |]": "r.rules:2:17: error: unbound variable `y`",
        "f(x) = other[| x |]": "unknown grammar `other`",
        "f(x) = Exr[| x |]": "did you mean `Exp`?",
        "f(x) = lift(x)": "`lift` must fill a hole",
        "f(m) = m(1, 2)": "`m` takes 1 argument",
        "start g\nf(x) = x": "unknown function `g`",
        "start f\nf(x, y) = x": "a start function has one argument",
        "grammar absent": "cannot find module `absent`",
        "grammar c = language absent": "`absent` is neither a bundled language",
        "f(x) = x\ngrammar imp": "belongs at the top of the module",
        "default labels P": "expected `rule` or an equation",
        "f(x) = x": "no `start judgement` to run a program with",
    }.items():
        define(workspace, rules)
        workspace.denota("check", "l").expect(DEFINITION, says=message)


def test_faults_of_a_manifest(workspace):
    for manifest, message in {
        "semantics s = r.txt": "a semantics is a .rules, a .dnx, an .asdf or a .mela file",
        "semantics s = perform r.rules": "only the actions of an .asdf file can be performed",
        "semantics s = r.dnx -> r.rules": "nothing can follow it",
        "semantics s = r.rules as last": "no result to name",
        "semantics s = r.rules ->": "expected a file name on this line",
        "semantics s = r.rules\ndefault t": "no semantics of this name",
        "semantics s = r.rules -> language .": "translate to each other for ever",
    }.items():
        define(workspace, "start f\nf(x) = x", manifest)
        imp(workspace, "run", "skip", language="l").expect(DEFINITION, says=message)


def test_backtracking_takes_back_output_and_input(workspace):
    on_both(workspace, """start judgement run Stmt
judgement Int is out Kind
rule Odd    _ is Odd()   where { print "odd? "    read-integer() % 2 = 1 }
rule Small  _ is Small() where { print "small? "  read-integer() < 10 }
rule Other  _ is Other(read-line())
rule Run    run _  where for i in [1, 2, 3] { i is kind  print "{kind}\\n" }""", stdin="3 4 12 é\r\nrest",
            out="odd? Odd()\nsmall? Small()\nOther( 12 é)\n")


def test_a_question_is_shown_once_before_its_answer_is_awaited(workspace):
    define(workspace, """start f
f(_) = "one"    where { print "number? "  read-integer() = 1 }
f(_) = "other"  where { print "number" print "? "  read-integer() = 2 }""")
    workspace.write("p.imp", "skip")
    with subprocess.Popen([workspace.executable, "run", "-l", "l", "p.imp"], cwd=workspace.folder,
                          stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE,
                          env={**os.environ, "XDG_CACHE_HOME": str(workspace.cache)}) as process:
        question = os.read(process.stdout.fileno(), 100)
        rest, _ = process.communicate(b"2\n")
    if (question, rest) != (b"number? ", b"other\n"):
        raise Mismatch(f"it printed {question!r} and then {rest!r}")


def test_a_shared_premise_is_evaluated_once(workspace):
    """Otherwise 200 levels would take 2^200 steps."""
    for shared in ("n - 1 => v", "for m in [n - 1], w in ws: m => w  [v] = ws"):
        define(workspace, f"""start f
judgement Int => out Int
f(_) = v  where 200 => v
rule Zero   0 => 0
rule Never  n => 0      where {{ {shared}  print "."  v < 0 }}
rule Next   n => v + 1  where {{ {shared}  print "."  v >= 0 }}""")
        imp(workspace, "run", "skip", "--fuel", "2000", language="l").expect(out="." * 200 + "200\n")


def test_a_last_call_that_was_made_before_is_no_tail_call(workspace):
    values(workspace, {"f(1)": "checked"},
           'f(x) = g(x)  where { _ = g(x)  x > 1 }\nf(_) = "checked"\ng(x) = x')
    on_both(workspace, "start f\nf(t) = g(t)  where { _ = g(t)  2 < 1 }\ng(t) = t", status=FAULT)


def test_loops_take_constant_space(workspace):
    small = ("--max-heap", "1M", "--max-stack", "4K")
    for semantics in ("natural", "stack"):
        imp(workspace, "run", "x := 0; for i to 20000 do x := x + i od; write x", "--semantics", semantics,
            *small).expect(out="199990000\n")
    for rules in (
        "judgement Int => out Pair\nf(_) = v  where 50000 => (v, _)\n"
        "rule Up  n => (v, 0)  where { n > 0  n - 1 => (v, _) }\n"
        "rule End  n => (7, 1)  where n <= 0",
        "judgement Int goes\njudgement Int stops\nrule Goes  n goes  where n != 7\nrule Stops  7 stops\n"
        "f(_) = g(50000)\ng(n) = g(n - 1)  where n goes\ng(n) = n  where n stops",
        "judgement Int -> out Int\njudgement Int ->* out Int\nrule Step  n -> n - 1  where n > 7\n"
        "rule More  a ->* c  where { a -> b  b ->* c }\nrule Done  a ->* a\nf(_) = v  where 50000 ->* v",
    ):
        define(workspace, "start f\n" + rules)
        imp(workspace, "run", "skip", *small, language="l").expect(out="7\n")


def test_limits(workspace):
    on_both(workspace, 'start f\nf(t) = 1 + f(t)', options=("--fuel", "1000"), status=FAULT,
            says="p.imp:1:1: error: the program has run out of fuel")
    imp(workspace, "run", "skip", "--max-stack", "1M", language="l").expect(
        FAULT, says="the call stack is full")
    on_both(workspace, "start f\nf(t) = g([])\ng(l) = g([l, l])", options=("--max-heap", "2M"), status=FAULT,
            says="the heap is full")
    define(workspace, "start f\nf(t) = f(t)", "desugar r.rules")
    imp(workspace, "check", "skip", language="l").expect(
        DEFINITION, says="this translation does not seem to end")


def test_exit_and_errors(workspace):
    on_both(workspace, 'start f\nf(_) = 0  where { print "a"  exit 259 }', status=3, out="a", err="")
    on_both(workspace, 'start f\nf([| write $e |]) = 0  where { print "a"  error "not {e}" at e }',
            "write 1 + 2",
            status=FAULT, out="a", err_start="p.imp:1:7: error: not 1 + 2")
    define(workspace, 'start f\nf(t) = t  where print "a"', "desugar r.rules")
    imp(workspace, "check", "skip", language="l").expect(
        DEFINITION, says="`print` is only for the rules that run")
    with open("/dev/full", "wb") as full:
        workspace.write("loop.imp", "while 1 do write 1 od")
        workspace.denota("run", "-l", IMP, "loop.imp", stdout=full.fileno()).expect(
            FAULT, says="cannot write the output")


def test_rules_with_unknowns_run_too(workspace):
    on_both(workspace, "start f\nf(_) = pair  where { fresh a, b  pair = (a, b)  b = a + 1  a = 2 }",
            out="(2, 3)\n")


def test_a_stuck_program_says_why(workspace):
    for engine in ((), ("-O0",)):
        result = imp(workspace, "run", DOUBLING + ";\nwrite 1 + x / (i - 3)", *engine)
        result.expect(FAULT, out="2\n4\n8\n", says="note: tried `Div`, which fails here, with n = 0\n",
                      err_start='p.imp:2:11: error: the program is stuck: no rule proves `{"i" |-> 3, ')
        imp(workspace, "run", "write 2 / 0", "--semantics", "stack", *engine).expect(
            FAULT, err_start="p.imp:1:7: error: the program is stuck", says='`apply("/", 2, 0)` has no value')
        imp(workspace, "run", "write [1]", *engine).expect(
            FAULT, says="note: no rule's conclusion matches",
            err_start="p.imp:1:7: error: the program is stuck")
    on_both(workspace, """start judgement run Stmt
judgement Int is out Kind
rule Kind   n is Odd(n)
rule First  run [| write $_ |]  where 1 = 2
rule Skip   run [| skip |]
rule Far    run [| write $n:INT |]  where { m = integer(n)  m is Even(_) }
rule Last   run _  where 3 < 2
sort Kind = Odd(Int) | Even(Int)""", "write 5", status=FAULT,
            says="r.rules:7:61: note: tried `First`, `Far` and `Last`; the nearest is `Far`, "
                 "which fails here, with m = 5; it gives Odd(5)\n")


def test_a_stuck_program_is_placed_through_tail_calls(workspace):
    on_both(workspace, """start f
f([| $_; $s |]) = Done(g(s))
g([| write $e |]) = h(ys)  where for x in [], x in ys: 1 = 1
h([_]) = 0""", "skip; write 1", status=FAULT, err_start="p.imp:1:7: error: the program is stuck",
            says="`h([])` has no value")


def test_a_failure_inside_a_premise_is_nearer_than_a_failed_test(workspace):
    on_both(workspace, """start judgement run Stmt
judgement Stmt goes Int
rule Run    run s     where s goes 0
rule Test   _ goes n  where n > 1
rule Again  s goes 0  where s goes 1
rule Loud   _ goes 1  where { print "a"  2 < 1 }""", status=FAULT, out="a", says="the nearest is `Loud`")


def test_translations(workspace):
    imp(workspace, "emit code", "x := 1 + y").expect(out='[Push(1),Load("y"),Apply("+"),Store("x")]\n')
    imp(workspace, "emit core", "write 07").expect(out="Write(Num(7))\n")
    imp(workspace, "emit cod", "skip").expect(USAGE, says="did you mean `co")
    imp(workspace, "run", "write 1;\nwrite 2 * 3", "--semantics", "stack").expect(
        REFUSED, out="", err_start="p.imp:2:7: error: the stack machine cannot multiply")
    imp(workspace, "run", "write 1; skip", "--semantics", "stack").expect(
        DEFINITION, err_start="p.imp:1:10: error: the translation is stuck: `code([| skip |])` has no value")
    imp(workspace, "build", "skip").expect(USAGE, says="the semantics `natural` is run by its rules")


def test_translation_to_another_language(workspace):
    define(workspace, """grammar tiger = language tiger
start program
program(s) = Mod(exp(s))
exp([| $a; $b |])   = tiger.Exp[| (${exp(a)}; ${exp(b)}) |]
exp([| write $e |]) = tiger.Exp[| printi(${exp(e)}) |]
exp([| $a / $b |])  = tiger.Exp[| ${exp(a)} / ${exp(b)} |]
exp([| $n:INT |])   = tiger[| ${lift(integer(n))}:Exp |]""", "semantics s = r.rules -> language tiger")
    imp(workspace, "run", "write 6 / 2;\nwrite 1 / 0", language="l").expect(
        FAULT, out="3", err_start="p.imp:2:7: error: division by zero")
    imp(workspace, "emit core", "write 6 / (4 / 2)", language="l").expect(out="printi(6 / (4 / 2))\n")


def test_statics_elaborate(workspace):
    define(workspace, """start judgement Stmt ~> out Stmt
rule Write  [| write $e |] ~> [| write $e / 0 |]""", "statics r.rules\nsemantics s = natural.rules")
    shutil.copy(IMP / "natural.rules", workspace.folder / "l")
    imp(workspace, "emit core", "write 1", language="l").expect(out='Write(Div(Num("1"),Num("0")))\n')
    imp(workspace, "run", " write 1", language="l").expect(
        FAULT, err_start="p.imp:1:2: error: the program is stuck")


def test_derivations(workspace):
    imp(workspace, "emit derivation", "if 2 then write 1 else skip fi").expect(out="""\
[Program] run [| if 2 then write 1 else skip fi |]
└─ [If-True] {}, [| if 2 then write 1 else skip fi |] ==> {}
   ├─ [Num] {} |- [| 2 |] => 2
   ├─ 2 != 0
   └─ [Write] {}, [| write 1 |] ==> {}
      ├─ [Num] {} |- [| 1 |] => 1
      └─ print "{1}\\n"
""")
    cut = imp(workspace, "emit derivation", "x := 30000; while x do x := x - 1 od", "--depth", "2")
    cut.expect(prints='==> {"x" |-> 0}  ⋯ proof not shown')
    if cut.out.count(b"\n") != 4:
        raise Mismatch(f"two levels and their premises are four lines, not {cut.out!r}")
    imp(workspace, "emit derivation", "write 1 / 0").expect(
        FAULT, prints="0 != 0", says="the program is stuck")
    imp(workspace, "emit derivation", "while 1 do skip od", "--fuel", "30").expect(
        FAULT, prints="[While-True]")
    imp(workspace, "emit derivation", DOUBLING, "--format", "latex").expect(prints="\\end{document}")
    picture = xml.etree.ElementTree.fromstring(imp(workspace, "emit derivation", DOUBLING,
                                                   "--format=svg").expect().out)
    if "While-False" not in "".join(picture.itertext()):
        raise Mismatch("the picture lacks a rule")
    imp(workspace, "emit derivation", "skip", "--format", "pdf").expect(USAGE, says="text, latex or svg")
    workspace.denota("emit", "derivation", "-l", "tiger", "-", stdin="1 + 2").expect(
        prints="[| 1 + 2 |] : int")
