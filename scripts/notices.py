"""Prints the licence notices of the crates and fonts in the `retrace` binary.

Arguments go to `cargo tree`, to choose the features and the target.
"""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

NOTICE = re.compile(r"licen[cs]e|copying|copyright|notice|^[ou]fl\b", re.IGNORECASE)
RULE = "=" * 80


def cargo(*arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments, "--locked"], encoding="utf-8")


def dependencies(options: list[str]) -> list[dict[str, Any]]:
    """The packages from outside the workspace that go into the binary."""
    tree = cargo("tree", "--edges=normal", "--prefix=none", *options)
    used = {tuple(line.split()[:2]) for line in tree.splitlines()}
    metadata = json.loads(cargo("metadata", "--format-version=1", "--all-features"))
    outside = [it for it in metadata["packages"] if it["source"]]
    return [it for it in outside if (it["name"], "v" + it["version"]) in used]


def notices(package: dict[str, Any]) -> list[str]:
    """The texts of a package's licence files, and of those beside its fonts."""
    root = Path(package["manifest_path"]).parent
    files = {
        path
        for path in root.rglob("*")
        if NOTICE.search(path.name) or NOTICE.search(path.parent.name)
    }
    for font in root.rglob("*.[ot]tf"):
        files.update(font.parent.glob("*.txt"))
    texts = (path for path in sorted(files) if path.is_file() and path.suffix != ".rs")
    return [path.read_text("utf-8", "replace").strip() for path in texts]


def standard_text(package: dict[str, Any], known: list[str]) -> str:
    """The terms of a package that names its licence and ships no copy of it."""
    for name, start, end in [
        ("Apache-2.0", "Apache License\n", "END OF TERMS AND CONDITIONS"),
        ("MIT", "Permission is hereby granted", "DEALINGS IN THE\nSOFTWARE."),
    ]:
        if name in (package["license"] or ""):
            for text in known:
                if found := re.search(f"{start}.*?{end}", text, re.DOTALL):
                    return found[0]
    sys.exit(f"{package['name']} has no text for its licence, {package['license']}")


def main() -> None:
    packages = [(it, notices(it)) for it in dependencies(sys.argv[1:])]
    known = [text for _, texts in packages for text in texts]
    users: dict[str, list[str]] = {}
    for package, texts in packages:
        root = Path(package["manifest_path"]).parent
        if not any(NOTICE.search(path.name) for path in root.iterdir()):
            texts.append(standard_text(package, known))
        credit = f"{package['name']} {package['version']} ({package['license']})"
        if package["authors"]:
            credit += " by " + ", ".join(package["authors"])
        for text in dict.fromkeys(texts):
            users.setdefault(text, []).append(credit)
    parts = ["Retrace is built with these crates, and the fonts that they hold.\n"]
    for text, names in users.items():
        parts += [RULE, *names, RULE, "", text, ""]
    if any(package["name"] == "egui" for package, _ in packages):
        fonts = Path(__file__).parent.parent / "gui/fonts/OFL.txt"
        parts += [RULE, "The window's own fonts", RULE, "", fonts.read_text("utf-8")]
    sys.stdout.buffer.write("\n".join(parts).encode())


if __name__ == "__main__":
    main()
