"""Gives GDB the disassembly and registers of Retrace's machine, and keeps it up to date with the session.

What the server answers may quote a stranger's recording, so it is only ever printed or compared, never run.
"""

from __future__ import annotations

import math
import re
from decimal import Decimal

import gdb


class Retrace:
    """Asks the server, and follows what it has done behind GDB's back."""

    is_asking = False
    connection: int | None = None

    @classmethod
    def ask(cls, command: str) -> str:
        cls.is_asking = True
        try:
            return gdb.execute("monitor " + command, to_string=True)
        finally:
            cls.is_asking = False

    @classmethod
    def announce(cls, command: str) -> None:
        """Says which command is coming, which the server cannot always tell from GDB's packets."""
        if gdb.selected_inferior().pid:
            frame = gdb.selected_frame().level() if command == "finish" else ""
            cls.ask(f"script command {command} {frame}")

    @classmethod
    def check_print(cls) -> None:
        """Says so if GDB has taken the address of a text for the value that it spells."""
        if gdb.selected_inferior().pid:
            gdb.write(cls.ask("script printed"), gdb.STDERR)

    @classmethod
    def catch_up(cls, has_stopped: bool = False) -> None:
        if cls.is_asking or not gdb.selected_inferior().pid:
            return
        news = cls.ask("script news").split()
        if "names" in news:
            gdb.execute("with confirm off -- symbol-file target:/retrace.elf", to_string=True)
        if "names" in news or cls.connection != gdb.selected_inferior().connection_num:
            cls.connection = gdb.selected_inferior().connection_num
            RetraceConditions.load()
        if "error" in news:
            cls.check_print()
        if "no-lines" in news:
            # Otherwise `step` would run on in search of a line.
            gdb.execute("set step-mode on")
        if "no-xml" in news:
            print("This GDB has no XML support, so expressions cannot name the machine's registers.")
            print("Use `info registers`, and `monitor print`, `monitor set` or `monitor watch` with $REGISTER.")
        if news:
            gdb.execute("maintenance flush register-cache", to_string=True)
            gdb.execute("maintenance flush dcache", to_string=True)
        if "place" in news and not has_stopped:
            # A watchpoint forgets its old value when it is enabled.
            for point in gdb.breakpoints():
                if point.enabled and point.expression:
                    point.enabled = False
                    point.enabled = True


class RetraceRegisters(gdb.Command):
    """Show the machine's registers, or the one that is named."""

    def __init__(self) -> None:
        super().__init__("info registers", gdb.COMMAND_STATUS)

    def invoke(self, argument: str, from_tty: bool) -> None:
        for name in argument.replace("$", "").split() or [""]:
            gdb.write(Retrace.ask("info registers " + ("pc" if name == "ic" else name)))


class RetraceRun(gdb.Command):
    """Go back to the start of the run, and continue from there."""

    def __init__(self) -> None:
        super().__init__("run", gdb.COMMAND_RUNNING)

    def invoke(self, argument: str, from_tty: bool) -> None:
        self.dont_repeat()
        if argument:
            raise gdb.GdbError("The program's arguments go after `--` on the command line of `retrace gdb`.")
        if not gdb.selected_inferior().pid:
            raise gdb.GdbError("GDB is not attached to Retrace: `quit`, and give `retrace gdb` again.")
        Retrace.ask("goto start")
        Retrace.catch_up()
        gdb.execute("continue")


class RetraceStringsEqual(gdb.Function):
    """$_streq(A, B): whether two values are equal as texts. A number is taken as its digits."""

    def __init__(self) -> None:
        super().__init__("_streq")

    def invoke(self, *values: gdb.Value) -> bool:
        one, other = RetraceValue.texts(values)
        return one == other


class RetraceCompare(gdb.Function):
    """$_compare(A, B): -1, 0 or 1 as A is less than, equal to or greater than B.

    They are compared as numbers if both spell numbers and neither is in quotes, and otherwise as texts.
    A number and a text that spells none have no order, and give NaN.
    """

    NUMBER = re.compile(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,4})?\s*")

    def __init__(self) -> None:
        super().__init__("_compare")

    def invoke(self, *values: gdb.Value) -> float:
        one, other = RetraceValue.texts(values)
        is_quoted = any(it.type.code == gdb.TYPE_CODE_ARRAY or it.type.name == "char" for it in values)
        numbers = [self.number(text) for text in (one, other)]
        if is_quoted or numbers == [None, None]:
            return (one > other) - (one < other)
        if numbers[0] is not None and numbers[1] is not None:
            return int(numbers[0].compare(numbers[1]))
        for value, text, number in zip(values, (one, other), numbers):
            if number is None and value.type.name in RetraceValue.FORMATS:
                raise gdb.GdbError(f"{text!r} is not a decimal number. For its storage, use NAME.cells[INDEX].")
        return math.nan

    @classmethod
    def number(cls, text: str) -> Decimal | None:
        digits = {"FALSE": "0", "TRUE": "1"}.get(text, text)
        return Decimal(digits) if cls.NUMBER.fullmatch(digits) else None


class RetraceConditions:
    """Rewrites the comparisons in a condition that C would get wrong or refuse, to use $_compare."""

    STRING = r'"(?:[^"\\]|\\.)*"'
    OPERAND = rf"[A-Za-z_]\w*|[-+]?(?:0|[1-9]\d*|\d*\.\d+|\d+\.)(?:[eE][-+]?\d+)?|'(?:[^'\\]|\\.)'|{STRING}"
    # A whole term of the condition: a comparison, or a lone operand. Strings are matched only to be passed over.
    TERM = re.compile(
        rf"(?:^|(?<=&&)|(?<=\|\|)|(?<=\()(?<!\w\()(?<!\w \())(?P<lead>\s*)"
        rf"(?:(?P<left>{OPERAND})\s*(?P<operator>[=!<>]=|<|>)\s*(?P<right>{OPERAND})|(?P<not>!?)\s*(?P<lone>\w+))"
        rf"(?=\s*(?:$|&&|\|\||\)))|{STRING}"
    )
    # The variables that GDB cannot compare at all, and those that it cannot compare with something in quotes.
    texts: frozenset[str] = frozenset()
    numbers: frozenset[str] = frozenset()

    @classmethod
    def load(cls) -> None:
        cls.texts, cls.numbers = (frozenset(it.split()) for it in Retrace.ask("script variables").split("\n")[:2])
        for point in gdb.breakpoints():
            cls.rewrite(point)

    @classmethod
    def rewrite(cls, point: gdb.Breakpoint) -> None:
        if point.condition and (condition := cls.TERM.sub(cls.term, point.condition)) != point.condition:
            point.condition = condition

    @classmethod
    def term(cls, match: re.Match[str]) -> str:
        left, operator, right = match.group("left", "operator", "right")
        if match["lone"] in cls.texts:
            left, operator, right = match["lone"], "==" if match["not"] else "!=", "0"
        if not operator:
            return match[0]
        is_quoted = left[0] in "'\"" or right[0] in "'\""
        if any(name in cls.texts or (is_quoted and name in cls.numbers) for name in (left, right)):
            return f"{match['lead']}$_compare({left}, {right}) {operator} 0"
        return match[0]


class RetraceValue:
    """Prints a language's text without its address, a fraction briefly, and data in the machine's own formats."""

    FORMATS = ("(characters)", "(floating)", "(packed)", "(zoned)", "(integer)", "(bits)")
    TEXTS = range(0x40000000, 0x60000000)
    MOST_CELLS = 256

    def __init__(self, value: gdb.Value) -> None:
        self.value = value

    @classmethod
    def find(cls, value: gdb.Value) -> RetraceValue | None:
        kind = value.type
        is_pointer = kind.code == gdb.TYPE_CODE_PTR and kind.target().name == "char"
        is_text = is_pointer and (int(value) == 0 or int(value) in cls.TEXTS)
        return cls(value) if is_text or kind.name in (*cls.FORMATS, "real") else None

    @classmethod
    def texts(cls, values: tuple[gdb.Value, ...]) -> list[str]:
        """What two values spell. Beside a field of characters, blanks at the end do not count."""
        if len(values) != 2:
            raise gdb.GdbError("Give two values to compare.")
        is_padded = any(it.type.name == "(characters)" for it in values)
        return [cls(it).text().rstrip(" " if is_padded else "") for it in values]

    def text(self) -> str:
        kind = self.value.type
        if kind.name in self.FORMATS:
            cells = self.value["cells"]
            cells.fetch_lazy()
            numbers = [str(int(cells[index])) for index in range(cells.type.range()[1] + 1)]
            step = self.MOST_CELLS
            parts = (" ".join(numbers[start : start + step]) for start in range(0, len(numbers), step))
            return "".join(Retrace.ask(f"script show {kind.name.strip('()')} {it}")[:-1] for it in parts)
        if kind.name == "char":
            return chr(int(self.value) % 256)
        if kind.code == gdb.TYPE_CODE_FLT:
            return repr(float(self.value))
        if kind.code == gdb.TYPE_CODE_ENUM:
            names = {field.enumval: (field.name or "").strip('"') for field in kind.fields()}
            return names.get(int(self.value), str(int(self.value)))
        if kind.code == gdb.TYPE_CODE_INT:
            return str(int(self.value))
        return self.value.string(encoding="utf-8", errors="replace")

    def to_string(self) -> str | gdb.LazyString:
        if self.value.type.code == gdb.TYPE_CODE_PTR:
            return self.value.lazy_string(encoding="utf-8") if int(self.value) else "<not defined>"
        text, most = self.text(), self.MOST_CELLS
        if self.value.type.name == "(characters)":
            return f'"{text[:most]}"' + "..." * (len(text) > most)
        return "<not a number>" if text == "nan" else text


def retrace_add_disassembler() -> None:
    """Makes `x/i` and `disassemble` ask the server."""
    try:
        import gdb.disassembler
    except ImportError:
        print("This GDB is older than 13, so use `monitor disassemble` for the machine's instructions.")
        return

    class Disassembler(gdb.disassembler.Disassembler):
        def __call__(self, info: gdb.disassembler.DisassembleInfo) -> gdb.disassembler.DisassemblerResult:
            length, text = Retrace.ask(f"script instruction {info.address}").strip().split(" ", 1)
            return gdb.disassembler.DisassemblerResult(int(length), text)

    # The type stubs ask for a class, where GDB takes an instance.
    gdb.disassembler.register_disassembler(Disassembler("Retrace"))  # type: ignore[arg-type]


def retrace_add_hooks() -> None:
    """GDB runs the hooks of the movements for their reverses too, and for MI's."""
    hooks = {"hook-stop": "catch_up(has_stopped=True)", "hookpost-monitor": "catch_up()"}
    hooks["hookpost-print"] = "check_print()"
    for command in ("step", "next", "stepi", "nexti", "finish", "print"):
        hooks[f"hook-{command}"] = f"announce('{command}')"
    for hook, call in hooks.items():
        gdb.execute(f"define {hook}\npython Retrace.{call}\nend")


RetraceRegisters()
RetraceRun()
RetraceStringsEqual()
RetraceCompare()
gdb.events.breakpoint_created.connect(RetraceConditions.rewrite)
gdb.events.breakpoint_modified.connect(RetraceConditions.rewrite)
retrace_add_disassembler()
gdb.pretty_printers.append(RetraceValue.find)
retrace_add_hooks()
Retrace.catch_up()
