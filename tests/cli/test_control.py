"""The library's exceptions, generators and delimited continuations, and Tiger's rules for the first two."""
from workspace import ENGINES, FAULT, REFUSED, ROOT, Mismatch, Workspace

CONTROL = ROOT / "tests" / "fixtures" / "control"


def expect_shown(workspace: Workspace, cases: dict[str, str], *flags: str) -> None:
    """The cases are one program, which costs one C compilation."""
    workspace.write("a", "(do " + "\n".join(f"(show {case})" for case in cases) + " 0)")
    for engine in ENGINES.values():
        workspace.denota("run", *engine, *flags, "-l", CONTROL, "a").expect(
            out=" ".join([*cases.values(), "0 "]), err="")


def test_faults_as_exceptions(workspace: Workspace) -> None:
    expect_shown(workspace, {
        "(add 1 (try 2 9))": "3",
        "(add 1 (try (add 5 (throw 2)) (add @0 10)))": "13",
        "(try (divide 1 0) @0)": "division by zero; 1",
        "(try (slot 4) @0)": "index 4 is out of range for size 1; 2",
        "(try (add 1 null) @0)": "expected an integer, but found null; 3",
        "(try (try (throw 0) (divide 1 @0)) (add @0 20))": "division by zero; 21",
        "(try (do (try 1 9) (divide 1 0)) (add @0 30))": "division by zero; 31",
    })


def test_a_fault_after_its_try_is_fatal(workspace: Workspace) -> None:
    workspace.write("a", "(do (try 1 2)\n (divide 1 0))")
    workspace.denota("run", "-l", CONTROL, "a").expect(FAULT, err_start="a:2:2: error: division by zero")


def test_shift_and_reset(workspace: Workspace) -> None:
    expect_shown(workspace, {
        "(add 1 (reset 2))": "3",
        "(add 1 (reset (add 10 (shift 2))))": "3",
        "(reset (add 10 (shift (resume @0 (resume @0 1)))))": "21",
        "(reset (add (shift (add (resume @0 1) (resume @0 2))) "
        "(shift (add (resume @0 10) (resume @0 20)))))": "66",
        "(reset (add 1 (reset (add 10 (shift (shift (resume @1 100)))))))": "111",
        "(add 39 (resume (reset (add 2 (shift @0))) 1))": "42",
        "(reset (add 1 (shift (add 10 (resume-tail @0 100)))))": "101",
        "(reset-show 4)": "4 4",
        "(reset (add 10 (shift-twice 3)))": "23",
        # An exception passes a prompt, and reaches the handler of whoever resumed.
        "(reset (add 1 (try (reset (throw 5)) (shift @1))))": "5",
        "(try (resume (try (reset (throw (shift @0))) 9) 6) (add @0 10))": "16",
        "(reset (try (throw (shift (add (resume @0 1) (resume @0 2)))) (add @0 10)))": "23",
        "(reset (repeat 100000 (shift (resume-tail @0 1))))": "0",
        "(repeat 100000 (reset (shift (resume @0 1))))": "0",
    }, "--max-heap", "1M")


def test_shift_without_reset(workspace: Workspace) -> None:
    workspace.write("a", "(do (reset 1)\n (shift 2))")
    workspace.denota("run", "-l", CONTROL, "a").expect(
        FAULT, err_start="a:2:9: error: there is no reset around this shift")


def test_static_errors_in_tiger(workspace: Workspace) -> None:
    declared = "let generator g(): int = yield 1 in\n"
    errors = {
        "yield 1": ("1:1", "`yield` must be in the body of a generator"),
        "let generator g(): int = let function f() =\nyield 1 in f() end in end": ("2:1", "`yield` must be"),
        'let generator g(): int = yield\n"a" in end': ("2:1", "expected int, but found string"),
        "let generator g(): int =\n1 in end": ("2:1", "a generator gives its values by `yield`"),
        "while 1 do let generator g(): int =\nbreak in end": ("2:1", "`break` must be inside a loop"),
        "let function g() = () generator\ng(): int = () in end": ("2:1", "this group of functions declares"),
        declared + "g() end": ("2:1", "`g` is a generator"),
        declared + "for x in g() do yield x end": ("2:17", "`yield` must be"),
        declared + "for x in g(1) do () end": ("2:10", "`g` takes 0 arguments, but is given 1"),
        declared + "for x in g() do x := 1 end": ("2:17", "the loop variable `x` cannot be assigned"),
        declared + "for x in g() do x end": ("2:17", "the body of a loop must give no value"),
        declared + "for x in g() do print(x) end": ("2:23", "expected string, but found int"),
        "for x in flush() do ()": ("1:10", "`flush` is not a generator"),
        "for x in 1 do ()": ("1:10", "expected a call of a generator"),
        'throw "a"': ("1:7", "expected int, but found string"),
        "printi(try 1 catch e in 2)": ("1:8", "expected int, but found no value"),
        "try printi(e) catch e in ()": ("1:12", "unknown variable `e`"),
        "try () catch e in break": ("1:19", "`break` must be inside a loop"),
    }
    for program, (place, message) in errors.items():
        workspace.write("a.tig", program)
        workspace.denota("check", "a.tig").expect(REFUSED, err_start=f"a.tig:{place}: error: {message}")


def test_the_extensions_cost_other_programs_nothing(workspace: Workspace) -> None:
    workspace.copy_language("tiger", "base")
    workspace.edit("base/language.manifest", "/extended.", "/tiger.")
    workspace.write("a.tig", """
        let function digits(n: int, base: int): int = if n = 0 then 0 else 1 + digits(n / base, base)
        in for i := 2 to ord(getchar()) do printi(digits(1000 / i, i) / 2) end""")
    listings = [workspace.denota("emit", "optimised", "-l", language, "a.tig").expect(prints="divide").out
                for language in ("base", "tiger")]
    base, extended = ([line.split(b"//")[0] for line in listing.splitlines()] for listing in listings)
    if base != extended:
        raise Mismatch(f"with the extensions, the optimised program is:\n{listings[1].decode()}")
