"""Scheme's errors, and the prelude that its library is."""
from workspace import DEFINITION, ENGINES, FAULT, REFUSED, Mismatch, Workspace

# A program, the column of its error, and the message.
FAULTS = [
    ("(car 1)", 1, "`car` expects a pair"),
    ("(define (f x) (cadr x)) (f '(1))", 15, "`cadr` expects pairs"),
    ("(+ 1 'a)", 1, "`+` expects a number"),
    ("(list (if #f nowhere missing))", 22, "unbound variable `missing`"),
    ("(set! missing 1)", 7, "unbound variable `missing`"),
    ("(define (f) (g)) (f) (define (g) 1)", 14, "unbound variable `g`"),
    ("(letrec ((a b) (b 1)) a)", 13, "unbound variable `b`"),
    ("(define (f x) x) (define (g) (f 1 2)) (g)", 30, "`f` cannot be called with 2 arguments"),
    ("(define (call f) (f)) (call (lambda (x . xs) x))", 18, "`f` cannot be called with 0 arguments"),
    ("(apply (lambda (a b c d e f g h) a) '(1 2 3 4 5 6 7))", 8, "this procedure takes 8 arguments"),
    ("(cons 1)", 1, "`cons` cannot be called with 1 argument"),
    ("(5 3)", 1, "the operator is not a procedure"),
    ("(define (f) (call/cc 5)) (f)", 13, "the operand of `call/cc` is not a procedure"),
    ("(define (f) (apply + 1 2)) (f)", 13, "`apply` expects a list"),
    ("(define (f) (length '(1 . 2))) (f)", 13, "`length` expects a list"),
    ("(list (map car '(1)))", 7, "`car` expects a pair"),
    ("(vector-ref (vector 1) 1)", 1, "index 1 is out of range"),
    ("(make-vector -1)", 1, "`make-vector` expects a size"),
    ('(substring "abc" 2 1)', 1, "`substring` expects a range"),
    ("(modulo 1 0)", 1, "division by zero"),
    ("(/ 1.0 0)", 1, "division by zero"),
    ("(list (shift k 1))", 7, "there is no `reset`"),
    ("(define (f) (error \"too big:\" 1 \"x\")) (f)", 13, 'too big: 1 "x"\n'),
    ("(error 'f \"failed\")", 1, "f: failed\n"),
    ("(let ((x (list 1))) (set-cdr! x x) (error \"ring\" x))", 36, "ring (1 1 1"),
]

REFUSALS = [
    ("(if)", 1, "expected (if TEST THEN)"),
    ("(let ((x)) x)", 1, "expected (let ("),
    ("(lambda (x x) x)", 12, "`x` is bound twice"),
    ("(lambda (x 1) x)", 12, "expected the name of a variable"),
    ("(lambda () (define x 1))", 1, "a body must end with an expression"),
    ("(list (define x 1))", 7, "a definition belongs at the top level"),
    ("(cond (else 1) (#t 2))", 8, "`else` must be the last"),
    ("(list ())", 7, "`()` is no expression"),
    ("(list ,x)", 7, "expected a quasiquote"),
    ("(define-syntax m 1)", 1, "macros are not supported"),
    ('(list "\\xD800;")', 7, "Unicode has no character"),
]


def test_errors(workspace: Workspace) -> None:
    for status, cases in ((FAULT, FAULTS), (REFUSED, REFUSALS)):
        for program, column, message in cases:
            workspace.write("a.scm", f'(display "before")\n{program}')
            for engine in ("reference", "vm"):
                workspace.denota("run", *ENGINES[engine], "a.scm").expect(
                    status, out="before" if status == FAULT else "",
                    err_start=f"a.scm:2:{column}: error: {message}")


def test_exit_leaves_extents(workspace: Workspace) -> None:
    workspace.write("a.scm", '(dynamic-wind list (lambda () (exit 3)) (lambda () (display "left")))')
    workspace.denota("run", "a.scm").expect(3, out="left", err="")


def test_prelude_keeps_only_what_is_mentioned(workspace: Workspace) -> None:
    workspace.write("a.scm", "(member 1 '())")
    scopes = workspace.denota("emit", "scopes", "a.scm").expect(prints="declares Var equal?").out
    if b"declares Var assoc" in scopes:
        raise Mismatch("an item that nothing mentions was kept")


def test_prelude_follows_edits(workspace: Workspace) -> None:
    workspace.copy_language("scheme", "mine")
    workspace.write("a.scm", "(newline)")
    workspace.denota("run", "-l", "mine", "a.scm").expect(out="\n")
    workspace.edit("mine/prelude/*.scm", '(%write "\\n")', '(%write "line")')
    workspace.denota("run", "-l", "mine", "a.scm").expect(out="line")
    for entry in workspace.cache.glob("denota/*.prelude"):
        entry.write_bytes(entry.read_bytes()[:100])
    workspace.denota("run", "-l", "mine", "a.scm").expect(out="line")
    workspace.edit("mine/prelude/*.scm", "(define (newline)", "(define newline")
    workspace.denota("run", "-l", "mine", "a.scm").expect(DEFINITION, err_start="mine/prelude/output.scm:")
    (workspace.folder / "mine/prelude/output.scm").unlink()
    workspace.denota("run", "-l", "mine", "a.scm").expect(DEFINITION, err_start="mine/language.manifest:")
