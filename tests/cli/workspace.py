"""What a test works with: a folder of its own, the command, and ways to say what it should have done."""
import difflib
import os
import shlex
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ENGINES: dict[str, list[str]] = {"reference": ["-O0"], "vm": [], "native": ["--native"]}
SECONDS_ALLOWED = 300

USAGE, REFUSED, UNREADABLE, FAULT, DEFINITION = 64, 65, 66, 70, 78


class Mismatch(Exception):
    """The command did something other than what the test expects."""


def as_bytes(text: str | bytes) -> bytes:
    return text.encode() if isinstance(text, str) else text


def difference(wanted: bytes, found: bytes) -> str:
    lines = difflib.unified_diff([repr(line) for line in wanted.splitlines(keepends=True)[:2000]],
                                 [repr(line) for line in found.splitlines(keepends=True)[:2000]],
                                 "wanted", "found", n=1, lineterm="")
    return "".join(f"\n    {line[:200]}" for line in list(lines)[:20])


@dataclass
class Result:
    command: str
    status: int
    out: bytes
    err: bytes

    def expect(self, status: int = 0, out: str | bytes | None = None, err: str | bytes | None = None,
               err_start: str | bytes | None = None, says: str = "", prints: str = "") -> "Result":
        """`out` and `err` are whole streams; `prints` and `says` are parts of them."""
        said = self.err.decode(errors="replace")[:2000]
        if self.status != status:
            raise Mismatch(f"`{self.command}` exited with {self.status}, not {status}\n{said}")
        start = as_bytes(err_start or "").rstrip(b"\n")
        for stream, wanted, found in (("output", out, self.out), ("error", err, self.err),
                                      ("error", start, self.err[:len(start)])):
            if wanted is not None and as_bytes(wanted) != found:
                changes = difference(as_bytes(wanted), found)
                raise Mismatch(f"`{self.command}`: standard {stream} differs{changes}")
        if as_bytes(says) not in self.err:
            raise Mismatch(f"`{self.command}` did not say {says!r}, but:\n{said}")
        if as_bytes(prints) not in self.out:
            raise Mismatch(f"`{self.command}` did not print {prints!r}, but {self.out[:2000]!r}")
        return self


@dataclass
class Workspace:
    executable: Path
    folder: Path
    cache: Path

    def run(self, *command: str | Path, stdin: str | bytes = b"", stdout: int = subprocess.PIPE,
            folder: Path | None = None, environment: dict[str, str] | None = None) -> Result:
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("DENOTA_")}
        words = [str(word) for word in command]
        try:
            done = subprocess.run(words, input=as_bytes(stdin), stdout=stdout, stderr=subprocess.PIPE,
                                  check=False, cwd=folder or self.folder, timeout=SECONDS_ALLOWED,
                                  env={**inherited, "XDG_CACHE_HOME": str(self.cache), **(environment or {})})
        except subprocess.TimeoutExpired as timeout:
            raise Mismatch(f"`{shlex.join(words)}` did not end") from timeout
        shown = shlex.join([Path(words[0]).name, *words[1:]])
        return Result(shown, done.returncode, done.stdout or b"", done.stderr)

    def denota(self, *arguments: str | Path, stdin: str | bytes = b"", stdout: int = subprocess.PIPE,
               folder: Path | None = None, environment: dict[str, str] | None = None) -> Result:
        return self.run(self.executable, *arguments, stdin=stdin, stdout=stdout, folder=folder,
                        environment=environment)

    def write(self, name: str, contents: str | bytes) -> Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(as_bytes(contents))
        return path

    def write_executable(self, name: str, contents: str | bytes) -> Path:
        """Another process writes it: a fork in another thread would keep our own open file busy."""
        self.run("install", "-m", "755", self.write(f"{name}.text", contents), name).expect()
        (self.folder / f"{name}.text").unlink()
        return self.folder / name

    def copy_language(self, name: str, copy: str) -> None:
        shutil.copytree(ROOT / "languages" / name, self.folder / copy)

    def edit(self, pattern: str, old: str, new: str) -> None:
        """Replaces the text in every file that matches the pattern; one of them at least must hold it."""
        paths = [path for path in self.folder.glob(pattern) if old in path.read_text()]
        if not paths:
            raise Mismatch(f"no file {pattern} holds {old!r}")
        for path in paths:
            path.write_text(path.read_text().replace(old, new))
