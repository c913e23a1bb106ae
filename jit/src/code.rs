//! The compiled traces of one machine: making them, finding them and running them.

use std::cell::Cell;
use std::mem::offset_of;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, Function, InstBuilder, MemFlagsData, Signature};
use cranelift_codegen::isa::{CallConv, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use rustc_hash::FxHashMap;

use crate::arena::Arena;
use crate::{Position, Trace};

/// The registers that traces can use.
pub const REGISTERS: usize = 24;

/// The entries of the table through which one trace finds the next.
pub(crate) const LINKS: usize = 1 << 16;
/// The most traces that are kept for one position. They differ where programs have taken turns at an address.
const MOST_VERSIONS: usize = 4;

/// The shape of a machine's storage.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// The number of addresses.
    pub size: u32,
    /// Whether an address names a byte, with big-endian words of four and a mark for each word. If not, it names eight
    /// little-endian bytes, and has a mark of its own.
    pub has_bytes: bool,
    /// The length of the machine's [table](Guest::table).
    pub table: usize,
}

/// All that compiled code can reach, beside the registers.
#[derive(Debug)]
pub struct Guest<'a> {
    /// Storage.
    pub bytes: &'a mut [u8],
    /// A byte for each word, which a store sets to one.
    pub marks: &'a mut [u8],
    /// A byte for each address, which says what is trapped there.
    pub flags: &'a [u8],
    /// Whatever the machine looks up as it runs, such as its pages. If it is too short, zeros take its place.
    pub table: &'a [u32],
}

/// A function that a trace can [call](Trace::call), for work that is too long to be written out in it.
pub type Routine = extern "C" fn(&mut Guest<'_>, u64, u64, u64) -> u64;

/// What compiled code is given a pointer to.
#[repr(C)]
pub(crate) struct Frame {
    pub registers: [u64; REGISTERS],
    pub position: Position,
    pub marks: usize,
    pub flags: usize,
    pub table: usize,
    pub guest: usize,
}

/// Takes a frame, storage, a budget, a position and a trace to call, and returns what is left of the budget.
type Entry = unsafe extern "C" fn(*mut Frame, *mut u8, u64, Position, usize) -> u64;

/// A trace takes the first four of those.
pub(crate) fn trace_signature() -> Signature {
    signature(CallConv::Tail, 4)
}

pub(crate) fn signature(call_conv: CallConv, count: usize) -> Signature {
    Signature { params: vec![AbiParam::new(I64); count], returns: vec![AbiParam::new(I64)], call_conv }
}

/// A position's place among the links. Its program counter is mixed with the number that this gives for its modes.
#[inline]
pub(crate) fn link_seed(modes: u32) -> u32 {
    modes.wrapping_mul(0x9E37_79B9) >> 16
}

/// One machine's compiled traces.
pub struct Code {
    isa: OwnedTargetIsa,
    context: cranelift_codegen::Context,
    arena: Arena,
    layout: Layout,
    frame: Frame,
    entry: usize,
    /// The function that only stores its position and returns.
    stop: usize,
    /// For each place, a trace that may start at one of its positions, or else `stop`. Each trace checks its own position.
    links: Box<[Cell<usize>]>,
    versions: FxHashMap<Position, Vec<usize>>,
    empty_table: Box<[u32]>,
}

impl Code {
    /// No traces yet, or `None` if this host cannot run any.
    pub fn new(layout: Layout) -> Option<Self> {
        // Other hosts would need their instruction caches flushed.
        cfg!(target_arch = "x86_64").then_some(())?;
        let mut flags = settings::builder();
        let verifies = if cfg!(test) { "true" } else { "false" };
        for (name, value) in
            [("preserve_frame_pointers", "true"), ("enable_verifier", verifies), ("unwind_info", "false")]
        {
            flags.set(name, value).ok()?;
        }
        let mut code = Self {
            isa: cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?,
            context: cranelift_codegen::Context::new(),
            arena: Arena::new()?,
            layout,
            frame: Frame { registers: [0; REGISTERS], position: 0, marks: 0, flags: 0, table: 0, guest: 0 },
            entry: 0,
            stop: 0,
            links: Box::default(),
            versions: FxHashMap::default(),
            empty_table: vec![0; layout.table].into(),
        };
        code.entry = code.compile(function(signature(code.isa.default_call_conv(), 5), |mut cursor, arguments| {
            let called = cursor.func.import_signature(trace_signature());
            let call = cursor.ins().call_indirect(called, arguments[4], &arguments[..4]);
            let left = cursor.func.dfg.first_result(call);
            cursor.ins().return_(&[left]);
        }))?;
        code.stop = code.compile(function(trace_signature(), |mut cursor, arguments| {
            cursor.ins().store(MemFlagsData::trusted(), arguments[3], arguments[0], offset_of!(Frame, position) as i32);
            cursor.ins().return_(&[arguments[2]]);
        }))?;
        code.links = vec![Cell::new(code.stop); LINKS].into();
        Some(code)
    }

    fn compile(&mut self, function: Function) -> Option<usize> {
        self.context.clear();
        self.context.func = function;
        let compiled = self.context.compile(&*self.isa, &mut ControlPlane::default()).ok()?;
        compiled.buffer.relocs().is_empty().then(|| self.arena.add(compiled.code_buffer()))?
    }

    #[inline]
    fn link(&self, position: Position) -> &Cell<usize> {
        let pc = position as u32 >> u32::from(self.layout.has_bytes);
        &self.links[(pc ^ link_seed((position >> 32) as u32)) as usize % LINKS]
    }

    /// Compiles the trace from a position that `build` describes, unless it has no instructions. Returns `None` if there is
    /// no more room, or the host has refused.
    pub fn add(&mut self, position: Position, build: impl FnOnce(&Trace, &Self)) -> Option<()> {
        let trace =
            Trace::new(self.layout, position, self.links.as_ptr().expose_provenance(), self.isa.default_call_conv());
        build(&trace, self);
        let Some(function) = trace.finish() else { return Some(()) };
        let address = self.compile(function)?;
        self.link(position).set(address);
        let versions = self.versions.entry(position).or_default();
        versions.insert(0, address);
        versions.truncate(MOST_VERSIONS);
        Some(())
    }

    /// Whether any trace starts at a position.
    pub fn has(&self, position: Position) -> bool {
        self.may_have(position) && self.versions.contains_key(&position)
    }

    /// The same, quickly, but sometimes wrongly true.
    #[inline]
    pub fn may_have(&self, position: Position) -> bool {
        self.link(position).get() != self.stop
    }

    /// The registers that traces read and write.
    #[inline]
    pub fn registers(&mut self) -> &mut [u64; REGISTERS] {
        &mut self.frame.registers
    }

    /// Runs traces from a position for as long as they lead to each other, but for at most `budget` steps. Returns the
    /// position that they have reached and the steps that they took.
    pub fn run(&mut self, mut position: Position, budget: u64, guest: &mut Guest<'_>) -> (Position, u64) {
        let mut left = budget;
        loop {
            let linked = self.link(position).get();
            let mut ran = self.call(linked, position, left, guest);
            // Another position may have taken the link, or the program that was here may have come back.
            for version in 0..MOST_VERSIONS {
                let other = (ran.1 == left).then(|| self.versions.get(&position)?.get(version)).flatten();
                let Some(&other) = other else { break };
                if other != linked {
                    ran = self.call(other, position, left, guest);
                    self.link(position).set(if ran.1 == left { linked } else { other });
                }
            }
            if ran.1 == left {
                return (position, budget - left);
            }
            (position, left) = ran;
            if !self.may_have(position) {
                return (position, budget - left);
            }
        }
    }

    #[allow(
        unsafe_code,
        reason = "only the host's own code runs a guest several times as fast as the interpreter does"
    )]
    fn call(&mut self, trace: usize, position: Position, budget: u64, guest: &mut Guest<'_>) -> (Position, u64) {
        let size = self.layout.size as usize;
        let (bytes, marks) = if self.layout.has_bytes { (size, size.div_ceil(4)) } else { (8 * size, size) };
        if guest.bytes.len() < bytes || guest.marks.len() < marks || guest.flags.len() < size || !self.arena.is_usable()
        {
            return (position, budget);
        }
        let table = if guest.table.len() < self.layout.table { &self.empty_table } else { guest.table };
        self.frame.marks = guest.marks.as_mut_ptr().expose_provenance();
        (self.frame.flags, self.frame.table) =
            (guest.flags.as_ptr().expose_provenance(), table.as_ptr().expose_provenance());
        let bytes = guest.bytes.as_mut_ptr();
        self.frame.guest = std::ptr::from_mut(guest).expose_provenance();
        // SAFETY: `entry`, `trace` and all the links are functions of these signatures in the arena, which is mapped. They
        // were compiled for this layout and these links, and so stay within the frame and the slices that were just measured.
        // A routine has `guest` to itself while it runs, and cannot keep or free what that borrows.
        let left = unsafe {
            let entry = std::mem::transmute::<*const u8, Entry>(std::ptr::with_exposed_provenance(self.entry));
            entry(&raw mut self.frame, bytes, budget, position, trace)
        };
        (self.frame.position, left)
    }
}

/// A function of one block.
fn function(signature: Signature, body: impl FnOnce(FuncCursor<'_>, &[cranelift_codegen::ir::Value])) -> Function {
    let mut function = Function::with_name_signature(Default::default(), signature);
    let block = function.dfg.make_block();
    let arguments =
        Vec::from_iter((0..function.signature.params.len()).map(|_| function.dfg.append_block_param(block, I64)));
    let mut cursor = FuncCursor::new(&mut function);
    cursor.insert_block(block);
    body(cursor, &arguments);
    function
}
