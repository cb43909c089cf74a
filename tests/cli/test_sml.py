"""ML's two semantics from the command line. What programs print is tested in languages/sml/tests."""
import re

from workspace import ENGINES, FAULT, REFUSED, ROOT

LANGUAGE = ROOT / "languages/sml"
TABLE_2 = ROOT / "examples/factorial.sml"

TABLE_2_IN_CONSTRUCTS = """
local(
  accum(
    bind-val(cons(Negative), new-cons(Negative))
    rec(bind-val(var(fac),
      alt-seq(
        abs(0, 1)
        abs(val-or-var(n),
          cond(app-seq(val(>), tuple-seq(val(n) 0)),
            app-seq(val(*), tuple-seq(val(n) app-seq(val(fac), app-seq(val(-), tuple-seq(val(n) 1))))),
            throw(val(Negative)))))))),
  catch(app-seq(val(fac), 5), abs(val-or-var(Negative), 0)))
"""

# A program, the column where it raises, and the exception.
UNCAUGHT = [
    ("exception E of int val _ = 1 + ((raise E 1) handle Div => 0)", 33, "E"),
    ("fun f x = 1 + hd x val _ = f []", 15, "Empty"),
    ("val _ = map (fn x => 1 + 1 div x) [1, 0]", 26, "Div"),
    ("fun f 0 y = y val _ = f 1 2", 5, "Match"),
    ("val _ = 1 + (case 1 of 2 => 3)", 13, "Match"),
    ("val x = 1 and [y] = [1, 2]", 15, "Bind"),
]


def without_layout(text):
    return "".join(text.split())


def test_table_2(workspace):
    for flags in [["--semantics", "perform"], *ENGINES.values()]:
        workspace.denota("run", *flags, TABLE_2).expect(out="120\n", err="")
    core = workspace.denota("emit", "core", TABLE_2).expect().out.decode()
    assert without_layout(TABLE_2_IN_CONSTRUCTS) in without_layout(core), core


def test_the_performer_passes_the_suites(workspace):
    workspace.denota("test", "--semantics", "perform", "--timeout", "120", LANGUAGE / "tests/running.spt",
                     LANGUAGE / "tests/prelude.spt").expect()


def test_where_an_exception_was_raised(workspace):
    for program, column, name in UNCAUGHT:
        workspace.write("a.sml", f'print "before";\n{program}')
        for semantics in ("perform", "compiled"):
            workspace.denota("run", "--semantics", semantics, "a.sml").expect(
                FAULT, out="before", err_start=f"a.sml:2:{column}: error: uncaught exception {name}")


def test_a_word_has_63_bits(workspace):
    workspace.write("a.sml", "val _ = (0wx7FFFFFFFFFFFFFFF, 0wx8000000000000000)")
    workspace.denota("run", "a.sml").expect(REFUSED, err_start="a.sml:1:31: error: ", says="63 bits")


def test_a_long_list(workspace):
    workspace.write("a.sml", f"print (Int.toString (foldl op + 0 {list(range(10000))}))")
    workspace.denota("run", "a.sml").expect(out="49995000")


def test_the_whole_prelude_is_well_typed(workspace):
    """Only what a program names is ever checked, so this one names everything."""
    text = "".join(path.read_text() for path in LANGUAGE.glob("prelude/*.sml"))
    values = re.findall(r"^(?:fun|val|exception) (?:op )?(\S+)", text, re.MULTILINE)
    types = re.findall(r"^type (\(.*?\) |'a )?(\S+)", text, re.MULTILINE)
    assert "List.map" in values and ("'a ", "List.list") in types
    workspace.write("a.sml", "".join([*(f"val _ = op {name};\n" for name in values),
                                      *(f"type {given} t = {given} {name};\n" for given, name in types)]))
    workspace.denota("run", "a.sml").expect(out="", err="")
