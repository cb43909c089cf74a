"""Many faulty files checked in one run. In a file's text, « marks where its message must point."""
import re

from workspace import Mismatch, Workspace


def place_of(name: str, text: str) -> str:
    before = text[:text.index("«")].split("\n")
    return f"{name}:{len(before)}:{len(before[-1]) + 1}: error: "


def expect_marked_errors(workspace: Workspace, extension: str, status: int, start: str,
                         cases: dict[str, str]) -> None:
    """Each case is the rest of a file, with part of its one error; "" if it has none."""
    names = [f"m{number}{extension}" for number in range(len(cases))]
    for name, case in zip(names, cases):
        workspace.write(name, f"{start}{case}\n".replace("«", ""))
    lines = workspace.denota("check", *names).expect(status).err.decode().splitlines()
    errors = [line for line in lines if re.match(r"\S+ error: ", line)]
    for name, (case, message) in zip(names, cases.items()):
        own = [line for line in errors if line.startswith(name)]
        place = place_of(name, start + case) if message else ""
        if len(own) != bool(message) or (own and not (own[0].startswith(place) and message in own[0])):
            raise Mismatch(f"for {case!r}, wanted {place}...{message}..., but found {own}")
    if len(errors) != sum(map(bool, cases.values())):
        raise Mismatch(f"some of these are about no case: {errors}")
