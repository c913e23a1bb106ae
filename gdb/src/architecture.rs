//! The architecture that GDB is told it has, and where the machine's registers go in it.

use std::fmt::Write;

use retrace_core::Register;

/// The architecture that GDB is told it is debugging.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Architecture {
    /// A big-endian i386 with the machine's registers added. Any GDB that knows the x86 takes it, for any machine.
    #[default]
    I386,
    /// `s390:31-bit`, whose instructions gdb-multiarch can disassemble by itself.
    S390,
}

/// What a register of the architecture holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Pc,
    Stack,
    /// The value that a routine has returned, shifted right by so many bits.
    Result(u32),
    /// One of the machine's registers, by its place in their list.
    Real(usize),
    Unused,
}

/// A register as GDB is told of it.
pub(crate) struct RegisterSlot {
    feature: &'static str,
    name: String,
    pub bytes: usize,
    kind: &'static str,
    pub role: Role,
}

impl RegisterSlot {
    /// Whether GDB knows of it only from the target description, which is XML.
    pub fn is_extra(&self) -> bool {
        self.feature == MACHINE_FEATURE
    }
}

const MACHINE_FEATURE: &str = "org.retrace.machine";

/// The machines call their program counters this, which would hide GDB's own `$pc`.
pub(crate) const PROGRAM_COUNTER: &str = "pc";

impl Architecture {
    /// The DWARF numbers of the registers that hold the synthetic stack's pointer and the return address.
    pub(crate) fn unwinding_registers(self) -> (gimli::Register, gimli::Register) {
        let (stack, pc) = if self == Self::I386 { (4, 8) } else { (48, 65) };
        (gimli::Register(stack), gimli::Register(pc))
    }

    /// The registers, in the order in which they are sent.
    pub(crate) fn register_slots(self, real: &[Register]) -> Vec<RegisterSlot> {
        let mut register_slots = Vec::new();
        let mut add = |feature, names: &str, bytes, kind| {
            let slot =
                |name: &str| RegisterSlot { feature, name: name.to_owned(), bytes, kind, role: self.role(name, real) };
            register_slots.extend(names.split(' ').map(slot));
        };
        let numbered = |prefix: &str, count| (0..count).map(|it| format!("{prefix}{it}")).collect::<Vec<_>>().join(" ");
        if self == Self::I386 {
            const CORE: &str = "org.gnu.gdb.i386.core";
            add(CORE, "eax ecx edx ebx esp ebp esi edi", 4, "int32");
            add(CORE, "eip", 4, "code_ptr");
            add(CORE, "eflags cs ss ds es fs gs", 4, "int32");
            add(CORE, &numbered("st", 8), 10, "i387_ext");
            add(CORE, "fctrl fstat ftag fiseg fioff foseg fooff fop", 4, "int32");
        } else {
            add("org.gnu.gdb.s390.core", &format!("pswm pswa {}", numbered("r", 16)), 4, "uint32");
            add("org.gnu.gdb.s390.acr", &numbered("acr", 16), 4, "uint32");
            add("org.gnu.gdb.s390.fpr", "fpc", 4, "uint32");
            add("org.gnu.gdb.s390.fpr", &numbered("f", 16), 8, "uint64");
        }
        for (index, register) in real.iter().enumerate() {
            if !register_slots.iter().any(|slot| slot.role == Role::Real(index)) {
                let name = if register.name == PROGRAM_COUNTER { "ic" } else { register.name }.to_owned();
                let (bytes, kind) = if register.bits == 32 { (4, "int32") } else { (8, "uint64") };
                register_slots.push(RegisterSlot {
                    feature: MACHINE_FEATURE,
                    name,
                    bytes,
                    kind,
                    role: Role::Real(index),
                });
            }
        }
        register_slots
    }

    fn role(self, name: &str, real: &[Register]) -> Role {
        match name {
            "eip" | "pswa" => Role::Pc,
            "esp" | "acr0" => Role::Stack,
            "eax" => Role::Result(32),
            "edx" => Role::Result(0),
            _ => real.iter().position(|register| register.name == name).map_or(Role::Unused, Role::Real),
        }
    }

    /// The target description.
    pub(crate) fn describe(self, register_slots: &[RegisterSlot]) -> String {
        let architecture = if self == Self::I386 { "i386" } else { "s390:31-bit" };
        let mut xml =
            format!(r#"<target version="1.0"><architecture>{architecture}</architecture><osabi>none</osabi>"#);
        for group in register_slots.chunk_by(|one, next| one.feature == next.feature) {
            let _ = write!(xml, r#"<feature name="{}">"#, group[0].feature);
            for RegisterSlot { name, bytes, kind, .. } in group {
                let _ = write!(xml, r#"<reg name="{name}" bitsize="{}" type="{kind}"/>"#, 8 * bytes);
            }
            xml.push_str("</feature>");
        }
        xml + "</target>"
    }
}
