//! Reading a watched local at the lines of its routine, without looking up frame rules or scopes each time.

use std::ops::Range;

use retrace_core::{Address, Machine, Word};
use retrace_toolchain::debug::Home;

use crate::index::FrameAddress;
use crate::symbols::Symbols;

/// What is known of the start of one line.
#[derive(Clone, Copy)]
pub(super) struct OwnLine {
    stack_register: usize,
    frame: FrameAddress,
    /// Where the local is, if it is in scope.
    home: Option<Home>,
}

impl OwnLine {
    /// The innermost frame's address.
    #[inline]
    pub fn frame(&self, machine: &dyn Machine) -> i64 {
        self.frame.at(machine.register(self.stack_register))
    }

    /// The local's value in the innermost frame, which is at an address.
    #[inline]
    pub fn value(&self, machine: &dyn Machine, frame: i64) -> Option<Word> {
        match self.home? {
            Home::Register(index) => Some(machine.register(index)),
            Home::Frame(offset) => machine.storage().word(frame.wrapping_add(offset.into()).try_into().ok()?),
        }
    }
}

/// The lines of a routine, by their addresses. One whose frame rule is unusual is left out.
#[derive(Default)]
pub(super) struct OwnLines {
    start: Address,
    lines: Vec<Option<OwnLine>>,
}

impl OwnLines {
    pub fn new(symbols: &Symbols, routine: Range<Address>, name: &str) -> Self {
        let (start, mut lines) = (routine.start, Vec::new());
        // The routine's bounds come from a recording, and are not to be trusted with the size of a table.
        for pc in symbols.steps_in(routine).take_while(|pc| pc - start <= Address::from(u16::MAX)) {
            let mut locals = symbols.routine(pc).into_iter().flat_map(|routine| &routine.locals);
            let home = locals.rfind(|it| it.name == name && (it.start..it.end).contains(&pc)).map(|it| it.home);
            let rule = symbols.frame_rule(pc).and_then(|rule| FrameAddress::of(&rule.frame));
            lines.resize((pc - start) as usize, None);
            lines.push(rule.map(|(stack_register, frame)| OwnLine { stack_register, frame, home }));
        }
        Self { start, lines }
    }

    #[inline]
    pub fn at(&self, pc: Address) -> Option<&OwnLine> {
        self.lines.get(pc.wrapping_sub(self.start) as usize)?.as_ref()
    }
}
