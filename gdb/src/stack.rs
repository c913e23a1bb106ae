//! The call stack that GDB is shown.

use std::sync::Arc;

use retrace_core::Ending;
use retrace_debugger::{Level, Result, Variable};

use crate::Server;
use crate::map::{self, FRAME, Location};

/// Where in its slot a language's frame stands while it is making a call.
pub(crate) const CALLING: Location = 4;
/// Deeper frames than fit below the stack's top are shown without their outermost callers.
const MAX_FRAMES: usize = ((map::STACK_TOP - map::STACK) / FRAME) as usize - 4;

/// One frame.
#[derive(Clone, Debug)]
pub(crate) struct StackFrame {
    pub pc: Location,
    /// Its number in the session, unless it is one of the server's own.
    pub number: Option<usize>,
    pub arguments: Arc<[Variable]>,
}

/// A stack. A frame's place in it, its *height*, counts from the outermost, and so lasts as long as the call does.
#[derive(Clone, Debug)]
pub(crate) struct Stack {
    pub level: Level,
    /// There is at least one.
    pub frames: Vec<StackFrame>,
    /// Whether GDB knows the innermost frame by its name, and so will stop at its line.
    pub is_known: bool,
}

impl Stack {
    pub fn unknown(level: Level) -> Self {
        Self { level, frames: Vec::new(), is_known: false }.calling(map::UNKNOWN)
    }

    pub fn height(&self) -> usize {
        self.frames.len() - 1
    }

    pub fn pc(&self) -> Location {
        self.frames[self.height()].pc
    }

    pub fn stack_pointer(&self) -> Location {
        map::STACK_TOP - self.frames.len() as Location * FRAME
    }

    /// The height of the frame that holds an address of the stack.
    pub fn height_of(location: Location) -> usize {
        ((map::STACK_TOP - 1 - location) / FRAME) as usize
    }

    /// The same frames, with the innermost somewhere else.
    pub fn at(mut self, pc: Location) -> Self {
        self.frames.last_mut().into_iter().for_each(|frame| frame.pc = pc);
        self
    }

    /// The stack after the innermost frame has called one of the server's own routines.
    pub fn calling(mut self, pc: Location) -> Self {
        self.frames.last_mut().into_iter().for_each(|frame| frame.pc += 1);
        self.frames.push(StackFrame { pc, number: None, arguments: Arc::default() });
        self
    }

    /// A place that GDB takes for neither a call nor the start of a line, so that it goes on stepping from there. The
    /// frames stay below it, or GDB would drop its watchpoints on their variables.
    pub fn away(self) -> Self {
        self.calling(map::PROBE_BODY).calling(map::PROBE_BODY + 1)
    }

    /// The stack after the calls above a height have returned.
    pub fn returned_to(mut self, height: usize) -> Self {
        self.frames.truncate(height + 1);
        self
    }
}

impl Server {
    /// The session's frames at a level, at the addresses that GDB knows.
    pub(crate) fn stack_at(&mut self, level: Level) -> Stack {
        // An interruption is for movements. GDB must still be told where that left it.
        let stack = self.try_stack_at(level).or_else(|_| {
            self.console.resume();
            self.try_stack_at(level)
        });
        stack.ok().filter(|stack| !stack.frames.is_empty()).unwrap_or_else(|| {
            let pc = map::locate(self.kind, self.session.moment().pc());
            if level == Level::Language { Stack::unknown(level) } else { Stack::unknown(level).at(pc) }
        })
    }

    fn try_stack_at(&mut self, level: Level) -> Result<Stack> {
        let frames = self.session.moment().frames(level)?;
        let (count, mut is_known) = (frames.len(), true);
        let frames = frames.into_iter().enumerate().take(MAX_FRAMES).rev().map(|(number, frame)| {
            let pc = match (frame.pc, number) {
                (Some(pc), 0) => map::locate(self.kind, pc),
                (Some(pc), _) => self.code.return_location(pc),
                (None, _) => {
                    let slot;
                    (slot, is_known) = self.loaded_names.locate(&frame, number + 1 == count);
                    slot + if number == 0 { 0 } else { CALLING }
                }
            };
            StackFrame { pc, number: Some(number), arguments: frame.arguments.into() }
        });
        Ok(Stack { level, frames: frames.collect(), is_known })
    }

    /// Shows GDB a stack from now on.
    pub(crate) fn show(&mut self, stack: Stack) {
        (self.stack, self.is_stale) = (stack, false);
        self.variables.clear();
    }

    /// Shows GDB where the session stands.
    pub(crate) fn show_session(&mut self) {
        let stack = self.current_stack();
        self.show(stack);
    }

    /// Where the session stands. In the middle of a language's step, that is the middle of its slot.
    pub(crate) fn current_stack(&mut self) -> Stack {
        let level = self.session.level();
        let stack = self.stack_at(level);
        // Showing a line of the library would make GDB look there for the line of a `break`.
        let is_over =
            self.session.moment().has_ended() && matches!(self.session.timeline().ending(), Some(Ending::Normal(_)));
        if level == Level::Processor && is_over && !self.code.is_own(stack.pc()) {
            return Stack::unknown(level).at(map::ENDED);
        }
        let pc = stack.pc() + Location::from(level == Level::Language && !self.session.moment().begins_step(level));
        stack.at(pc)
    }

    /// The start of the routine that GDB takes the innermost frame to be in.
    pub(crate) fn entry(&self, stack: &Stack) -> Option<Location> {
        match stack.pc() {
            pc if pc < map::SYNTHETIC => self.code.entry(pc),
            pc if pc < map::UNKNOWN => Some(map::PROBE),
            pc if pc < map::FUNCTIONS => Some(pc - pc % map::SLOT),
            pc => Some(self.loaded_names.function_at(pc).map_or(map::UNKNOWN, |function| function.start)),
        }
    }
}
