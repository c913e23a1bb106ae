#!/usr/bin/env python3
"""Times `retrace record` beside the fastest packaged emulator of each machine, which records nothing.

    compare.py RETRACE [i7094 s360 pdp10] [--runs N] [--floor RATIO]

Needs Debian's `simh` and `hercules`. Runs alternate; the figure is the median ratio of CPU seconds, peer over retrace.
Each recording must hold the right checksum and step count. The exit status is 1 if a ratio is under the floor.
"""

import argparse
import json
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple


class Bench(NamedTuple):
    image: str
    peer: list[str]
    steps: int
    cell: str
    checksum: str


BENCHES = {
    "i7094": Bench("i7094.simh", ["i7094", "i7094.simh"], 199_933_242, "154", "472463750754"),
    "s360": Bench("s360.core", ["hercules", "-d", "-f", "hercules.cnf"], 500_086_861, "200", "B9ECC959"),
    "pdp10": Bench("pdp10.simh", ["pdp10", "pdp10.simh"], 199_959_995, "777", "374023024244"),
}
HERCULES_FILES = {
    "hercules.cnf": "ARCHMODE S/370\nMAINSIZE 2\nNUMCPU 1\nCNSLPORT 127.0.0.1:32702\n000E 1403 /dev/null\n",
    "hercules.rc": "hao tgt Disabled wait\nhao cmd script done.rc\npause 1\nloadcore s360.core 0\nrestart\n",
    "done.rc": "r 200.8\npause 1\nquit\n",
}


def timed(command: list[str], statuses: tuple[int, ...] = (0,)) -> tuple[float, str]:
    """A command's CPU seconds and its output."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace", timeout=120
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if run.returncode not in statuses:
        sys.exit(f"{command[0]} failed: {run.stderr.strip()[-200:]}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, run.stdout


def compare(retrace: str, machine: str, runs: int) -> float:
    bench = BENCHES[machine]
    shutil.copyfile(Path(__file__).resolve().parent / bench.image, bench.image)
    pairs: list[tuple[float, float]] = []
    for _ in range(runs):
        theirs, printed = timed(bench.peer)
        if bench.checksum not in printed:
            sys.exit(f"{bench.peer[0]} did not print the checksum")
        Path("run.rtr").unlink(missing_ok=True)
        ours, _ = timed([retrace, "record", bench.image, "--machine", machine, "-o", "run.rtr"])
        pairs.append((theirs, ours))
    _, answers = timed(
        [retrace, "debug", "run.rtr", "--batch", "--json", "-x", "goto end", "-x", f"examine {bench.cell}"]
    )
    end, cell = map(json.loads, answers.splitlines())
    if cell["value"].upper() != bench.checksum or abs(end["step"] - bench.steps) > 2:
        sys.exit(f"{machine}: want {bench.checksum} after {bench.steps} steps, got {cell['value']} after {end['step']}")
    ratio = statistics.median(theirs / ours for theirs, ours in pairs)
    peer_mips, our_mips = (bench.steps / statistics.median(seconds) / 1e6 for seconds in zip(*pairs, strict=True))
    size = Path("run.rtr").stat().st_size / bench.steps
    print(f"{machine}: {ratio:.2f}x the peer ({our_mips:.0f} against {peer_mips:.0f} MIPS), {size:.4f} bytes a step")
    return ratio


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("retrace", type=lambda path: str(Path(path).resolve()))
    parser.add_argument("machines", nargs="*")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--floor", type=float, default=5.0)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name, text in HERCULES_FILES.items():
            Path(name).write_text(text)
        ratios = [compare(options.retrace, machine, options.runs) for machine in options.machines or BENCHES]
    return int(min(ratios) < options.floor)


if __name__ == "__main__":
    sys.exit(main())
