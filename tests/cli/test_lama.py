"""Lama's three semantics from the command line. What programs print is tested in languages/lama/tests."""
from workspace import FAULT, REFUSED, ROOT, Mismatch

BY_RULES = ["natural", "sm"]
SEMANTICS = [*BY_RULES, "compiled"]


def test_examples(workspace):
    for semantics in SEMANTICS:
        workspace.denota("run", "--semantics", semantics, ROOT / "examples/gcd.lama",
                         stdin=b"1071 462").expect(out="> > 21\n")
    for engine in ([], ["--native"]):
        workspace.denota("run", *engine, ROOT / "examples/sorting.lama").expect(out="4\n5\n9\n15\n26\n31\n")


def test_the_statics_insert_ref_and_ignore(workspace):
    workspace.write("a.lama", "var x; fun f () { skip } x := x")
    workspace.denota("emit", "core", "--semantics", "natural", "a.lama").expect(
        out='Program(Scope([Variable("x"),Function("f",[],Seq(Skip(),Bottom()))],'
            'Ignore(Assign(Ref("x"),Var("x")))))\n')


def test_the_code_of_a_loop_is_that_of_the_notes(workspace):
    workspace.write("a.lama", "var x; while x do read (x) od")
    workspace.denota("emit", "sm", "a.lama").expect(out="""\
  BEGIN main 0 0
  GLOBAL x
  JMP L2
LABEL L1
  READ
  ST global x
  DROP
LABEL L2
  LD global x
  CJMPnz L1
  END
""")


def test_repeat_has_one_copy_of_its_body(workspace):
    workspace.write("a.lama", "repeat " * 40 + "write (12345)" + " until 1" * 40)
    copies = workspace.denota("emit", "sm", "a.lama").expect().out.count(b"12345")
    if copies != 1:
        raise Mismatch(f"the body has {copies} copies")


def test_faults_point_into_the_source(workspace):
    for fault, column in [("1 + a[2]", 14), ("1 / a[0]", 12), ("1 + read ()", 14)]:
        workspace.write("a.lama", f"fun f (a) {{\n  write ({fault})\n}}\nf ([0])")
        for semantics in SEMANTICS:
            workspace.denota("run", "--semantics", semantics, "a.lama").expect(
                FAULT, says=f"a.lama:2:{column}: error")
    workspace.write("a.lama", "while 1 do\n  case A of B -> skip esac\nod")
    for semantics in SEMANTICS:
        workspace.denota("run", "--semantics", semantics, "a.lama").expect(FAULT, err_start="a.lama:2:")


def test_loops_run_in_constant_memory(workspace):
    workspace.write("a.lama", """
        fun count (n) {
          var i;
          while i < n do var j = i; case j of 0 -> i := 1 | _ -> i := j + 1 esac od;
          repeat i := i - 1 until i == 0;
          for skip, i < n, i := i + 1 do skip od;
          i
        }
        write (count (50000))""")
    for semantics in BY_RULES:
        workspace.denota("run", "--semantics", semantics, "--max-heap", "4M", "--max-stack", "256K",
                         "a.lama").expect(out="50000\n")


def test_the_widest_s_expression(workspace):
    workspace.write("a.lama", f"write (A ({', '.join(map(str, range(255)))})[254])")
    workspace.denota("run", "a.lama").expect(out="254\n")
    workspace.edit("a.lama", "(0,", "(0, 0,")
    workspace.denota("run", "a.lama").expect(REFUSED, says="more than 255 fields")


def test_coverage_counts_a_shared_module_once(workspace):
    workspace.write("a.spt", 'language lama\ntest t [[ write (1 + 2) ]] run natural to 3  run sm to 3')
    report = workspace.denota("test", "--coverage", "a.spt").expect().out
    found = (report.count(b'`binop("+", x, y)`'), report.count(b'`binop("-", x, y)`'))
    if found != (0, 1):
        raise Mismatch(f"a reached and an unreached rule are listed {found} times")


def test_crosscheck(workspace):
    workspace.denota("crosscheck", "lama", "--count", "6", "--native-every", "0").expect(
        prints="no disagreement")
