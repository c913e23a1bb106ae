#!/usr/bin/env python3
"""Times `retrace record` of one build against that of another.

    against.py OLD NEW [WORD...]

Runs alternate; the figure is the median ratio of CPU seconds, old over new. Both must print the same.
With words, only the programs whose names hold one of them are measured.
"""

import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
PROGRAMS = HERE.parent / "targets" / "programs"
ROUNDS = 7
LINES = "".join(f"LINE {number:5} OF THE DECK, WITH SOME WORDS TO FILL IT\n" for number in range(20_000)).encode()
CUT = ["--max-steps", "300000000"]
# Each program, its options and its input.
CASES = [
    *((PROGRAMS / "sorting.b", ["--machine", machine, *CUT], b"") for machine in ("s360", "i7094", "pdp10")),
    *(
        (PROGRAMS / name, CUT, b"")
        for name in ("collatz.ttm", "segments.temac", "shuffle.porc", "stacking.tbl", "editing.ipl")
    ),
    (HERE.parent / "fib.ttm", [], b""),
    (HERE / "lines.bal", [], LINES),
    (HERE / "characters.b", [], LINES),
]


def record(retrace: str, arguments: list[str], typed: bytes) -> tuple[float, bytes]:
    """The CPU seconds of a recording, and what the program printed."""
    with tempfile.TemporaryDirectory() as folder:
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        run = subprocess.run(
            [retrace, "record", *arguments, "-o", f"{folder}/run.rtr"], input=typed, capture_output=True
        )
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if run.returncode not in (0, 3):
        sys.exit(f"{retrace} failed: {run.stderr.decode(errors='replace')}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, run.stdout


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    old, new, *words = sys.argv[1:]
    for program, options, typed in CASES:
        if words and not any(word in program.name for word in words):
            continue
        ratios = []
        for _ in range(ROUNDS):
            (before, expected), (now, printed) = (
                record(build, [str(program), *options], typed) for build in (old, new)
            )
            if printed != expected:
                sys.exit(f"the two builds print different things for {program.name}")
            ratios.append(before / now)
        machine = f", {options[1]}" if "--machine" in options else ""
        print(f"{program.name}{machine}: {statistics.median(ratios):.2f}", flush=True)


if __name__ == "__main__":
    main()
