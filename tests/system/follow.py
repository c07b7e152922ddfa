"""Follows tutorials, each in a new folder that looks like a fresh clone.

Usage: follow.py PROGRAM PAGE...

A block after the words "Save this as `NAME`:" is written to that file. In a
block marked "console", a line that starts with "$ " is a command, and the
lines below it are its output. There, a line "..." stands for any text.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

DOCS = Path(__file__).resolve().parents[2] / "docs"
BLOCK = re.compile(
    r"(?:Save\sthis\sas\s`(?P<file>[^`]+)`:\n\n)?"
    r"^```(?P<kind>\w*)\n(?P<text>.*?)^```$",
    re.MULTILINE | re.DOTALL,
)
NUMBER = re.compile(r"-?\d+(?:\.(?P<places>\d+))?(?:e(?P<power>[-+]?\d+))?%?")
TOKEN = re.compile(rf"{NUMBER.pattern}|\w+|\S")
TIME = re.compile(r"\b\d+(?:\.\d+)? ?(?:ms|s|seconds?|min|minutes?|h)\b")


def tokens(text: str) -> list[str]:
    """Splits text so that times, spacing and line breaks do not matter."""
    return [match[0] for match in TOKEN.finditer(TIME.sub("TIME", text))]


def same(shown: str, printed: str) -> bool:
    """A word or count must match. Another number's last digit may move."""
    number = NUMBER.fullmatch(shown)
    if not number or not NUMBER.fullmatch(printed) or shown.isdigit():
        return shown == printed
    unit = 10.0 ** (int(number["power"] or 0) - len(number["places"] or ""))
    gap = float(shown.rstrip("%")) - float(printed.rstrip("%"))
    return abs(gap) < 1.5 * unit


def first_missing(shown: str, printed: str) -> str | None:
    """Returns the first passage that is shown but was not printed there."""
    have = tokens(printed)
    passages = re.split(r"^\.\.\.$", shown, flags=re.MULTILINE)
    done = 0
    for index, passage in enumerate(passages):
        want = tokens(passage)
        starts = range(done, len(have) - len(want) + 1)
        for start in starts[:1] if index == 0 else starts:
            end = start + len(want)
            ends_well = index < len(passages) - 1 or end == len(have)
            if ends_well and all(map(same, want, have[start:end])):
                done = end
                break
        else:
            return passage
    return None


def check(page: Path, command: str, shown: str, folder: Path) -> bool:
    """Runs one command, and says what is wrong if it is not as shown."""
    run = subprocess.run(
        ["bash", "-o", "pipefail", "-c", command],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=600,
    )
    missing = first_missing(shown, run.stdout)
    if run.returncode == 0 and missing is None:
        return True
    print(f"{page.name}: $ {command}")
    if missing is not None:
        print(f"--- The page shows:\n{missing.strip() or '(no output)'}")
    print(f"--- It exited with {run.returncode}, and printed:\n{run.stdout}")
    return False


def follow(page: Path, program: Path, folder: Path) -> bool:
    """Does all that one page says, and returns whether all was as shown."""
    shutil.copytree(DOCS, folder / "docs")
    (folder / "run").symlink_to(program)
    passed = []
    for block in BLOCK.finditer(page.read_text(encoding="utf-8")):
        if block["file"]:
            (folder / block["file"]).write_text(block["text"], "utf-8")
        elif block["kind"] == "console":
            for step in re.split(r"(?m)^\$ ", block["text"])[1:]:
                command, _, shown = step.partition("\n")
                passed.append(check(page, command, shown, folder))
        else:
            sys.exit(f"{page.name}: a block is neither a file nor a console")
    print(f"{page.name}: {sum(passed)} of {len(passed)} commands are as shown")
    return bool(passed) and all(passed)


def main() -> None:
    program, *pages = map(Path, sys.argv[1:])
    passed = []
    for page in pages:
        with tempfile.TemporaryDirectory() as folder:
            passed.append(follow(page, program, Path(folder)))
    sys.exit(0 if all(passed) else 1)


if __name__ == "__main__":
    main()
