//! From syntax trees to [the IR](super::ir): names are resolved, constants folded and control flow made into jumps.
//!
//! An error is reported and lowering goes on with a stand-in, so that one compilation finds many.

mod command;
mod condition;
mod constant;
mod declaration;
mod expression;
mod fold;
mod globals;
mod routine;
mod scope;
mod shape;
mod switch;
mod tidy;
mod top_level;

use std::rc::Rc;

use retrace_core::{Address, MachineKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::errors::Errors;
use super::ir::{Data, Label, Routine, Symbol};
use super::syntax::Names;
use super::syntax::tree::File;
use crate::debug;
use constant::Manifest;
use globals::Globals;
use routine::Builder;
use scope::Scopes;

/// Everything that the sources define, whether it is used or not.
#[derive(Default)]
pub(super) struct Module {
    /// In the order written. Their symbols are not places in this list.
    pub routines: Vec<Routine>,
    /// Each at the place that its symbol gives.
    pub data: Vec<Data>,
    /// What assembler text may name.
    pub exports: Vec<(Rc<str>, Symbol)>,
    /// Statics that are assigned, or to which there may be a pointer.
    pub written: FxHashSet<Symbol>,
    /// The static that holds each routine whose name is assigned to.
    pub cells: FxHashMap<Symbol, Symbol>,
    /// The globals' cells and the gaps between them, in order; empty if no pointer can reach them.
    pub global_vector: Vec<Symbol>,
    /// The manifest constants of the top level.
    pub constants: Vec<debug::Symbol>,
    /// The static that is to be told how much stack can be taken without a check.
    pub stack_reserve: Option<Symbol>,
    /// How many labels have been used.
    pub labels: u32,
}

/// What the lowering must know of the machine.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub kind: MachineKind,
    /// The size of storage.
    pub memory: Address,
    /// See `Convention::scratch`.
    pub scratch: usize,
}

impl Target {
    pub fn storage_words(self) -> u32 {
        self.memory / self.kind.word_size()
    }
}

/// Whose names a file declares.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Realm {
    Program,
    Library,
}

struct Lowering<'a> {
    target: Target,
    names: &'a mut Names,
    errors: &'a mut Errors,
    module: Module,
    scopes: Scopes,
    manifests: Vec<Manifest<'a>>,
    /// For the first declaration of a manifest that has several, the places of the others.
    redeclarations: FxHashMap<usize, Vec<usize>>,
    /// How many manifests are declared before the text being lowered.
    manifests_before: usize,
    globals: Globals,
    /// How many routines have been given symbols.
    routines: u32,
    /// Labels whose value is taken.
    landings: FxHashSet<Label>,
    /// The routine being lowered.
    builder: Builder,
}

/// Lowers a compilation. The library's files come first.
pub(super) fn lower(files: &[(Realm, File)], target: Target, names: &mut Names, errors: &mut Errors) -> Module {
    let mut lowering = Lowering {
        target,
        names,
        errors,
        module: Module::default(),
        scopes: Scopes::default(),
        manifests: Vec::new(),
        redeclarations: FxHashMap::default(),
        manifests_before: 0,
        globals: Globals::default(),
        routines: 0,
        landings: FxHashSet::default(),
        builder: Builder::default(),
    };
    lowering.top_level(files);
    lowering.finish_globals();
    lowering.module
}
