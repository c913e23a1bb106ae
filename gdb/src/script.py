"""Gives GDB the disassembly and registers of Retrace's machine, and keeps it up to date with the session.

What the server answers may quote a stranger's recording, so it is only ever printed or compared, never run.
"""

from __future__ import annotations

import gdb


class Retrace:
    """Asks the server, and follows what it has done behind GDB's back."""

    is_asking = False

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
        """Says so if `print` has taken the address of a text for the number that it spells."""
        if gdb.selected_inferior().pid:
            gdb.write(cls.ask("script printed"), gdb.STDERR)

    @classmethod
    def catch_up(cls, has_stopped: bool = False) -> None:
        if cls.is_asking or not gdb.selected_inferior().pid:
            return
        news = cls.ask("script news").split()
        if "names" in news:
            gdb.execute("with confirm off -- symbol-file target:/retrace.elf", to_string=True)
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
    """$_streq(A, B): whether two strings are equal. A language's number is taken as its digits."""

    def __init__(self) -> None:
        super().__init__("_streq")

    def invoke(self, *values: gdb.Value) -> bool:
        one, other = (str(it).strip('"') if it.type.name == "number" else it.string() for it in values)
        return one == other


class RetraceValue:
    """Prints a language's text without its address, and data in the machine's own formats."""

    FORMATS = ("(characters)", "(floating)", "(packed)", "(zoned)")
    TEXTS = range(0x40000000, 0x60000000)
    MOST_CELLS = 256

    def __init__(self, value: gdb.Value) -> None:
        self.value = value

    @classmethod
    def find(cls, value: gdb.Value) -> RetraceValue | None:
        kind = value.type
        is_pointer = kind.code == gdb.TYPE_CODE_PTR and kind.target().name == "char"
        is_text = is_pointer and (int(value) == 0 or int(value) in cls.TEXTS)
        return cls(value) if is_text or kind.name in cls.FORMATS else None

    def to_string(self) -> str | gdb.LazyString:
        name = self.value.type.name or ""
        if name not in self.FORMATS:
            return self.value.lazy_string(encoding="utf-8") if int(self.value) else "<not defined>"
        count = self.value.type.strip_typedefs().range()[1] + 1
        cells = " ".join(str(int(self.value[index])) for index in range(min(count, self.MOST_CELLS)))
        shown = Retrace.ask(f"script show {name.strip('()')} {cells}")[:-1]
        return (f'"{shown}"' if name == "(characters)" else shown) + "..." * (count > self.MOST_CELLS)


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
retrace_add_disassembler()
gdb.pretty_printers.append(RetraceValue.find)
retrace_add_hooks()
Retrace.catch_up()
