"""`denota crosscheck`: planted bugs, languages without hints, shards, hints, and its processes."""
import os
import re
import shutil
import signal
import subprocess
import textwrap
import time
from pathlib import Path

from workspace import DEFINITION, ROOT, USAGE, Mismatch, Result, Workspace

SUMS = """module sums
context-free start-symbols Exp
context-free syntax
  Exp.Number = NUMBER
  Exp.Add    = <<Exp> + <Exp>> {left}
lexical syntax
  NUMBER = [0-9]+
  LAYOUT = [\\ \\n]
lexical restrictions NUMBER -/- [0-9]
context-free restrictions LAYOUT? -/- [\\ \\n]
"""
ADDING = """module sums
rules
  eval(program) = write-int(value(program)); exit(int(0))
  value(Number(digits))   = int(digits)
  value(Add(left, right)) = iadd(value(left), value(right))
"""


def require(holds: object, problem: str) -> None:
    if not holds:
        raise Mismatch(problem)


def crosscheck(workspace: Workspace, language: str, *options: str) -> Result:
    # AddressSanitizer holds on to freed memory, which makes every fork slow.
    sanitizer = os.environ.get("ASAN_OPTIONS", "") + ":quarantine_size_mb=1"
    return workspace.denota("crosscheck", language, "--native-every", "0", *options,
                            environment={"ASAN_OPTIONS": sanitizer})


def write_sums(workspace: Workspace, hints: str = "", statics: str = "") -> None:
    workspace.write("sums/sums.sdf3", SUMS)
    workspace.write("sums/sums.dnx", ADDING)
    workspace.write("sums/sums.hints", hints)
    workspace.write("sums/statics.rules", statics)
    workspace.write("sums/language.manifest", "grammar sums.sdf3\nsemantics adding = sums.dnx\n"
                    + "hints sums.hints\n" * bool(hints) + "statics statics.rules\n" * bool(statics))


def write_compiler(workspace: Workspace, script: str) -> dict[str, str]:
    workspace.write_executable("compiler", f"#!/bin/sh\n{script}\n")
    return {"CC": str(workspace.folder / "compiler")}


def programs_shown(result: Result) -> dict[int, str]:
    found = re.findall(r"^Program (\d+):\n\n(.*?)\n\n", result.out.decode(), re.MULTILINE | re.DOTALL)
    return {int(number): " ".join(text.split()) for number, text in found}


def expect_finding(result: Result, verdict: str, pattern: str, most_words: int) -> str:
    """Gives the shrunk program, which must match the pattern when it is put on one line."""
    result.expect(1, prints=verdict)
    program = textwrap.dedent(result.out.decode().split("\n\n")[1])
    line = " ".join(program.split())
    require(re.search(pattern, line), f"`{line}` does not match {pattern}")
    require(len(re.findall(r"\w+", line)) <= most_words, f"`{line}` has more than {most_words} words")
    return program


def plant(workspace: Workspace, language: str, file: str, old: str, new: str) -> Result:
    workspace.copy_language(language, "planted")
    workspace.edit(f"planted/{file}", old, new)
    return crosscheck(workspace, "planted", "-j1", "--seed=3", "--fuel=20000")


# Planted bugs

def test_finds_or_translated_as_and(workspace: Workspace) -> None:
    result = plant(workspace, "xcom", "desugar1.rules", "variable(t) = t",
                   "exp([| $a or $b |]) = core[| ${exp(a)} and ${exp(b)} |]\nvariable(t) = t")
    program = expect_finding(result, "`desugar1` disagrees with `eval`", r"(true|false) or ", 8)
    # The commands that it prints do show the difference, and find it again.
    workspace.write("FILE", program)
    first, second, again = (line.split() for line in re.findall(r"^  denota (.*)", result.out.decode(), re.M))
    runs = [workspace.denota(*command) for command in (first, second)]
    require(runs[0].status == 0 and (runs[1].status, runs[1].out) != (0, runs[0].out), "the two runs agree")
    workspace.denota(*again, "--native-every=0").expect(1, prints=textwrap.indent(program, "    ") + "\n\n")


def test_finds_a_scope_that_leaks_in_the_first_semantics(workspace: Workspace) -> None:
    result = plant(workspace, "xcom", "eval.rules", "[{} | ρ], μ |- each ss ==> [_ | ρ'], μ'",
                   "ρ, μ |- each ss ==> ρ', μ'")
    declared_twice = r"(value|type) (\w+) is .* (begin|then|else) \1 \2 is "
    expect_finding(result, "disagrees with `eval`", declared_twice, 18)


def test_finds_a_record_that_loses_fields(workspace: Workspace) -> None:
    result = plant(workspace, "xcom", "desugar2.rules", "${a-list(rest)}.bind", "{}.bind")
    expect_finding(result, "`desugar2` disagrees with `eval`", r"^type (\w+) is \w+ \w+ end .*new \1", 11)


def test_finds_operands_compiled_in_the_wrong_order(workspace: Workspace) -> None:
    result = plant(workspace, "lama", "sm/compiler.rules", "([l, r], [BINOP", "([r, l], [BINOP")
    # It takes an operator that does not commute, or an operand with an effect.
    expect_finding(result, "`sm` disagrees with `natural`", r"\w (-|/|%|[<>]=?) \w|:= \w+\) [+*] ", 12)


def test_finds_a_comparison_that_is_off_by_one(workspace: Workspace) -> None:
    result = plant(workspace, "xcom", "compile.dnx", 'logical-not(dynamic-greater("<=", value(a), value(b)))',
                   'dynamic-less("<=", value(a), value(b))')
    expect_finding(result, "`compile` disagrees with `eval`", r"(\S+) <= \1", 7)


# Other findings

def test_finds_a_construct_that_a_translation_lacks(workspace: Workspace) -> None:
    shutil.copytree(ROOT / "tests/fixtures/imp", workspace.folder / "imp")
    result = crosscheck(workspace, "imp")
    expect_finding(result, "the statics accept it, but the definition of `stack` is at fault", r"^\w+", 4)
    result.expect(1, prints="fails with 78: the translation is stuck")


def test_finds_an_engine_that_differs_or_crashes(workspace: Workspace) -> None:
    write_sums(workspace)
    for body, verdict in (("echo wrong", "the engines reference and native disagree on `adding`"),
                          ("kill -SEGV $$", "Denota crashes, with `adding` on the engine native")):
        workspace.write("wrong.c",
                        f'#include <unistd.h>\nint main() {{ execlp("sh", "sh", "-c", "{body}", NULL); }}')
        workspace.run("cc", "wrong.c", "-o", "wrong").expect()
        compiler = write_compiler(workspace, 'for output; do :; done; cp wrong "$output"')
        expect_finding(workspace.denota("crosscheck", "sums", environment=compiler), verdict, "^0$", 1)


# Languages without hints

def test_checks_the_first_language_of_the_manual(workspace: Workspace) -> None:
    write_sums(workspace)
    result = workspace.denota("crosscheck", "sums", "--count", "4", "--show")
    result.expect(prints="3 of 3 dynamic rules reached (100%)")
    result.expect(prints="sums: 4 programs from seed 1, 4 ran to the end, no disagreement\n")
    require(re.search(rb"native +1 +1 +0 +0\n", result.out), "no program ran as native code")
    for number, program in programs_shown(result).items():
        result.expect(prints=f'reference  prints "{sum(int(term) for term in program.split("+"))}"')
        require("+" in program, f"program {number} is only `{program}`")


def test_finds_a_bug_in_a_typed_language_without_hints(workspace: Workspace) -> None:
    shutil.copytree(ROOT / "tests/fixtures/typed", workspace.folder / "typed")
    crosscheck(workspace, "typed", "--count", "15").expect(prints="dynamic rules reached (100%)")
    workspace.edit("typed/compiled.dnx", "(value(c), a, b)", "(value(c), b, a)")
    result = crosscheck(workspace, "typed")
    expect_finding(result, "`compiled` disagrees with `natural`", "if .* then .* else", 7)


def test_the_others_are_free_where_the_first_semantics_is_undefined(workspace: Workspace) -> None:
    write_sums(workspace, hints="programs [| $NUMBER + $NUMBER |] changes 0")
    workspace.write("sums/partial.rules", "module partial\nstart judgement Exp => out Int\n"
                    "rule Number  Number(n) => integer(n)\n")
    workspace.edit("sums/language.manifest", "semantics adding",
                   "semantics partial = partial.rules\nsemantics adding")
    result = crosscheck(workspace, "sums", "--count", "2")
    result.expect(prints="2 programs from seed 1, 0 ran to the end, no disagreement",
                  says="no program ran to the end")
    result.expect(prints="partial.rules:3:6: no program reaches `Number`")


def test_a_limit_is_no_disagreement(workspace: Workspace) -> None:
    write_sums(workspace, hints="programs [| $NUMBER |] changes 0")
    workspace.write("sums/endless.rules", "module endless\nstart judgement Exp runs\n"
                    "rule Again  e runs  where e runs\n")
    workspace.edit("sums/language.manifest", "hints sums", "semantics endless = endless.rules\nhints sums")
    crosscheck(workspace, "sums", "--count", "1", "--fuel", "100").expect(
        prints="Program 1 ran to the end, but met a limit under `endless` on the engine vm")


# Which programs are checked

def test_shards_divide_the_same_programs_for_any_number_of_jobs(workspace: Workspace) -> None:
    whole = crosscheck(workspace, "tiger", "--count=5", "--seed=3", "--show", "-j1").expect()
    crosscheck(workspace, "tiger", "--count=5", "--seed=3", "--show", "-j3").expect(out=whole.out)
    programs = programs_shown(whole)
    require(len(set(programs.values())) == 5, "the programs are not five different ones")
    for shard, numbers in (("1/3", (1, 4)), ("2/3", (2, 5)), ("3/3", (3,)), ("0/3", (3,))):
        part = crosscheck(workspace, "tiger", "--count=5", "--seed=3", "--show", "--shard", shard).expect()
        require(programs_shown(part) == {number: programs[number] for number in numbers},
                f"shard {shard} differs")
    other = programs_shown(crosscheck(workspace, "tiger", "--seed=4", "--program=1").expect())
    require(other[1] != programs[1], "the seed makes no difference")


def test_hints_decide_the_programs(workspace: Workspace) -> None:
    write_sums(workspace, hints="programs [| $odd + $sum |]  tokens odd : NUMBER 1 3\n"
               "phrases sum : Exp  [| $odd |] 0 [| 2 |]\nchanges 0  input \"none\"")
    result = crosscheck(workspace, "sums", "--count", "12", "--show").expect(prints='with the input "none"')
    shown = set(programs_shown(result).values())
    require(len(shown) > 1 and shown <= {"1 + 1", "1 + 3", "3 + 1", "3 + 3"}, f"the programs are {shown}")
    write_sums(workspace, hints="avoid Exp.Add\ntokens NUMBER 42")
    result = crosscheck(workspace, "sums", "--count", "2", "--show").expect(prints="2 of 3 dynamic rules")
    require(programs_shown(result) == {1: "42", 2: "42"}, "avoid or tokens is ignored")


# Errors

def test_faults_of_hints(workspace: Workspace) -> None:
    for hints, message in (
            ("weight 2 Exp.Ad", "1:10: error: there is no production `Exp.Ad`; did you mean `Exp.Add`?"),
            ("programs [| $Epx |]", "1:13: error: there is no sort or class `Epx`"),
            ("programs [| 1 + |]", "error: expected NUMBER"),
            ("programs [| 1", "1:10: error: this phrase is never closed"),
            ("tokens NUMBER 1 x", "1:17: error: this is no NUMBER"),
            ("tokens Exp 1", "1:8: error: expected a lexical sort"),
            ("phrases e : Exp [| $e + $e |]", "1:9: error: no phrase of `e` can ever be finished"),
            ("programs for addin [| 1 |]", "1:14: error: there is no semantics `addin`"),
            ("size -1", "1:6: error: this number must be from 0"),
            ("program [| 1 |]", "1:1: error: expected programs, phrases")):
        write_sums(workspace, hints=hints)
        workspace.denota("check", "sums").expect(DEFINITION, says=message)
    crosscheck(workspace, "sums").expect(DEFINITION, out="", says="expected programs, phrases")


def test_languages_that_cannot_be_checked(workspace: Workspace) -> None:
    crosscheck(workspace, "roger").expect(USAGE, says="Roger has no grammar")
    crosscheck(workspace, "tigre").expect(USAGE, says="did you mean `tiger`?")
    write_sums(workspace, hints="programs [| 1 |]",
               statics='module statics\nstart judgement Exp ok\nrule No  e ok  where error "never" at e\n')
    crosscheck(workspace, "sums", "-j1").expect(DEFINITION, out="", says="the last to be refused got: never")
    write_sums(workspace, hints="avoid Exp.Number")
    crosscheck(workspace, "sums").expect(DEFINITION, says="no program that can be generated")
    workspace.write("sums/language.manifest", "grammar sums.sdf3")
    crosscheck(workspace, "sums").expect(DEFINITION, says="no semantics to check")


def test_bad_options(workspace: Workspace) -> None:
    workspace.denota("crosscheck").expect(USAGE, says="expected `denota crosscheck LANGUAGE`")
    for option, value in (("--count", "0"), ("--count", "x"), ("--seed", "-1"), ("--jobs", "0"),
                          ("--program", "0"), *(("--shard", shard) for shard in ("3/2", "1/0", "1", "1/2x"))):
        crosscheck(workspace, "tiger", option, value).expect(USAGE, out="", says=f"{option} takes ")


# Processes and files

def test_native_code_is_left_out_without_a_compiler(workspace: Workspace) -> None:
    write_sums(workspace, hints="programs [| 1 |] changes 0")
    workspace.denota("crosscheck", "sums", "--count=1", environment={"CC": "./no-such-compiler"}).expect(
        prints="no disagreement", says="native code was left out")


def is_running(process: str) -> bool:
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def test_an_interrupt_leaves_no_process_or_file(workspace: Workspace) -> None:
    write_sums(workspace, hints="programs [| 1 |] changes 0")
    temporary = workspace.folder / "temporary"
    temporary.mkdir()
    started = workspace.folder / "started"
    compiler = write_compiler(workspace, "echo $$ $PPID > starting; mv starting started; exec sleep 200")
    environment = {**os.environ, **compiler, "TMPDIR": str(temporary), "XDG_CACHE_HOME": str(workspace.cache)}
    with subprocess.Popen([workspace.executable, "crosscheck", "sums", "--count=1"], cwd=workspace.folder,
                          env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        while not started.exists() and process.poll() is None:
            time.sleep(0.01)
        require(list(temporary.iterdir()), "the compiler works elsewhere")
        process.send_signal(signal.SIGINT)
        process.communicate(timeout=100)
    require(process.returncode == -signal.SIGINT, f"it ended with {process.returncode}")
    deadline = time.monotonic() + 60
    while any(map(is_running, started.read_text().split())):
        require(time.monotonic() < deadline, "a process is left")
        time.sleep(0.01)
    require(not list(temporary.iterdir()), "a file is left")
