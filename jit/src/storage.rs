//! How a trace reaches storage, the trap flags and the table, and how it checks its own instructions.

use std::mem::offset_of;
use std::ops::Range;

use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::types::{I8, I16, I32, I64, I64X2};
use cranelift_codegen::ir::{self, Block, InstBuilder, MemFlagsData, Type};

use crate::code::Frame;
use crate::value::{Number, Operand};
use crate::{Trace, Value};

/// Some addresses that are known to lie in storage.
#[derive(Clone, Copy)]
pub struct Place<'t> {
    address: Value<'t>,
    length: u32,
}

/// What a pointer of the frame leads to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Area {
    Storage,
    Marks,
    Flags,
    Table,
}

/// Instructions that are compared with storage together, before the first of them.
pub(crate) struct Segment {
    /// The block that makes the comparisons, the one after it, and the one for a difference.
    guard: Block,
    next: Block,
    declined: Block,
    /// Bytes that must be as they were: the area, the offset, the bits that matter, and their value.
    bytes: Vec<(Area, u64, u8, u8)>,
    /// The addresses that it has stored into.
    stored: Vec<Range<u64>>,
}

fn type_of(width: u32) -> Type {
    match width {
        1 => I8,
        2 => I16,
        4 => I32,
        8 => I64,
        _ => panic!("the host has no number of {width} bytes"),
    }
}

/// The widest number that fits in so many bytes.
fn widest(bytes: u32) -> u32 {
    1 << bytes.min(8).ilog2()
}

impl Trace {
    fn bytes_per_address(&self) -> u32 {
        if self.layout.has_bytes { 1 } else { 8 }
    }

    /// A pointer and an offset. The caller has made sure that what it reaches is within the area.
    fn pointer<'t>(&'t self, area: Area, start: Value<'t>, offset: u32) -> (Number, i32) {
        let base = match area {
            Area::Storage => Value { trace: self, number: Number::Computed(self.bytes, u64::MAX) },
            Area::Marks => self.field(offset_of!(Frame, marks)),
            Area::Flags => self.field(offset_of!(Frame, flags)),
            Area::Table => self.field(offset_of!(Frame, table)),
        };
        match start.known().and_then(|start| i32::try_from(start.checked_add(offset.into())?).ok()) {
            Some(offset) => (base.number, offset),
            None => ((base + start).number, offset as i32),
        }
    }

    fn read<'t>(&'t self, area: Area, start: Value<'t>, offset: u32, width: u32, is_big_endian: bool) -> Value<'t> {
        let (pointer, offset) = self.pointer(area, start, offset);
        self.compute(u64::MAX >> (64 - 8 * width), |cursor| {
            let pointer = pointer.emit(cursor);
            let loaded = cursor.ins().load(type_of(width), MemFlagsData::new().with_notrap(), pointer, offset);
            let loaded = if is_big_endian && width > 1 { cursor.ins().bswap(loaded) } else { loaded };
            if width < 8 { cursor.ins().uextend(I64, loaded) } else { loaded }
        })
    }

    fn write<'t>(&'t self, area: Area, start: Value<'t>, offset: u32, width: u32, value: Value<'t>) {
        assert!(std::ptr::eq(self, value.trace));
        let (pointer, offset) = self.pointer(area, start, offset);
        let swaps = area == Area::Storage && self.layout.has_bytes && width > 1;
        self.emit(|cursor| {
            let (pointer, kind) = (pointer.emit(cursor), type_of(width));
            let value = match value.number {
                Number::Constant(number) => cursor.ins().iconst(kind, (number & u64::MAX >> (64 - 8 * width)) as i64),
                Number::Computed(value, _) if width < 8 => cursor.ins().ireduce(kind, value),
                Number::Computed(value, _) => value,
            };
            let value = if swaps { cursor.ins().bswap(value) } else { value };
            cursor.ins().store(MemFlagsData::new().with_notrap(), value, pointer, offset);
        });
    }

    /// `length` addresses from one on. The instruction is declined if any is outside storage, or has one of the flags `trapped`.
    pub fn place<'t>(&'t self, address: Value<'t>, length: u32, trapped: u8) -> Place<'t> {
        assert!(std::ptr::eq(self, address.trace) && (1..=256).contains(&length));
        let limit = u64::from((self.layout.size + 1).saturating_sub(length));
        self.decline_if(!address.is_below(limit));
        let (mut flags, mut done) = (self.constant(0), 0);
        while trapped != 0 && done < length {
            flags = flags | self.read(Area::Flags, address, done, widest(length - done), false);
            done += widest(length - done);
        }
        self.decline_if(flags.has_any(u64::from_le_bytes([trapped; 8])));
        Place { address, length }
    }

    /// The unsigned number in `count` addresses of a place, from `offset` on: 1, 2, 4 or 8 bytes, or one word.
    pub fn load<'t>(&'t self, place: Place<'t>, offset: u32, count: u32) -> Value<'t> {
        let (start, scale) = (self.start_of(place, offset, count), self.bytes_per_address());
        self.read(Area::Storage, start, offset * scale, count * scale, self.layout.has_bytes)
    }

    /// The reverse of [`load`](Self::load). The caller [marks](Self::mark) the place.
    pub fn store<'t>(&'t self, place: Place<'t>, offset: u32, count: u32, value: impl Operand<'t>) {
        let (start, scale) = (self.start_of(place, offset, count), self.bytes_per_address());
        self.write(Area::Storage, start, offset * scale, count * scale, value.of(self));
        let state = &mut *self.state.borrow_mut();
        match (place.address.known(), &mut state.segment) {
            (Some(address), Some(segment)) => segment.stored.push(address..address.saturating_add(place.length.into())),
            _ => state.is_segment_over = true,
        }
    }

    fn start_of<'t>(&'t self, place: Place<'t>, offset: u32, count: u32) -> Value<'t> {
        assert!(
            std::ptr::eq(self, place.address.trace)
                && count <= 8
                && offset <= place.length
                && offset + count <= place.length
        );
        place.address << u64::from(self.bytes_per_address().ilog2())
    }

    /// Sets the marks of a place's words. Unless it `is_aligned`, it may reach into one word more than it fills.
    pub fn mark<'t>(&'t self, place: Place<'t>, is_aligned: bool) {
        assert!(std::ptr::eq(self, place.address.trace));
        let shift: u32 = if self.layout.has_bytes { 2 } else { 0 };
        let (first, words, mut done) = (place.address >> u64::from(shift), place.length.div_ceil(1 << shift), 0);
        while done < words {
            let width = widest(words - done).min(4);
            self.write(Area::Marks, first, done, width, self.constant(u64::from_le_bytes([1; 8])));
            done += width;
        }
        if !is_aligned {
            self.write(
                Area::Marks,
                (place.address + u64::from(place.length - 1)) >> u64::from(shift),
                0,
                1,
                self.constant(1),
            );
        }
    }

    /// An entry of the table. The instruction is declined if there is no such entry.
    pub fn look_up<'t>(&'t self, index: Value<'t>) -> Value<'t> {
        assert!(std::ptr::eq(self, index.trace));
        self.decline_if(!index.is_below(self.layout.table as u64));
        self.read(Area::Table, index << 2, 0, 4, false)
    }

    /// Begins an instruction that takes up these addresses. It comes before all else that the instruction does.
    pub fn begin(&self, addresses: Range<u32>) {
        let overlaps =
            |stored: &Range<u64>| stored.start < addresses.end.into() && u64::from(addresses.start) < stored.end;
        let is_over = {
            let state = self.state.borrow();
            state.is_segment_over || state.segment.as_ref().is_none_or(|segment| segment.stored.iter().any(overlaps))
        };
        if is_over {
            self.close_segment();
            let (declined, next) = (self.declined(), self.new_block());
            let state = &mut *self.state.borrow_mut();
            let guard = std::mem::replace(&mut state.block, next);
            state.segment = Some(Segment { guard, next, declined, bytes: Vec::new(), stored: Vec::new() });
            state.is_segment_over = false;
        }
    }

    fn expect(&self, area: Area, size: u64, start: u64, bytes: impl Iterator<Item = (u8, u8)>) {
        let segment = &mut self.state.borrow_mut().segment;
        let expected = &mut segment.as_mut().expect("an instruction has been begun").bytes;
        for (offset, (mask, byte)) in (start..).zip(bytes) {
            assert!(offset < size);
            expected.push((area, offset, mask, byte & mask));
        }
    }

    /// The instruction is run only if the bits `mask` of these bytes are still in storage at its address.
    pub fn expect_code(&self, address: u32, bytes: &[u8], mask: u64) {
        let scale = u64::from(self.bytes_per_address());
        let bytes = mask.to_le_bytes().into_iter().zip(bytes.iter().copied());
        self.expect(Area::Storage, u64::from(self.layout.size) * scale, u64::from(address) * scale, bytes);
    }

    /// It is run only if the bits `mask` of an address's flags are these.
    pub fn expect_flags(&self, address: u32, mask: u8, flags: u8) {
        self.expect(Area::Flags, self.layout.size.into(), address.into(), [(mask, flags)].into_iter());
    }

    /// It is run only if an entry of the table is this.
    pub fn expect_entry(&self, index: usize, entry: u32) {
        if !self.state.borrow().expected.contains(&index) {
            self.state.borrow_mut().expected.push(index);
            let bytes = entry.to_le_bytes().into_iter().map(|byte| (u8::MAX, byte));
            self.expect(Area::Table, 4 * self.layout.table as u64, 4 * index as u64, bytes);
        }
    }

    /// Makes the comparisons for the present segment, up to sixteen bytes at a time.
    pub(crate) fn close_segment(&self) {
        let Some(Segment { guard, next, declined, mut bytes, .. }) = self.state.borrow_mut().segment.take() else {
            return;
        };
        bytes.sort_unstable();
        self.fill(guard, || {
            let (mut difference, mut wide_differences, mut rest) = (self.constant(0), Vec::new(), &bytes[..]);
            while let Some(&(area, start, ..)) = rest.first() {
                let room = match area {
                    Area::Storage => u64::from(self.layout.size) * u64::from(self.bytes_per_address()),
                    Area::Table => 4 * self.layout.table as u64,
                    _ => self.layout.size.into(),
                } - start;
                let within =
                    |width: u32| rest.iter().take_while(|it| it.0 == area && it.1 < start + u64::from(width)).count();
                let is_wide = room >= 16 && (within(16) > within(8) || !wide_differences.is_empty());
                let count = within(if is_wide { 16 } else { widest(room.min(8) as u32) });
                let (mut mask, mut value) = (0, 0);
                for &(_, offset, bits, byte) in &rest[..count] {
                    mask |= u128::from(bits) << (8 * (offset - start));
                    value |= u128::from(byte) << (8 * (offset - start));
                }
                if is_wide {
                    wide_differences.push(self.wide_difference(area, start, mask, value));
                } else {
                    let width = ((rest[count - 1].1 - start + 1) as u32).next_power_of_two();
                    let found = self.read(area, self.constant(start), 0, width, false);
                    difference = difference | (found & mask as u64 ^ value as u64);
                }
                rest = &rest[count..];
            }
            let differs = !difference.is(0);
            self.emit(|cursor| {
                let wide = wide_differences.into_iter().reduce(|one, other| cursor.ins().bor(one, other));
                let differs = match wide.map(|wide| cursor.ins().vany_true(wide)) {
                    Some(wide) if differs.known() == Some(false) => wide,
                    Some(wide) => {
                        let narrow = differs.emit(cursor);
                        cursor.ins().bor(wide, narrow)
                    }
                    None => differs.emit(cursor),
                };
                cursor.ins().brif(differs, declined, &[], next, &[]);
            });
        });
    }

    /// Those of the bits `mask` in which sixteen bytes of an area differ from `value`.
    fn wide_difference(&self, area: Area, start: u64, mask: u128, value: u128) -> ir::Value {
        let (pointer, offset) = self.pointer(area, self.constant(start), 0);
        self.emit(|cursor| {
            let vector = |cursor: &mut FuncCursor<'_>, bits: u128| {
                let constant = cursor.func.dfg.constants.insert(bits.to_le_bytes()[..].into());
                cursor.ins().vconst(I64X2, constant)
            };
            let (pointer, value) = (pointer.emit(cursor), vector(cursor, value));
            let found = cursor.ins().load(I64X2, MemFlagsData::new().with_notrap(), pointer, offset);
            let difference = cursor.ins().bxor(value, found);
            if mask == u128::MAX {
                return difference;
            }
            let mask = vector(cursor, mask);
            cursor.ins().band(difference, mask)
        })
    }
}
