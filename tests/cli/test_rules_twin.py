"""The rule machine against the solver, its plain twin, on seeded random rules.

For a long run: DENOTA_TEST_COUNT=5000 DENOTA_TEST_SEED=1000 tests/run build/denota twin
"""
import os
import random
import re

from workspace import FAULT, Mismatch

GRAMMAR = "module g\ncontext-free start-symbols S\ncontext-free syntax S.Go = <go>\n"
RELATIONS = 4
INPUTS = ["0", "1", "2", "A()", "B(1)", "B(B(A()))", "(1, 1)", "(0, B(2))", "[]", "[1]", "[2, 0, 2]",
          "[A(), B(0), 1, 0]", "[[1], [], [0, 1]]", "{1 |-> 2}"]


class Rule:
    """Relation n asks only later relations, or itself about a part of its input, so all rules end."""

    def __init__(self, chance, relation, earlier):
        self.chance, self.relation, self.count = chance, relation, 0
        if earlier and chance.random() < 0.6:
            self.head = earlier.head
            self.steps = earlier.steps[:chance.randint(1, len(earlier.steps))]
            _, known, self.parts, self.count = self.steps[-1]
            self.known = list(known)
        else:
            self.known = []
            self.head = "t@" + self.pattern(2)
            self.parts = list(self.known)
            if self.head[2] == "v":
                self.parts = []
            self.parts = [part for part in self.parts if part + "..." not in self.head]
            self.known.append("t")
            self.steps = [("", list(self.known), self.parts, self.count)]
        for _ in range(chance.randint(0, 3)):
            self.steps.append((self.premise(2), list(self.known), self.parts, self.count))

    def variable(self):
        self.count += 1
        self.known.append(f"v{self.count}")
        return self.known[-1]

    def pattern(self, depth):
        def inner():
            return self.pattern(depth - 1)
        leaves = [self.variable] * 4 + [lambda: "_", lambda: self.chance.choice(["0", "1", "A()", "[]"])]
        shapes = [lambda: f"B({inner()})", lambda: f"({inner()}, {inner()})",
                  lambda: f"[{inner()} | {self.variable()}]",
                  lambda: f"[{self.variable()}..., {inner()}, {self.variable()}...]"]
        if self.known and depth < 2 and self.chance.random() < 0.1:
            return self.chance.choice(self.known)
        return self.chance.choice(leaves + shapes if depth else leaves)()

    def term(self, depth):
        def inner():
            return self.term(depth - 1)
        leaves = [lambda: self.chance.choice(self.known)] * 6 + [lambda: self.chance.choice(INPUTS),
                                                                 lambda: "mode"]
        others = [lambda: f"B({inner()})", lambda: f"({inner()}, {inner()})",
                  lambda: f"[{inner()}, {inner()}]",
                  lambda: f"any(any({inner()}) + 1)", lambda: "fresh-number()", lambda: "read-integer()",
                  lambda: f"{{}}[{inner()} <- {inner()}]", lambda: f"loud({inner()})"]
        return self.chance.choice(leaves + others if depth and self.chance.random() < 0.5 else leaves)()

    def judgement(self):
        if self.parts and self.chance.random() < 0.4:
            return f"{self.chance.choice(self.parts)} to{self.relation} {self.pattern(1)}"
        return f"{self.term(1)} to{self.chance.randint(self.relation + 1, RELATIONS)} {self.pattern(1)}"

    def local(self, make):
        known = list(self.known)
        text = make()
        self.known = known
        return text

    def loop(self, depth):
        walked = self.chance.choice([f"any({self.term(0)})", "[0, B(1), 2]"])
        self.count += 1
        collected = f"v{self.count}"

        def body():
            element = self.variable()
            premise = self.premise(depth - 1)
            return f"for {element} in {walked}, {self.term(1)} in {collected} {{ {premise} }}"
        text = self.local(body)
        self.known.append(collected)
        return text

    def comparison(self):
        symbol = self.chance.choice(["!=", "!=", "<", ">=", "in"])
        return f"any({self.term(1)}) {symbol} any({self.term(0)})"

    def equation(self):
        value = self.term(1)
        return f"{self.pattern(1)} = any({value})"

    def premise(self, depth):
        simple = [self.judgement] * 5 + [self.equation] + [lambda: f'print "{{{self.term(0)}}}."'] * 2 + [
            self.comparison]
        nested = [lambda: self.local(lambda: f"not {{ {self.premise(depth - 1)} }}"),
                  lambda: self.local(lambda: f"not {self.judgement()}"), lambda: self.loop(depth),
                  lambda: f"with mode = {self.term(0)} {{ {self.premise(depth - 1)} }}"]
        text = self.chance.choice(simple + nested if depth else simple)()
        return f'{{ {text} }} else error "no {{t}}"' if self.chance.random() < 0.01 else text

    def text(self, name):
        premises = "\n".join(f"  {step[0]}" for step in self.steps[1:])
        result = self.known[-1] if self.chance.random() < 0.5 else self.term(1)
        passed_on = re.fullmatch(r"[^{]* to\d ([^{.]*)", self.steps[-1][0])
        if passed_on and not self.steps[-1][0].startswith("not") and self.chance.random() < 0.6:
            result = passed_on[1].replace("_", self.chance.choice(["0", "A()"]))
        return f"rule {name}\n{premises}\n  ---\n  {self.head} to{self.relation} {result}\n"


def random_rules(seed):
    chance = random.Random(seed)
    lines = ["module r", "context mode = 0", "start judgement run S", "judgement try Term"]
    for relation in range(RELATIONS):
        lines.append(f"judgement Term to{relation} out Term")
        rule = None
        for number in range(chance.randint(2, 6)):
            rule = Rule(chance, relation, rule)
            lines.append(rule.text(f"R{relation}-{number}"))
    lines += [f"judgement Term to{RELATIONS} out Term", f"rule Last  t to{RELATIONS} t  where t != 2",
              'loud(x) = x  where print "!"', "any(x) = x  // which the sort checker knows nothing of",
              f"rule Run  run _  where for t in [{', '.join(INPUTS)}]: try t",
              'rule Holds  try t  where { t to0 v  print "{t} gives {v}\\n" }',
              'rule Fails  try t  where print "{t} fails at {fresh-number()}\\n"']
    return "\n".join(lines) + "\n"


def test_the_machine_agrees_with_the_solver(workspace):
    workspace.write("l/language.manifest", "grammar g.sdf3\nsemantics s = r.rules\n")
    workspace.write("l/g.sdf3", GRAMMAR)
    workspace.write("p", "go")
    first, count = int(os.environ.get("DENOTA_TEST_SEED", 0)), int(os.environ.get("DENOTA_TEST_COUNT", 60))
    numbers = " ".join(str(n % 3) for n in range(40))
    results = 0
    for seed in range(first, first + count):
        workspace.write("l/r.rules", random_rules(seed))
        plain = workspace.denota("run", "-O0", "-l", "l", "p", stdin=numbers)
        assert plain.status in (0, FAULT), f"seed {seed}: {plain.err.decode()}"
        collects = {"DENOTA_ALWAYS_COLLECT": "1"} if seed % 2 else {}
        # What the rules that lead to a fault have printed may differ, since they are never taken back.
        try:
            workspace.denota("run", "-l", "l", "p", stdin=numbers, environment=collects).expect(
                plain.status, out=None if plain.status else plain.out, err=plain.err)
        except Mismatch as mismatch:
            raise Mismatch(f"seed {seed}: {mismatch}") from None
        results += plain.out.count(b" gives ")
    if results < count:
        raise Mismatch(f"only {results} goals held in {count} sets of rules")
