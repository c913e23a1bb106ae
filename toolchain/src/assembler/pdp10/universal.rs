//! SEARCH, and the universal files: the user's own, and those that are built in.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use retrace_core::pdp10::JSYS_FUNCTIONS;
use retrace_core::pdp10::word::truncate;
use retrace_core::{MachineKind, Word};
use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{Names, Operator, SIGNIFICANT};
use super::scan::Scan;
use super::{Assembler, linkage, passes};
use crate::assembler::Options;
use crate::assembler::cursor::{Cursor, Parsed, fault};
use crate::assembler::job::Job;
use crate::assembler::link::{self, Request};
use crate::debug::Source;

/// Universal files that are being read, each because the one before it searches it.
const DEPTH: usize = 8;

const CHARACTERS: &str = include_str!("universal/characters.mac");
const FIELDS: &str = include_str!("universal/fields.mac");
const NOTICE: &str = include_str!("universal/notice.mac");
const MACTEN: &str = include_str!("universal/macten.mac");
const UUOSYM: &str = include_str!("universal/uuosym.mac");
/// `NAME=VALUE`, in octal. There are too many to assemble for each program.
const UUOSYM_VALUES: &str = include_str!("universal/uuosym.txt");

/// Each name with its texts and its table of values. All that JOBDAT would define is permanent.
const BUILT_IN: [(&str, &[&str], &str); 6] = [
    ("JOBDAT", &[], ""),
    ("UUOSYM", &[CHARACTERS, NOTICE, UUOSYM], UUOSYM_VALUES),
    ("MACTEN", &[CHARACTERS, FIELDS, NOTICE, MACTEN], ""),
    ("C", &[CHARACTERS, FIELDS, NOTICE, MACTEN, UUOSYM], UUOSYM_VALUES),
    ("MACSYM", &[CHARACTERS, FIELDS, include_str!("universal/macsym.mac")], ""),
    ("MONSYM", &[include_str!("universal/monsym.mac")], ""),
];

/// What a universal file defines.
#[derive(Default)]
pub(super) struct Universal {
    pub operators: FxHashMap<String, Operator>,
    pub values: FxHashMap<String, Word>,
    pub externals: FxHashSet<String>,
}

/// The universal files of one program. Each is assembled once, however many modules and passes search it.
pub(super) struct Library<'s> {
    /// The files that the user named.
    sources: &'s [Source],
    known: RefCell<FxHashMap<String, Result<Rc<Universal>, String>>>,
    depth: Cell<usize>,
}

/// Whether a name is one that a macro makes or keeps count with, and no concern of the user's.
pub(super) fn is_created(name: &str) -> bool {
    name.starts_with("..")
}

/// Each call of TOPS-20 has a name with a percent sign and an older one without.
fn jsys_definitions() -> String {
    let define = |(name, number): &(&str, u32)| format!("OPDEF {name} [JSYS {number:o}]\nSYN {name},{name}%\n");
    JSYS_FUNCTIONS.iter().map(define).collect()
}

/// Adds each long name under its first six characters, unless it shares those with another.
fn with_short_names<T: Clone>(mut names: FxHashMap<String, T>) -> FxHashMap<String, T> {
    let mut short: FxHashMap<String, Option<T>> = FxHashMap::default();
    for (name, meaning) in names.iter().filter(|(name, _)| name.len() >= SIGNIFICANT && !is_created(name)) {
        short.entry(name[..SIGNIFICANT].to_owned()).and_modify(|it| *it = None).or_insert(Some(meaning.clone()));
    }
    names.extend(short.into_iter().filter_map(|(name, meaning)| Some((name, meaning?))));
    names
}

/// The module of a source that has `UNIVERSAL name`, behind the count of the lines before it.
fn module_named<'s>(source: &'s Source, name: &str) -> Option<(u32, &'s str)> {
    let significant = |name: &str| name[..name.len().min(SIGNIFICANT)].to_ascii_uppercase();
    let declares = |(operator, mut operands, _): linkage::Outermost<'_>| {
        significant(operator) == "UNIVER" && operands.name().is_some_and(|it| significant(it) == significant(name))
    };
    let (text, mut start) = (&source.text, 0);
    linkage::split(text).into_iter().chain([text.len()]).find_map(|end| {
        let (before, module) = text[..end].split_at(std::mem::replace(&mut start, end));
        linkage::outermost(module).any(declares).then(|| (before.matches('\n').count() as u32, module))
    })
}

impl<'s> Library<'s> {
    pub fn new(sources: &'s [Source]) -> Self {
        Self { sources, known: RefCell::default(), depth: Cell::new(0) }
    }

    fn get(&self, name: &str, file: &str, request: &Request<'_>) -> Result<Rc<Universal>, String> {
        if let Some(known) = self.known.borrow().get(name) {
            return known.clone();
        }
        if self.depth.get() == DEPTH {
            return Err(format!("universal files search one another more than {DEPTH} deep"));
        }
        self.known.borrow_mut().insert(name.to_owned(), Err(format!("the universal file {name} searches itself")));
        self.depth.set(self.depth.get() + 1);
        let found = self.find(name, file, request).map(Rc::new);
        self.depth.set(self.depth.get() - 1);
        self.known.borrow_mut().insert(name.to_owned(), found.clone());
        found
    }

    /// A module of the program comes first, then a file of the user's, and then what is built in.
    fn find(&self, name: &str, file: &str, request: &Request<'_>) -> Result<Universal, String> {
        let file = link::find(request.read, file, &[".mac"]);
        for source in [request.source].into_iter().chain(self.sources).chain(&file) {
            if let Some((lines_before, text)) = module_named(source, name) {
                return self.assemble(source, lines_before, text, request);
            }
        }
        let Some(&(_, texts, table)) = BUILT_IN.iter().find(|row| row.0 == name) else {
            let known = BUILT_IN.map(|row| row.0).join(", ");
            return match file {
                Some(source) => self.assemble(&source, 0, &source.text, request),
                None => Err(format!(
                    "there is no universal file {name}: put {name}.MAC beside the program or in a folder of \
                     --include, or name the file that has it after the program's. {known} are built in"
                )),
            };
        };
        let calls = if name == "MONSYM" { jsys_definitions() } else { String::new() };
        let source = Source { library: true, ..Source::new(name, texts.concat() + &calls) };
        let mut universal = self.assemble(&source, 0, &source.text, request)?;
        let rows = table.lines().filter(|line| !line.starts_with(';')).flat_map(str::split_whitespace);
        universal.values.extend(rows.filter_map(|row| {
            let (name, value) = row.split_once('=')?;
            Some((name.to_owned(), Word::from_str_radix(value, 8).ok()?))
        }));
        Ok(universal)
    }

    fn assemble(&self, source: &Source, lines_before: u32, text: &str, by: &Request<'_>) -> Result<Universal, String> {
        let mut request = *by;
        (request.source, request.text, request.lines_before) = (source, text, lines_before);
        request.options = Options { origin: Some(0), ..Options::default() };
        let mut job = Job::new(MachineKind::Pdp10, &request, "");
        let built_in = || Names { is_built_in: true, ..Names::default() };
        let users = || Names { borrowed: Some(RefCell::default()), ..Names::default() };
        let names = passes::run(&mut job, self, if source.library { built_in } else { users }).names;
        let assembly = job.finish().map_err(|errors| {
            let first = errors.0.first().map(|it| format!("on line {} of {}, {}", it.line, it.file, it.message));
            first.unwrap_or_default()
        })?;
        let Universal { mut operators, mut values, .. } = names.borrowed.unwrap_or_default().into_inner();
        operators.extend(names.operators);
        values.extend(assembly.symbols.into_iter().map(|symbol| (symbol.name, truncate(symbol.value))));
        Ok(Universal {
            operators: with_short_names(operators),
            values: with_short_names(values),
            externals: names.externals,
        })
    }
}

impl Assembler<'_, '_> {
    /// `SEARCH NAME,NAME(FILE)`. Of a file's specification only the name counts.
    pub(super) fn search(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        loop {
            cursor.next_mark();
            let (at, name) = (cursor.at(), cursor.required_name()?.to_ascii_uppercase());
            let mut file = name.as_str();
            if cursor.eat_mark(b'(') {
                file = linkage::file_name(cursor.balanced(b"\n"));
                cursor.expect(b')')?;
            }
            match self.library.get(&name, file, &self.job.request) {
                Ok(universal) => self.add_universal(universal),
                Err(message) => {
                    // Every other error may be the lack of one of its names.
                    self.job.abandon(self.line, message.clone());
                    return fault(at, message);
                }
            }
            if !cursor.eat_mark(b',') {
                return Ok(());
            }
        }
    }

    pub(super) fn add_universal(&mut self, universal: Rc<Universal>) {
        if self.names.universals.iter().any(|known| Rc::ptr_eq(known, &universal)) {
            return;
        }
        // Each module keeps counts of its own.
        for (name, &value) in universal.values.iter().filter(|(name, _)| is_created(name)) {
            self.names.assigned.entry(name.clone()).or_insert((value, self.line));
        }
        self.names.universals.push(universal);
    }
}
