"""MELA on the pipeline: files by themselves, and as the semantics of a language."""
from workspace import DEFINITION, FAULT, REFUSED, ROOT, USAGE, Mismatch

ROUNDS = """
K = Int -> Int
Round (Int: n; Int: sum; K: k): Int <=
  if n = 0 then k (sum) else Step (n, [K| lambda (Int: m). Round (m, sum + n, k)])
Step (Int: n; K: k): Int <= k (n - 1)
main (): Int <= Round (10000000, 0, [K| lambda (Int: sum). sum])
"""


def test_a_long_loop_of_continuations_takes_no_stack(workspace):
    workspace.write("rounds.mela", ROUNDS)
    workspace.denota("run", "--max-stack", "1M", "--max-heap", "4M", "rounds.mela").expect(
        out="50000005000000\n")


def test_constants_are_propagated(workspace):
    workspace.write("a.mela", "P = Int: a x Int: b\n"
                              "f (P: p): Int <= if a -> p < b -> p then a -> p * b -> p else 0\n"
                              "main (): Int <= f ([P| 600, 700])")
    workspace.denota("emit", "optimised", "a.mela").expect(prints="420000")


def test_a_file_by_itself_is_the_program(workspace):
    workspace.write("wrong.mela", "main (): Int <=\n  true")
    for command in ("run", "check"):
        workspace.denota(command, "wrong.mela").expect(REFUSED, err_start="wrong.mela:2:3: error")
    workspace.write("library.mela", "f (): Int <= 1")
    workspace.denota("check", "library.mela").expect(err="")
    workspace.denota("run", "library.mela").expect(REFUSED, says="needs a function `main ()`")
    workspace.denota("emit", "tree", "library.mela").expect(USAGE, says="emit first-order")
    workspace.denota("run", "-l", "mela", "-", stdin='main (): Int <= 1 + [Int| Error "no ", 7]').expect(
        FAULT, says=":1:21: error: no 7")


def test_examples_run(workspace):
    workspace.denota("run", ROOT / "examples/rounds.t").expect(out="7\n-7\nfalse\n")
    for wanted, answer in (("20", "found at 1\n"), ("5", "5 is not there\n")):
        workspace.denota("run", ROOT / "examples/search.relay", stdin=f"3 10 20 30 {wanted}").expect(
            out=answer)


def test_the_roger_of_an_interpreter_runs(workspace):
    workspace.write("a.rgr", workspace.denota("emit", "roger", ROOT / "examples/rounds.t").expect().out)
    workspace.denota("run", "a.rgr").expect(out="7\n-7\nfalse\n")


def test_the_store_of_relay_changes_in_place(workspace):
    if b"RESTORE" in workspace.denota("emit", "roger", ROOT / "examples/search.relay").expect().out:
        raise Mismatch("the store keeps versions")
    workspace.denota("emit", "roger", ROOT / "tests/programs/mela/lowering.mela").expect(
        prints="RESTORESHARED")


def test_an_interpreter_carries_no_return_continuation(workspace):
    if b"set-outer" in workspace.denota("emit", "optimised", ROOT / "examples/search.relay").expect().out:
        raise Mismatch("the interpreter is not direct")


def test_errors_point_into_the_program(workspace):
    workspace.write("a.relay", "var n := 0;\nwrite 1 + 7 / n;")
    workspace.denota("run", "a.relay").expect(FAULT, err_start="a.relay:2:11: error: division by zero")
    workspace.write("b.t", "prog write 1;\n  $Com")
    workspace.denota("run", "b.t").expect(FAULT, out="1\n", err_start="b.t:2:3: error: the program is")


def test_the_signature_is_the_papers(workspace):
    result = workspace.denota("emit", "signature", ROOT / "languages/t/semantics.mela")
    for line in ("ASSIGN = targetIDE EXPR", "SKIP = {static}", "EXPR = BOOL INT IDE NEG", "targetIDE = IDE"):
        result.expect(prints=f"  {line}\n")


def test_faults_of_a_definition(workspace):
    workspace.write("a.t", "prog skip")
    for number, (file, old, new, message, other) in enumerate([
            ("syntax.sdf3", "Com.Loop", "Com.Repeat", "COM has no value for the grammar's constructor", True),
            ("syntax.sdf3", "<write <Expr>>", "<write <Expr> <Expr>>", "WRITE has 1 factor, but", True),
            ("syntax.sdf3", "<<IDE> :=", "<<IDE+> :=", "Ide has no value for the grammar's list", True),
            ("semantics.mela", "SKIP   => s", "SKIP   => 1", "STATE", False),
            ("semantics.mela", "(PROG: p)", "(PROG: p; Int: n)", "takes a program", False)]):
        workspace.copy_language("t", f"t{number}")
        workspace.edit(f"t{number}/{file}", old, new)
        for command in (["check", f"t{number}"], ["run", "-l", f"t{number}", "a.t"]):
            result = workspace.denota(*command).expect(DEFINITION, says=message)
            if other:
                result.expect(DEFINITION, err_start=f"t{number}/semantics.mela:",
                              says=f"t{number}/syntax.sdf3:")


def test_check_warns_of_a_domain_that_no_tree_has(workspace):
    workspace.copy_language("t", "less")
    workspace.edit("less/syntax.sdf3", "Com.Skip   = <skip>", "")
    workspace.denota("check", "less").expect(says="warning: the grammar makes no SKIP")


def test_a_product_may_be_wider_than_a_record(workspace):
    factors = " x ".join(f"Int: p{i}" for i in range(300))
    values = ", ".join(map(str, range(300)))
    workspace.write("wide.mela", f"W = {factors}\nmain (): W <= [W| {values}]")
    workspace.denota("run", "wide.mela").expect(out=f"[W| {values}]\n")


def test_a_translation_may_come_first(workspace):
    workspace.copy_language("t", "twice")
    workspace.edit("twice/language.manifest", "= semantics.mela", "= twice.rules -> semantics.mela")
    workspace.write("twice/twice.rules", "module twice\n\nstart twice\n\ntwice(Prog(c)) = Prog(Seq(c, c))\n")
    workspace.denota("run", "-l", "twice", "-", stdin="prog write 1").expect(out="1\n1\n")
    workspace.edit("twice/twice.rules", "Seq(c, c)", "c, c")
    workspace.edit("twice/twice.rules", "= Prog", "= Both")
    workspace.denota("run", "-l", "twice", "-", stdin="prog skip").expect(
        DEFINITION, says="PROG has no value for both/2")


def test_crosscheck_compares_the_engines(workspace):
    workspace.denota("crosscheck", "t", "--count", "10", "--native-every", "0").expect()
