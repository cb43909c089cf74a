"""What the optimiser must remove, and programs that take the fast engines down their rarer paths."""
import re

from workspace import ENGINES, FAULT, ROOT, Mismatch, Workspace

UNKNOWN = "ord(getchar())"  # -1 with no input, which the optimiser cannot know


def expect_optimised(workspace, program, file="a.tig", **counts):
    workspace.write(file, program)
    text = workspace.denota("emit", "optimised", file).expect().out.decode()
    found = {name: len(re.findall(rf"(?:^|  |= ){name.replace('_', '-')} ", text, re.M)) for name in counts}
    if found != counts:
        raise Mismatch(f"the optimised program has {found}, not {counts}:\n{text}")


def expect_on_every_engine(workspace, name, program, out, status=0, says=""):
    workspace.write(name, program)
    for flags in ENGINES.values():
        workspace.denota("run", *flags, name).expect(status, out=out, says=says)


def test_calls_allocate_and_check_nothing(workspace: Workspace) -> None:
    expect_optimised(workspace, "let function f(n: int): int = if n < 2 then n else f(n - 1) + f(n - 2) "
                                f"in f({UNKNOWN}) end", new=0, check=0, call=3)


def test_nested_function_that_reads_its_scope_is_lifted(workspace: Workspace) -> None:
    expect_optimised(workspace, """
        let function outer(a: int, b: int): int =
              let function inner(n: int): int = if n = 0 then a else b + inner(n - 1)
              in if a > 9 then outer(a - 1, inner(a)) + 1 else inner(b) end
        in outer(ord(getchar()), ord(getchar())) end""", new=0, load=0)


def test_record_that_stays_local_is_never_made(workspace: Workspace) -> None:
    expect_optimised(workspace, f"""
        let type point = {{x: int, y: int}}
            function norm(p: point): int = p.x * p.x + p.y * p.y
        in for i := 1 to {UNKNOWN} do printi(norm(point{{x = i, y = i + 1}})) end""", new=0, call=0)


def test_loop_of_tail_calls_allocates_nothing(workspace: Workspace) -> None:
    program = """(define (ack m n)
                   (cond ((= m 0) (+ n 1)) ((= n 0) (ack (- m 1) 1)) (else (ack (- m 1) (ack m (- n 1))))))
                 (exit (let sum ((i 2) (total 0)) (if (< i 0) total (sum (- i 1) (+ total (ack i 3))))))"""
    expect_optimised(workspace, program, "a.scm", new=0, number_equal=0)
    expect_on_every_engine(workspace, "a.scm", program, "", status=4 + 5 + 9)


def test_object_that_goes_round_a_loop_stays_itself(workspace: Workspace) -> None:
    expect_on_every_engine(workspace, "a.scm", """
        (let ((shared (list 0)))
          (do ((i 0 (+ i 1)) (p (list 0) shared)) ((= i 4) (display (car p)))
            (set-car! p (+ (car p) 1))))""", "3")


def test_floats_stay_bare_round_a_loop(workspace: Workspace) -> None:
    program = """fun orbit (0, x, y) = x * y
                   | orbit (n, x, y) = if x < y then orbit (n - 1, x + y / 4.0, y) else orbit (n - 1, ~y, x)
                 val () = print (Int.toString (floor (orbit (9, 8.0, 64.0))))"""
    expect_optimised(workspace, program, "a.sml", box=1)
    expect_on_every_engine(workspace, "a.sml", program, "576")


def test_float_keeps_its_identity_where_that_is_compared(workspace: Workspace) -> None:
    expect_on_every_engine(workspace, "a.rgr", """
MAIN:
    r0 <- number-to-float(read-byte())
    r1 <- r0
    jumpz(addi(read-byte(), iload(1)), SAME, OTHER)
OTHER:
    r1 <- float-add(r0, r0)
    jump(SAME)
SAME:
    return(eqr(r0, r1))
""", "", status=1)


def test_one_index_is_checked_once(workspace: Workspace) -> None:
    expect_optimised(workspace, f"let type row = array of int var a := row[9] of 0 var i := {UNKNOWN} "
                                "in a[i] := a[i] + 1; a[3] end", check_index=1)


def test_division_by_constants(workspace: Workspace) -> None:
    largest = 2**62 - 1
    divisors = [2, 3, 7, 8, 10, 641, 2**31 - 1, 2**31, 2**32 + 1, 2**61, 2**61 + 1, largest]
    dividends = [0, 1, 6, 7, 2**31, 2**61, largest - 1, largest, -1, -7, -8, -largest, -largest - 1]
    lines = ["MAIN:", "    r0 <- addi(read-byte(), iload(1))"]
    out = ""
    for dividend in dividends:
        lines.append(f"    r1 <- addi(r0, iload({dividend}))")
        for divisor in divisors:
            lines += [f"    print({operation}(r1, iload({divisor})))" for operation in ("divi", "modi")]
            quotient = abs(dividend) // divisor * (-1 if dividend < 0 else 1)
            out += f"IntV({quotient})\nIntV({dividend - quotient * divisor})\n"
    expect_on_every_engine(workspace, "a.rgr", "\n".join([*lines, "    exit(iload(0))\n"]), out)


def test_variables_many_scopes_away(workspace: Workspace) -> None:
    def scopes(name):
        return " ".join(f"var {name}{i} := {name}{i - 1} + 1" for i in range(1, 100))

    program = f"""let var g0 := {UNKNOWN} {scopes("g")}
                      function f(v0: int): int =
                        let {scopes("v")} function bump() = (v1 := v1 + g1; g1 := g1 + 10)
                        in bump(); bump(); if v0 = 0 then v1 + v99 else v1 + f(v0 - 1) end
                  in printi(f(2)); print(" "); printi(g1 + g99) end"""
    expect_on_every_engine(workspace, "a.tig", program, "255 158")


def test_link_missing_from_a_long_path(workspace: Workspace) -> None:
    program = "MAIN:\n" + "    newscope(iload(1), &P)\n" * 30 + f"    print(get([{'&P, ' * 29}0]))\n"
    program += f"    print(get([{'&P, ' * 31}0]))\n    exit(iload(0))\n"
    expect_on_every_engine(workspace, "a.rgr", program, "NULL\n", FAULT, "a.rgr:33:")


def test_tail_calls_that_rotate_many_arguments(workspace: Workspace) -> None:
    rotated = ", ".join(f"get([{i % 8 + 1}])" for i in range(1, 9))
    functions = "".join(f"""
{name}:
    jumpz(get([0]), DONE_{name}, ON_{name})
ON_{name}:
    tailcall(new{{subi(get([0]), iload(1)), {rotated}}}, {other})
DONE_{name}:
    return(addi(muli(get([1]), iload(10)), get([8])))""" for name, other in ("AB", "BA"))
    arguments = ", ".join(f"iload({i})" for i in range(1, 9))
    workspace.write("a.rgr", f"MAIN:\n    tailcall(new{{iload(100003), {arguments}}}, A){functions}\n")
    for flags in ENGINES.values():
        workspace.denota("run", *flags, "--max-stack", "64K", "a.rgr").expect(43)


def test_collection_at_every_allocation(workspace: Workspace) -> None:
    for name in ("activations", "record_aliasing", "static_links", "string_library"):
        program = ROOT / "tests" / "programs" / "tiger" / f"{name}.tig"
        for flags in ENGINES.values():
            workspace.denota("run", *flags, program, environment={"DENOTA_ALWAYS_COLLECT": "1"}).expect(
                out=program.with_suffix(".out").read_bytes())


def test_a_chain_of_decided_branches_goes_whole(workspace: Workspace) -> None:
    steps = "x := if x < 1000000 then x + 1 else getchar() = \"\";" * 1000
    workspace.write("a.tig", f"let var x := 0 in {steps} exit(x) end")
    code = workspace.denota("emit", "optimised", "a.tig").expect(prints="1000").out
    assert b"branch" not in code
