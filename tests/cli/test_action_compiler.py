"""What the action compiler must leave out of the running program."""
from test_optimiser import expect_optimised
from workspace import FAULT

UNKNOWN = 'size (getOpt (TextIO.inputLine TextIO.stdIn, ""))'  # 0 with no input
SMALL = ("--max-stack", "64K", "--max-heap", "2M")


def test_bindings_tuples_and_currying_are_gone(workspace):
    workspace.write("a.sml", """
        fun sum 0 (a, b) = a + b
          | sum n (a, b) = let val (c, d) = (b, a + n) in sum (n - 1) (c, d) end
        val _ = sum 10 (1, 2)""")
    roger = workspace.denota("emit", "roger", "a.sml").expect().out.decode()
    assert "closure(" not in roger and "LOOKUP" not in roger and "APPEND" not in roger, roger
    expect_optimised(workspace, """
        fun sum 0 (a, b) = a + b
          | sum n (a, b) = let val (c, d) = (b, a + n) in sum (n - 1) (c, d) end
        val () = OS.Process.exit (if sum 9 (1, 2) > 0 then OS.Process.success else OS.Process.failure)""",
                     "a.sml", new=0, call=0, load=0)


def test_a_known_function_is_not_passed(workspace):
    workspace.write("a.sml", f"""
        fun twice f 0 x = x
          | twice f n x = twice f (n - 1) (f (f x))
        val k = {UNKNOWN}
        val () = print (Int.toString (twice (fn x => x + k + 1) 5 0 + twice (fn x => 2 * x) 2 1))""")
    assert "closure(" not in workspace.denota("emit", "roger", "a.sml").expect().out.decode()
    workspace.denota("run", "a.sml").expect(out="26")


def test_tail_calls_take_constant_space(workspace):
    workspace.write("a.sml", """
        exception Stop of int
        fun even 0 = true | even n = odd (n - 1)
        and odd 0 = false | odd n = n < 0 orelse even (n - 1)
        val next = ref (fn n : int => n)
        val () = next := (fn 0 => raise Stop 7
                           | n => (case n mod 2 of 0 => !next (n - 1) | _ => !next (n - 1)))
        fun retry 0 = 0 | retry n = (raise Stop n) handle Stop m => retry (m - 1)
        val () = print (Bool.toString (even 100001)
                        ^ Int.toString (retry 100000 + !next 100000 handle Stop n => n))
        """)
    workspace.write("a.curly", """
        var table = [0];
        function down(n) { if (n == 0) return "done"; return table[0](n - 1); }
        table[0] = down;
        print(down(100000));
        table[0](1, 2);""")
    for flags in ((), ("-O0",)):
        workspace.denota("run", *flags, *SMALL, "a.sml").expect(out="false7")
        workspace.denota("run", *flags, *SMALL, "a.curly").expect(
            FAULT, out="done\n", says="a.curly:6:9: error: this call has the wrong number of arguments")


def test_deep_nesting_and_long_sums(workspace):
    levels = range(40)
    workspace.write("a.sml", "".join((
        "val nested = ", *(f"let fun g{i} (a, b) = " for i in levels), "a + b",
        *(f" in g{i} (1, 2) + length (map g{i} []) end" for i in reversed(levels)),
        "\nfun sum x = x", " + x" * 2500,
        "\nval () = print (Int.toString (nested + sum 1))")))
    workspace.denota("run", "a.sml").expect(out="2504")


def test_an_index_is_tested_once(workspace):
    expect_optimised(workspace, f"""
        val a = Array.array (3 + {UNKNOWN}, 1)
        fun fill i = (Array.update (a, i, i); fill (i + 1)) handle Subscript => ()
        val () = fill 0""", "a.sml", check_index=1)  # where an uncaught exception is described
