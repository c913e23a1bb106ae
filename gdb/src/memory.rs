//! Reading and writing what GDB takes for memory and registers. A write starts a branch of history.

use std::collections::HashMap;
use std::ops::Range;

use retrace_core::{Address, Event, Word};
use retrace_debugger::{Level, Scope};

use crate::Server;
use crate::architecture::{PROGRAM_COUNTER, Role};
use crate::map::{self, CELL, FRAME, Location};
use crate::names::{BOOLEANS, Cell, Kind};
use crate::stack::{CALLING, Stack};

/// What the cell of a number holds when its variable does not.
pub(crate) const UNDEFINED: i64 = i64::MIN;
pub(crate) const NOT_A_NUMBER: i64 = i64::MIN + 1;
pub(crate) const EMPTY: i64 = i64::MIN + 2;

/// Every text that GDB has been shown. Each keeps its address, so a pointer changes exactly when its text does.
#[derive(Default)]
pub(crate) struct Texts {
    bytes: Vec<u8>,
    places: HashMap<String, Location>,
}

impl Texts {
    /// More would be a burden on the host. Starting again only garbles the old values that GDB remembers.
    const MAX_BYTES: usize = 128 << 20;

    fn place(&mut self, text: &str) -> Location {
        if let Some(&place) = self.places.get(text) {
            return place;
        }
        if self.bytes.len() > Self::MAX_BYTES {
            *self = Self::default();
        }
        let place = map::TEXTS + self.bytes.len() as Location;
        self.bytes.extend(text.replace('\0', "␀").bytes().chain([0]));
        self.places.insert(text.to_owned(), place);
        place
    }

    fn text(&self, place: Location) -> Option<&str> {
        self.places.iter().find(|&(_, &known)| known == place).map(|(text, _)| text.as_str())
    }
}

/// What an address belongs to.
pub(crate) enum Region {
    /// Storage, as bits or as integers.
    Storage { is_integer: bool },
    /// A variable, and the height of its frame if it has one.
    Variable(Cell, Option<usize>),
    /// Something of the server's own making.
    Other,
}

impl Server {
    pub(crate) fn region(&self, location: Location) -> Region {
        let variable =
            |cell: Option<&Cell>, height| cell.map_or(Region::Other, |it| Region::Variable(it.clone(), height));
        match location {
            ..map::INTEGERS => Region::Storage { is_integer: false },
            map::INTEGERS..map::SYNTHETIC if map::scale(self.kind) > 1 => Region::Storage { is_integer: true },
            map::GLOBALS..map::TEXTS => {
                variable(self.loaded_names.globals.get(((location - map::GLOBALS) / CELL) as usize), None)
            }
            map::STACK..map::STACK_TOP => {
                let height = Stack::height_of(location);
                let index = ((location % FRAME / CELL) as usize).checked_sub(1);
                variable(index.and_then(|index| self.cells(height).get(index)), Some(height))
            }
            _ => Region::Other,
        }
    }

    fn cells(&self, height: usize) -> &[Cell] {
        match self.stack.frames.get(height).map(|frame| frame.pc) {
            Some(pc) if pc >= map::SYNTHETIC => {
                self.loaded_names.function_at(pc).map_or(&[], |function| &function.cells)
            }
            // A caller's address may be just past the end of its routine.
            Some(pc) => self.code.cells(pc.saturating_sub(Location::from(height < self.stack.height()))),
            None => &[],
        }
    }

    /// The storage addresses of some bytes in either view of storage.
    pub(crate) fn addresses(&self, location: Location, length: Location) -> Range<Address> {
        let (start, scale) = (location % map::INTEGERS, map::scale(self.kind));
        start / scale..start.saturating_add(length).div_ceil(scale)
    }

    /// Where a variable's name is to be looked up.
    pub(crate) fn scope_of(&self, height: Option<usize>) -> Option<Scope> {
        let Some(height) = height else { return Some(Scope::innermost(Level::Language)) };
        Some(Scope { level: self.stack.level, frame: self.stack.frames.get(height)?.number? })
    }

    /// Reads as [`Self::read`] does, but lets a condition that GDB is testing take a text for a number.
    pub(crate) fn read_for_gdb(&mut self, start: Location, buffer: &mut [u8]) -> usize {
        let Some(conditions) = &mut self.progress.conditions else { return self.read(start, buffer) };
        if conditions.read(start, buffer) {
            return buffer.len();
        }
        let count = self.read(start, buffer);
        if let Region::Variable(cell, height) = self.region(start)
            && (cell.kind, count, start % CELL) == (Kind::Text, size_of::<Location>(), 0)
        {
            match (self.value(&cell, height), &mut self.progress.conditions) {
                (Some(text), Some(conditions)) => {
                    let pointer = conditions.pointer(start, &cell.name, &text, self.texts.place(&text));
                    buffer[..count].copy_from_slice(&pointer.to_be_bytes());
                }
                (None, Some(conditions)) => conditions.undefined(),
                (_, None) => {}
            }
        }
        count
    }

    /// Fills as much of a buffer as there is memory for, and says how much that is.
    pub(crate) fn read(&mut self, start: Location, buffer: &mut [u8]) -> usize {
        // GDB looks at the byte where it stands for x86 instructions. Within a real instruction it might find one.
        if buffer.len() == 1 && start % 2 == 1 && self.stack.frames.iter().rev().take(2).any(|it| it.pc == start) {
            buffer.fill(0);
            return 1;
        }
        let mut done = 0;
        while done < buffer.len() {
            let Some(location) = start.checked_add(done as Location) else { break };
            let Some(cell) = self.cell(location - location % CELL) else { break };
            let bytes = &cell[(location % CELL) as usize..];
            let count = bytes.len().min(buffer.len() - done);
            buffer[done..][..count].copy_from_slice(&bytes[..count]);
            done += count;
        }
        done
    }

    /// The eight bytes at a multiple of eight.
    fn cell(&mut self, location: Location) -> Option<[u8; CELL as usize]> {
        let pointer = |location: Location| (u64::from(location) << 32).to_be_bytes();
        match self.region(location) {
            Region::Storage { is_integer } => {
                let (address, moment) = (self.addresses(location, 0).start, self.session.moment());
                match map::scale(self.kind) {
                    1 => moment.machine().storage().bytes().get(address as usize..)?.first_chunk().copied(),
                    _ if is_integer => Some(self.kind.integer(moment.word(address)?).to_be_bytes()),
                    _ => Some(moment.word(address)?.to_be_bytes()),
                }
            }
            Region::Variable(cell, height) => Some(match (cell.kind, self.value(&cell, height)) {
                (Kind::Number | Kind::Boolean, Some(value)) if value.is_empty() => EMPTY.to_be_bytes(),
                (Kind::Number, Some(value)) => value.trim().parse().unwrap_or(NOT_A_NUMBER).to_be_bytes(),
                (Kind::Boolean, Some(value)) => {
                    BOOLEANS.iter().position(|&it| it == value).map_or(NOT_A_NUMBER, |it| it as i64).to_be_bytes()
                }
                (Kind::Real, value) => value.and_then(|it| it.trim().parse().ok()).unwrap_or(f64::NAN).to_be_bytes(),
                (Kind::Number | Kind::Boolean, None) if height.is_none() || self.stack.level == Level::Language => {
                    UNDEFINED.to_be_bytes()
                }
                (Kind::Text, Some(value)) => pointer(self.texts.place(&value)),
                (_, None) => pointer(0),
            }),
            Region::Other => match location {
                map::SYNTHETIC..map::GLOBALS => Some(pointer(0)),
                map::TEXTS..map::STACK => {
                    let text = self.texts.bytes.get((location - map::TEXTS) as usize..)?;
                    Some(std::array::from_fn(|index| text.get(index).copied().unwrap_or(0)))
                }
                map::STACK..map::STACK_TOP if location.is_multiple_of(FRAME) => {
                    let caller = Stack::height_of(location).checked_sub(1).and_then(|it| self.stack.frames.get(it));
                    Some(pointer(caller.map_or(map::BOTTOM + CALLING, |caller| caller.pc)))
                }
                map::STACK..map::STACK_TOP => Some(pointer(0)),
                _ => None,
            },
        }
    }

    fn value(&mut self, cell: &Cell, height: Option<usize>) -> Option<String> {
        let (scope, moment) = (self.scope_of(height)?, self.session.moment());
        let variables = match height {
            None => return Some(moment.named(&cell.name, scope).ok()?.value),
            Some(height) if cell.is_argument => &self.stack.frames[height].arguments[..],
            Some(_) => self.variables.entry(scope.frame).or_insert_with(|| moment.variables(scope).unwrap_or_default()),
        };
        variables.iter().find(|variable| variable.name == cell.name).map(|variable| variable.value.clone())
    }

    /// Changes storage or a variable, if that is what is there.
    pub(crate) fn write(&mut self, location: Location, bytes: &[u8]) -> Option<()> {
        match self.region(location) {
            _ if bytes.is_empty() => return Some(()),
            Region::Storage { is_integer } => self.write_storage(location, bytes, is_integer)?,
            Region::Variable(cell, height) if location.is_multiple_of(CELL) && !cell.is_argument => {
                let value = match cell.kind {
                    Kind::Number => i64::from_be_bytes(bytes.try_into().ok()?).to_string(),
                    Kind::Real => format!("{:?}", f64::from_be_bytes(bytes.try_into().ok()?)),
                    Kind::Boolean => BOOLEANS[usize::from(joined(bytes) != 0)].to_owned(),
                    Kind::Text => self.texts.text(Location::from_be_bytes(bytes.try_into().ok()?))?.to_owned(),
                };
                // A language takes a name for that of its innermost frame.
                let scope = self.scope_of(height).filter(|scope| scope.level != Level::Language || scope.frame == 0)?;
                self.in_scope(scope, |session| session.assign(&cell.name, &value)).ok()?;
            }
            _ => return None,
        }
        self.changed();
        Some(())
    }

    fn write_storage(&mut self, location: Location, bytes: &[u8], is_integer: bool) -> Option<()> {
        let width = map::scale(self.kind) * self.kind.word_size();
        let (start, end) = (location - location % width, (location + bytes.len() as Location).next_multiple_of(width));
        let mut all = vec![0; (end - start) as usize];
        (self.read(start, &mut all) == all.len()).then_some(())?;
        all[(location - start) as usize..][..bytes.len()].copy_from_slice(bytes);
        let addresses = self.addresses(start, end - start);
        let words = format!("*{} was written by GDB", self.kind.format_address(addresses.start));
        let stores = addresses.step_by(self.kind.word_size() as usize).zip(all.chunks(width as usize));
        let (kind, moment) = (self.kind, self.session.moment());
        let word = |bytes| if is_integer { kind.word(joined(bytes) as i64) } else { joined(bytes) };
        let store = |(address, bytes)| Some(Event::Store(moment.address_to_change(address).ok()?, word(bytes)));
        let events: Vec<_> = stores.map(store).collect::<Option<_>>()?;
        self.session.alter(&events, &words).ok()
    }

    pub(crate) fn registers(&mut self) -> Vec<u8> {
        let machine = self.session.moment().machine();
        let result = self.code.result.map_or(0, |index| self.kind.integer(machine.register(index)));
        let mut bytes = Vec::new();
        for slot in self.register_slots.iter().filter(|slot| self.has_xml || !slot.is_extra()) {
            let value = match slot.role {
                Role::Pc => self.stack.pc().into(),
                Role::Stack => self.stack.stack_pointer().into(),
                Role::Result(shift) => result as u64 >> shift,
                Role::Real(index) => machine.register(index),
                Role::Unused => 0,
            };
            bytes.extend(&u128::from(value).to_be_bytes()[16 - slot.bytes..]);
        }
        bytes
    }

    /// Changes the registers that differ, if all of those are real.
    pub(crate) fn write_registers(&mut self, mut new: &[u8]) -> Option<()> {
        let old = self.registers();
        let (mut old, real) = (&old[..], self.session.moment().machine().registers());
        let (mut events, mut words) = (Vec::new(), Vec::new());
        for slot in self.register_slots.iter().filter(|slot| self.has_xml || !slot.is_extra()) {
            let (old, new) = (old.split_off(..slot.bytes)?, new.split_off(..slot.bytes)?);
            let (index, value) = match slot.role {
                _ if old == new => continue,
                Role::Real(index) => (index, joined(new)),
                Role::Pc if joined(new) < map::INTEGERS.into() => {
                    let index = real.iter().position(|register| register.name == PROGRAM_COUNTER)?;
                    (index, joined(new) / u64::from(map::scale(self.kind)))
                }
                _ => return None,
            };
            // GDB gives a negative number as 64 bits, which is not how every machine holds it.
            let is_negative = (value as i64) < 0 && real[index].bits == self.kind.word_bits();
            events.push(Event::SetRegister(index, if is_negative { self.kind.word(value as i64) } else { value }));
            words.push(format!("${} = {}", real[index].name, value as i64));
        }
        if !events.is_empty() {
            self.session.alter(&events, &words.join(", ")).ok()?;
            self.changed();
        }
        Some(())
    }
}

/// The number that some big-endian bytes are.
pub(crate) fn joined(bytes: &[u8]) -> Word {
    bytes.iter().fold(0, |number, &byte| number << 8 | Word::from(byte))
}
