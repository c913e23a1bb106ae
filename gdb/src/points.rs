//! GDB's breakpoints and watchpoints, and the session's points that stand for them during a movement.

use std::collections::BTreeSet;
use std::ops::Range;

use gdbstub::target::ext::breakpoints::WatchKind;
use retrace_core::Address;
use retrace_debugger::{Level, PointKind, Result, Scope, Session, Stop};

use crate::Server;
use crate::map::{self, Location};
use crate::memory::Region;
use crate::names::{Cell, Slot};

/// Of the bytes under a watchpoint, this many are compared after each instruction.
const MAX_COMPARED: Location = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Watch {
    pub location: Location,
    pub length: Location,
    pub kind: WatchKind,
}

/// What GDB has set.
#[derive(Default)]
pub(crate) struct Points {
    pub breaks: BTreeSet<Location>,
    pub watches: Vec<Watch>,
    /// Whether there is a breakpoint on [`map::UNWIND_HOOK`], which is not among the others.
    pub has_unwind_hook: bool,
}

/// Why a movement ended, in GDB's terms.
pub(crate) enum StopCause {
    /// It went as far as it was to.
    Arrived,
    /// A breakpoint of GDB's, in code of this level.
    Break(Level),
    Watch(Watch),
    /// Something that GDB did not ask for: an end of history, an interruption, or a point set through `monitor`.
    Other(Stop),
}

impl Server {
    /// Whether the session can watch so.
    pub(crate) fn can_watch(&self, watch: Watch) -> bool {
        match self.region(watch.location) {
            Region::Storage { .. } | Region::Variable(..) => true,
            // Texts never change, and GDB also sets its watchpoints again while it is being led through other frames.
            Region::Other => watch.location >= map::TEXTS,
        }
    }

    /// Makes a movement that these of GDB's breakpoints can stop, and these of its watchpoints.
    pub(crate) fn travel(
        &mut self,
        breaks: &BTreeSet<Location>,
        watches: &[Watch],
        movement: impl FnOnce(&mut Session) -> Result<Stop>,
    ) -> Result<StopCause> {
        let places: BTreeSet<_> = breaks.iter().filter_map(|&location| self.place(location)).collect();
        let mut points = Vec::new();
        // What the session cannot stop for here, such as a line of a document that has changed, is passed.
        for (level, place) in places {
            let id = self.in_scope(Scope::innermost(level), |it| it.add_point(PointKind::Break, &place, None));
            points.extend(id.map(|id| (id, StopCause::Break(level))));
        }
        for &watch in watches {
            points.extend(self.add_watch(watch).into_iter().map(|id| (id, StopCause::Watch(watch))));
        }
        let stop = movement(&mut self.session);
        points.iter().for_each(|&(id, _)| _ = self.session.delete_point(id));
        let stop = stop?;
        let fired = match &stop {
            Stop::Step => return Ok(StopCause::Arrived),
            Stop::Breakpoint(id) => Some(*id),
            Stop::Watchpoint(trigger) => Some(trigger.id),
            _ => None,
        };
        Ok(points.into_iter().find(|&(id, _)| Some(id) == fired).map_or(StopCause::Other(stop), |(_, cause)| cause))
    }

    /// A breakpoint as the session takes it, and the level at which it does.
    fn place(&self, location: Location) -> Option<(Level, String)> {
        if location < map::INTEGERS {
            let scale = map::scale(self.kind);
            return location.is_multiple_of(scale).then(|| (Level::Processor, format!("*{:#x}", location / scale)));
        }
        let (document, Slot { line, name }) = self.loaded_names.slot_at(location)?;
        Some((Level::Language, name.clone().unwrap_or_else(|| format!("{}:{line}", document.name))))
    }

    /// Returns the ids of the points that it takes.
    fn add_watch(&mut self, watch: Watch) -> Vec<u32> {
        let kind = match watch.kind {
            WatchKind::Write => PointKind::Watch,
            WatchKind::Read => PointKind::Read,
            WatchKind::ReadWrite => PointKind::Access,
        };
        let storage = match self.region(watch.location) {
            Region::Storage { .. } => vec![self.addresses(watch.location, watch.length)],
            Region::Variable(cell, height) if kind == PointKind::Watch => {
                let add = |session: &mut Session| session.add_point(kind, &cell.name, None);
                return self.scope_of(height).and_then(|scope| self.in_scope(scope, add).ok()).into_iter().collect();
            }
            Region::Variable(cell, height) => self.storage_of(&cell, height),
            Region::Other => Vec::new(),
        };
        storage.into_iter().filter_map(|cells| self.session.watch_storage(kind, cells).ok()).collect()
    }

    /// The storage that holds a variable now.
    fn storage_of(&mut self, cell: &Cell, height: Option<usize>) -> Vec<Range<Address>> {
        let variable = self.scope_of(height).and_then(|scope| self.session.moment().named(&cell.name, scope).ok());
        variable.map(|variable| variable.cells).unwrap_or_default()
    }

    /// Does something with names as another level or frame has them.
    pub(crate) fn in_scope<T>(&mut self, scope: Scope, work: impl FnOnce(&mut Session) -> Result<T>) -> Result<T> {
        let level = self.session.level();
        self.session.set_level(scope.level);
        let selected = if scope.frame == 0 { Ok(()) } else { self.session.select_frame(scope.frame) };
        let result = selected.and_then(|()| work(&mut self.session));
        self.session.set_level(level);
        result
    }

    /// The bytes that each watchpoint for changes is on.
    pub(crate) fn watched_bytes(&mut self) -> Vec<(Watch, Vec<u8>)> {
        let watches = self.points.watches.clone().into_iter().filter(|watch| watch.kind == WatchKind::Write);
        let read = |watch: Watch| {
            let mut bytes = vec![0; watch.length.min(MAX_COMPARED) as usize];
            self.read(watch.location, &mut bytes);
            (watch, bytes)
        };
        watches.map(read).collect()
    }

    /// A watchpoint whose bytes are no longer those that [`Self::watched_bytes`] gave.
    pub(crate) fn changed_since(&mut self, before: Vec<(Watch, Vec<u8>)>) -> Option<Watch> {
        self.watched_bytes().into_iter().zip(before).find(|(after, before)| after != before).map(|(after, _)| after.0)
    }

    /// The addresses of GDB's breakpoints that the language step here answers to, one for each line or name. `pc` is
    /// the step's own address.
    pub(crate) fn breaks_here(&mut self, pc: Location) -> Vec<Location> {
        let moment = self.session.moment();
        let Some(here) = moment.position(Level::Language).ok().flatten() else { return Vec::new() };
        let slots: Vec<_> =
            self.points.breaks.iter().filter_map(|&it| Some((it, self.loaded_names.slot_at(it)?))).collect();
        let has_names = slots.iter().any(|(_, (_, slot))| slot.name.is_some());
        let names = has_names.then(|| moment.step_names().ok()).flatten().unwrap_or_default();
        let starts_statement = !moment.is_within_statement();
        let function = |location| self.loaded_names.function_at(location).map(|function| function.start);
        let mut found = Vec::new();
        for (location, (document, slot)) in slots {
            let is_on_line = document.name == here.file && slot.line == here.line;
            let answers = |name: &String| names.iter().any(|known| known.eq_ignore_ascii_case(name));
            if slot.name.as_ref().map_or(is_on_line && starts_statement, answers) {
                // The best address has the right line and the right function. A step that was not foreseen has none.
                found.push((&slot.name, !is_on_line, function(location) != function(pc), location));
            }
        }
        found.sort_unstable();
        found.dedup_by_key(|(name, ..)| *name);
        found.into_iter().map(|(.., location)| location).collect()
    }
}
