"""Incomplete programs: they check, and run up to the first placeholder, under every style of semantics."""
from workspace import FAULT, REFUSED, ROOT, Workspace

REACHED = "error: the program is incomplete: it has reached the placeholder"


def stops(work: Workspace, name: str, text: str, out: str, at: str, *choices: list[str]) -> None:
    """`at` is the position and the placeholder's name."""
    position, placeholder = at.split()
    work.write(name, text)
    for options in choices or [[]]:
        work.denota("run", name, *options).expect(
            FAULT, out, err_start=f"{name}:{position}: {REACHED} `{placeholder}`")


def under(*names: str) -> list[list[str]]:
    return [["--semantics", name] for name in names]


def test_a_placeholder_is_a_term_of_its_sort(work: Workspace) -> None:
    work.denota("parse", "-l", "tiger", "-", stdin='f($Exp, $ID, "$Exp") /* $Exp */ + ${Exp}-1').expect(
        out='Mod(Minus(Plus(Call("f",[Exp-Plhdr(),Var(ID-Plhdr()),String("\\"$Exp\\"")]),'
            'Exp-Plhdr()),Int("1")))\n')
    work.denota("parse", "-l", "scheme", "-", stdin="($Datum #$Datum#)").expect(
        prints='Symbol("$Datum"),Datum-Plhdr()')


def test_a_wrong_placeholder_is_explained(work: Workspace) -> None:
    for text, words in [("1 + $Epx", "1:5: error: the grammar has no sort `Epx` to make a placeholder of; "
                                     "did you mean `Exp`?"),
                        ("1 + $Dec", "1:5: error: the placeholder `$Dec` cannot stand here; "
                                     "these can: `$Exp`"),
                        ("$Exp + )", "1:8: error: expected ID, INT")]:
        work.denota("parse", "-l", "tiger", "-", stdin=text).expect(REFUSED, says=words)
    work.denota("parse", "-l", "sml", "-", stdin="val x = ${Epx}").expect(REFUSED, says="did you mean `Exp`?")


def test_check_warns_and_finds_only_the_other_errors(work: Workspace) -> None:
    work.write("a.tig", "let var a := $Exp $Dec in a.x := later(a + 1) end")
    result = work.denota("check", "a.tig").expect(
        says="a.tig:1:14: warning: the program is incomplete: `$Exp` is")
    assert result.err.count(b"warning") == 2 and b"error" not in result.err
    work.denota("check", "-l", "tiger", "-", stdin="let $FunDec function g() = h() in g() end").expect()
    work.denota("check", "-l", "sml", "-",
                stdin="${Dec} datatype t = A | ${ConBind} fun f (x :: _) = x").expect()
    work.write("b.tig", '(print($Exp); missing; 1 + "a")')
    result = work.denota("check", "b.tig").expect(REFUSED, says="b.tig:1:15: error: unknown variable")
    assert result.err.count(b"error") == 2


def test_dynamix_stops_on_every_engine(work: Workspace) -> None:
    stops(work, "a.tig", """let function unused($ID: int): int = $Exp
    function say(s: string): int = (print(s); 1)
in if (if 0 then $Exp else "a") = concat("a", "") then print("same");
   say("!") + $Exp; print("no") end""", "same!", "4:15 $Exp", ["-O0"], [], ["--native"])
    stops(work, "a.scm", "(define (f) #$Datum#) (display (if #t 1 #$Datum#)) (f) (display 2)",
          "1", "1:13 $Datum")


def test_a_program_that_reaches_none_ends_normally(work: Workspace) -> None:
    work.write("a.xcom", "if false then $Statement print x else print 1 end print 2")
    for options in under("eval", "desugar1", "compile"):
        work.denota("run", "a.xcom", *options).expect(out="1\n2\n", err="")


def test_rules_and_translations_stop(work: Workspace) -> None:
    stops(work, "a.lama", """fun f(n) { if n > 1 then $Operand else n fi }
var i = 0;
while 1 do write(f(i)); i := i + 1 od""", "0\n1\n", "1:26 $Operand",
          *under("natural", "sm", "compiled"), ["--semantics", "natural", "-O0"])
    stops(work, "a.xcom", "print 1 value $ID is 2 end print x", "1\n", "1:15 $ID",
          *under("eval", "desugar2", "compile"))
    stops(work, "a.imp", "write 1; $Stmt; write 2", "1\n", "1:10 $Stmt",
          ["-l", str(ROOT / "tests/fixtures/imp")])


def test_constructs_stop(work: Workspace) -> None:
    stops(work, "a.curly", "function f() { $Stm } var r = {a: 1}; print(r.a);"
          "if (false) r = {$Field}; f(); print(2);",
          "1\n", "1:16 $Stm", *under("compiled", "perform"))
    for stage in ["core", "action"]:
        work.denota("emit", stage, "a.curly").expect(prints="$Stm")
    stops(work, "a.sml", 'fun f x = if x then ${Exp} else "a"; val _ = print (f false); '
          '${Dec} val y = #a later',
          "a", "1:63 $Dec", *under("compiled", "perform"))
