#!/usr/bin/env python3
"""Times each sieve as a supervisor or a user's program against the same sieve on a plain machine.

    mapped.py RETRACE

Runs alternate; the figure is the median ratio of speeds, by CPU seconds, while recording.
"""

import statistics
import sys
import tempfile
from pathlib import Path

from compare import timed

HERE = Path(__file__).resolve().parent
STEPS = 199_000_000
ROUNDS = 9

# It copies the program to core B, sets relocation and protection, and starts the program there.
I7094_USER = {
    0o300: 0o077400100100,  # AXT 64,1
    0o301: 0o476100000041,  # SEA
    0o302: 0o050000100200,  # CLA 200,1
    0o303: 0o476100000042,  # SEB
    0o304: 0o060100101200,  # STO 1200,1
    0o305: 0o200001100301,  # TIX 301,1,1
    0o306: 0o476100000041,  # SEA
    0o307: 0o056200000313,  # LRI 313
    0o310: 0o456400000314,  # LPI 314
    0o311: 0o476100000042,  # SEB
    0o312: 0o410100000100,  # TIB 100
    0o313: 0o000000001000,
    0o314: 0o077400001000,
}
# At 300, it gives six blocks the key 3, and loads a PSW with that key.
S360_USER = bytes.fromhex("41100030 1B22 41400800 41300006 0812 1A24 4630030E 82000320 000000000000 00300000 00000400")


def ratio(retrace: str, folder: Path, plain: list[str], other: list[str]) -> float:
    def seconds(arguments: list[str]) -> float:
        (folder / "run.rtr").unlink(missing_ok=True)
        command = [retrace, "record", *arguments, "--max-steps", str(STEPS), "-o", str(folder / "run.rtr")]
        return timed(command, statuses=(3,))[0]

    return statistics.median(seconds(plain) / seconds(other) for _ in range(ROUNDS))


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        deposits = "".join(f"d {address:o} {word:o}\n" for address, word in I7094_USER.items())
        (folder / "user.simh").write_text((HERE / "i7094.simh").read_text().replace("go 100", deposits + "go 300"))
        core = bytearray((HERE / "s360.core").read_bytes())
        core[6:8], core[0x300 : 0x300 + len(S360_USER)] = b"\x03\x00", S360_USER
        (folder / "user.core").write_bytes(core)
        i7094, s360, pdp10 = (
            [str(HERE / name), "--machine", name.split(".")[0]] for name in ("i7094.simh", "s360.core", "pdp10.simh")
        )
        for name, plain, other in [
            ("7094, supervisor", i7094, [*i7094, "--memory", "64K"]),
            ("7094, relocated", i7094, [str(folder / "user.simh"), *i7094[1:], "--memory", "64K"]),
            ("System/360, keyed", s360, [str(folder / "user.core"), *s360[1:]]),
            ("PDP-10, mapped", pdp10, [*pdp10, "--memory", "255K"]),
        ]:
            print(f"{name}: {ratio(sys.argv[1], folder, plain, other):.2f}")


if __name__ == "__main__":
    main()
