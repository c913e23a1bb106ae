//! The stops by which GDB is led to where the session has gone. The user sees only the last, or one at which a
//! breakpoint's condition holds.
//!
//! This relies only on what `step` means in every GDB: it goes on in the middle of a line, and stops at the first
//! address of another. Where a step of the session is not at such an address, the stop is forced with signal 0.

use retrace_debugger::{Direction, Level};

use super::stepping::Stage;
use super::until::Until;
use super::{BREAK, Reason, UNEXPECTED};
use crate::Server;
use crate::map::{self, Location, SLOT};
use crate::names::DETOUR;
use crate::stack::Stack;

impl Server {
    /// Shows each breakpoint and watchpoint that there is to stop for.
    pub(super) fn show_hits(&mut self, stack: Stack, watch: Option<Reason>) {
        let mut breaks = self.language_breaks(&stack);
        let queued = &mut self.progress.stepping.queued;
        if watch.is_some() || breaks.is_empty() {
            breaks.retain(|&location| location != stack.pc());
            queued.push_back((stack.clone(), watch.or(Some(BREAK))));
        }
        queued.extend(breaks.into_iter().map(|location| (stack.clone().at(location), Some(BREAK))));
    }

    /// Ends a `step` or `next`. GDB stops at the start of a line, if it has just been on another and has made no call.
    pub(super) fn land(&mut self, direction: Direction, awaited: Option<Stack>, stack: Stack, watch: Option<Reason>) {
        let breaks = self.language_breaks(&stack).into_iter().filter(|&location| location != stack.pc());
        let away = self.stack.clone().away();
        // GDB names the frame at a stop if it was in another just before.
        let detour = self.detour(stack.pc()).filter(|_| self.is_same_call(&self.stack, &stack));
        let is_certain = direction == Direction::Forward || self.starts_line(&stack);
        let stepping = &mut self.progress.stepping;
        stepping.queued.extend(awaited.map(|awaited| (awaited, None)));
        for location in breaks {
            stepping.queued.extend([(away.clone(), None), (stack.clone().at(location), watch)]);
        }
        stepping.queued.push_back((away, None));
        stepping.queued.extend(detour.map(|detour| (stack.clone().at(detour + 1), None)));
        let reason = watch.or((!stack.is_known).then_some(UNEXPECTED));
        stepping.queued.push_back((stack, reason));
        stepping.stage = if is_certain { Stage::Fresh } else { Stage::Landed };
    }

    /// Ends a `reverse-nexti`, which may be only the start of a `reverse-next` from `depth`. GDB can be led nowhere
    /// first, since the first stop outside a call ends the former.
    pub(super) fn land_after_instruction(
        &mut self,
        depth: i64,
        awaited: Option<Stack>,
        stack: Stack,
        watch: Option<Reason>,
    ) {
        let level = self.line_level();
        let is_step = Until::Next(depth).is_met(self.session.moment(), level);
        let is_certain = self.starts_line(&stack) && !self.is_same_line(&self.stack, &stack);
        let stack = match is_step {
            true => stack,
            // The first byte of a library routine has no line, and any GDB would stop there.
            false if self.entry(&stack) == Some(stack.pc()) && !self.code.is_own(stack.pc()) => {
                let pc = stack.pc() + 1;
                stack.at(pc)
            }
            false if level != Level::Language => stack,
            false => {
                let stack = stack.returned_to(self.stack.height());
                let pc = stack.pc() | 1;
                stack.at(pc)
            }
        };
        let stepping = &mut self.progress.stepping;
        stepping.queued.extend(awaited.map(|awaited| (awaited, None)));
        stepping.queued.push_back((stack, watch));
        stepping.next_depth = (!is_step).then_some(depth);
        stepping.stage = if is_step && !is_certain { Stage::Landed } else { Stage::Fresh };
    }

    /// Whether the code before a step is from another line. If not, a GDB that is going backward may go on.
    fn starts_line(&self, stack: &Stack) -> bool {
        let pc = stack.pc();
        pc >= map::SYNTHETIC || self.code.is_separated(pc) || self.code.line(pc) != self.code.line(pc.saturating_sub(1))
    }

    /// Whether GDB may take two places that are an instruction apart to be on one line.
    fn is_same_line(&self, one: &Stack, other: &Stack) -> bool {
        one.pc() >= map::SYNTHETIC || self.code.line(one.pc()) == self.code.line(other.pc())
    }

    /// Ends a `finish` in the user's language.
    pub(super) fn finish(&mut self, direction: Direction, awaited: Stack, stack: Stack, watch: Option<Reason>) {
        if direction == Direction::Backward {
            self.progress.stepping.queued.extend([(awaited, None), (stack, watch)]);
        } else if watch.is_none() && self.is_same_call(&awaited, &stack) {
            // As in any program, GDB stops in the middle of the line that made the call.
            self.progress.stepping.queued.push_back((stack.at(awaited.pc()), None));
            self.progress.is_ahead = true;
        } else {
            if watch.is_some() || !self.language_breaks(&stack).is_empty() {
                self.show_hits(stack.clone(), watch);
            }
            self.progress.stepping.queued.push_back((stack, Some(UNEXPECTED)));
        }
    }

    fn language_breaks(&mut self, stack: &Stack) -> Vec<Location> {
        let is_step = stack.level == Level::Language && stack.pc().is_multiple_of(SLOT);
        if is_step { self.breaks_here(stack.pc()) } else { Vec::new() }
    }

    fn is_same_call(&self, one: &Stack, other: &Stack) -> bool {
        one.height() == other.height() && self.entry(one) == self.entry(other)
    }

    /// The start of another line of the routine that a place is in.
    fn detour(&self, pc: Location) -> Option<Location> {
        self.loaded_names.function_at(pc).map(|function| function.address(DETOUR)).or_else(|| self.code.other_line(pc))
    }
}
