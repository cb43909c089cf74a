"""XCom's four semantics from the command line. What programs print is tested in languages/xcom/tests."""
import re

from workspace import FAULT, REFUSED, ROOT, Mismatch

SEMANTICS = ["eval", "desugar1", "desugar2", "compile"]


def test_examples_run_under_every_semantics(workspace):
    numbers, seed = [], 7
    for _ in range(10):
        seed = (seed * 75 + 74) % 65537
        numbers.append(seed % 100)
    for semantics in SEMANTICS:
        workspace.denota("run", "--semantics", semantics, ROOT / "examples/pairs.xcom").expect(
            out="{head = 1, tail = {...}}\n5050\n")
        workspace.denota("run", "--semantics", semantics, ROOT / "examples/tree-sort.xcom").expect(
            out="".join(f"{number}\n" for number in sorted(numbers)))


def test_faults_point_into_the_source(workspace):
    workspace.write("a.xcom", "type T is a end\nvalue t is new T end\nif true then\n  print 1 + t.a.a\nend\n")
    for semantics in SEMANTICS:
        workspace.denota("run", "--semantics", semantics, "a.xcom").expect(
            FAULT, err_start="a.xcom:4:13: error")


def test_only_the_first_translation_keeps_types(workspace):
    workspace.write("a.xcom", "type T is a b end print new T")
    workspace.denota("emit", "core", "--semantics", "desugar1", "a.xcom").expect(
        prints="let T' = Type([\"a\", \"b\"]) in\n  print T'.new()\nend")
    workspace.denota("emit", "core", "--semantics", "desugar2", "a.xcom").expect(
        out='print {}.bind("b", null).bind("a", null)\n')


def test_what_follows_an_if_is_translated_once(workspace):
    workspace.write("a.xcom", "if true then print 1 else print 2 end\n" * 40 + "print 12345")
    for semantics in ("desugar1", "desugar2"):
        core = workspace.denota("emit", "core", "--semantics", semantics, "a.xcom").expect().out
        copies = core.count(b"12345")
        if copies != 1:
            raise Mismatch(f"{semantics} made {copies} copies")


def test_the_widest_type(workspace):
    fields = " ".join(f"f{i}" for i in range(255))
    workspace.write("a.xcom", f"type T is {fields} end value t is new T end t.f254 := 3 print t.f254")
    workspace.denota("run", "a.xcom").expect(out="3\n")
    workspace.edit("a.xcom", " is f0", " is extra f0")
    workspace.denota("run", "a.xcom").expect(REFUSED, says="at most 255 fields")


def test_the_semantics_agree_on_generated_programs(workspace):
    report = workspace.denota("crosscheck", "xcom", "--count", "15", "--native-every", "0", "-j", "1")
    report.expect(prints="no disagreement")
    coverage = re.search(rb"dynamic rules reached \((\d+)%\)", report.out)
    if not coverage or int(coverage[1]) < 90:
        raise Mismatch(f"too few rules were reached:\n{report.out.decode()}")
