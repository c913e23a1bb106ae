//! Breakpoints and watchpoints.

use std::ops::Range;

use retrace_core::Address;
use retrace_toolchain::debug::{Line, SymbolKind};

use crate::error::refused;
use crate::inspect::expression::Expression;
use crate::inspect::names::{Data, Referent};
use crate::source::is_called;
use crate::spaces::{Job, Space};
use crate::{HitCondition, Level, Moment, Position, Result, Scope, SourceId, SourceText};

/// A breakpoint or a watchpoint.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Point {
    /// Its number.
    pub id: u32,
    /// What it is.
    pub kind: PointKind,
    /// The place or the name, as it was given.
    pub text: String,
    /// The level at which it was set.
    pub level: Level,
    /// The line that a breakpoint is on, where that is known.
    pub position: Option<Position>,
    /// Whether it stops anything.
    pub enabled: bool,
    /// Whether it is deleted when it does.
    pub temporary: bool,
    /// Which of its hits count, if not all.
    pub hit_condition: Option<HitCondition>,
    /// What it logs in place of stopping, with each `{EXPRESSION}` replaced by its value; see
    /// [`Session::set_log_sink`](crate::Session::set_log_sink).
    pub log_message: Option<String>,
    pub(crate) condition: Option<(String, Expression)>,
    /// Whose addresses and names it has.
    pub(crate) space: Space,
    pub(crate) target: Target,
}

impl Point {
    /// What must hold for it to stop anything.
    pub fn condition(&self) -> Option<&str> {
        self.condition.as_ref().map(|(text, _)| text.as_str())
    }

    /// The instructions at which a breakpoint stands, unless it is on the language's steps.
    pub fn addresses(&self) -> &[Address] {
        if let Target::Place(Place::Addresses(addresses)) = &self.target { addresses } else { &[] }
    }

    /// Whether it can stop a movement anywhere but at the start of a language step.
    pub(crate) fn can_stop_within_language_step(&self) -> bool {
        self.enabled && matches!(self.target, Target::Place(Place::Addresses(_) | Place::Error) | Target::Watched(_))
    }

    /// Where its condition's names are looked up.
    pub(crate) fn scope(&self) -> Scope {
        Scope::innermost(match self.target {
            Target::Place(Place::Addresses(_)) => self.level.min(Level::Processor),
            Target::Place(Place::Error) | Target::Watched(_) => self.level,
            Target::Place(_) => Level::Language,
        })
    }
}

/// What makes a [`Point`] stop a movement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PointKind {
    /// Arriving at a place.
    Break,
    /// A change of value.
    Watch,
    /// An instruction that reads some storage.
    Read,
    /// An instruction that reads or writes it.
    Access,
    /// An error of the program, whether or not it is handled; see [`Moment::error`].
    Catch,
}

#[derive(Clone, Debug)]
pub(crate) enum Target {
    Place(Place),
    Watched(Watched),
}

/// Where a breakpoint is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    Addresses(Vec<Address>),
    /// The language steps that were written on a line of a document, which may not have been read yet.
    Line(String, u32),
    /// Those that were written at a line and column.
    Column(String, u32, u32),
    /// The language steps that answer to a name.
    Named(String),
    /// A language's errors. A machine's have no address, and are found only by running the instruction.
    Error,
}

impl Place {
    pub fn is_reached(&self, moment: &mut Moment) -> Result<bool> {
        Ok(match self {
            Self::Addresses(addresses) => {
                moment.is_running() && addresses.contains(&moment.pc()) && !moment.has_ended()
            }
            Self::Error => moment.is_at_error_point(),
            _ if !moment.begins_step(Level::Language) => false,
            Self::Line(..) if moment.is_within_statement() => false,
            Self::Line(file, line) => {
                moment.position(Level::Language)?.is_some_and(|at| at.line == *line && is_called(&at.file, file))
            }
            Self::Column(file, line, column) => {
                let at = moment.position(Level::Language)?;
                at.is_some_and(|at| (at.line, at.column) == (*line, *column) && is_called(&at.file, file))
            }
            Self::Named(name) => moment.has_step_name(name)?,
        })
    }

    /// The addresses at which it may be reached.
    pub fn addresses(&self, moment: &Moment) -> Vec<Address> {
        match self {
            Self::Addresses(addresses) => addresses.clone(),
            Self::Error => moment.symbols.error_point.into_iter().collect(),
            _ => moment.symbols.step_addresses(Level::Language).unwrap_or_default(),
        }
    }
}

/// What a watchpoint looks at.
#[derive(Clone, Debug)]
pub(crate) enum Watched {
    Data(Data),
    Register(usize),
    /// A local, in whichever call of a routine has a frame at this address.
    Local {
        name: String,
        routine: Range<Address>,
        frame: i64,
    },
    Language(String),
}

impl Moment {
    /// What a name means to a watchpoint.
    pub(crate) fn watched(&mut self, name: &str, scope: Scope) -> Result<Watched> {
        if matches!(self.spaces.view, Space::Job(Job { number: None, name: None, .. })) {
            return Err(refused(format!("each job has its own {name}: add `job` and a number or a name")));
        }
        Ok(match self.referent(name, scope)? {
            Referent::Data(data) => Watched::Data(data),
            Referent::Register(index) => Watched::Register(index),
            Referent::Number(_) => return Err(refused(format!("{name} is a constant, which never changes"))),
            Referent::Argument(_) => {
                return Err(refused(format!("{name} is a caller's argument, which never changes")));
            }
            Referent::Local(call, local) => {
                let routine = self.symbols.routine(call.within).map_or(0..0, |routine| routine.start..routine.end);
                Watched::Local { name: local.name, routine, frame: call.frame }
            }
            Referent::Language => {
                // A name that is not defined yet may be watched, but not one that the language cannot read.
                self.language_variable(name)?;
                Watched::Language(name.to_owned())
            }
        })
    }

    /// The place that `LINE`, `FILE:LINE`, `FILE:LINE:COLUMN`, `NAME` or `*ADDRESS` gives, and its position if it has one.
    pub(crate) fn place(&mut self, text: &str, scope: Scope) -> Result<(Place, Option<Position>)> {
        if let Some(address) = text.strip_prefix('*') {
            let address = self.address(address, scope)?;
            return Ok((Place::Addresses(vec![address]), self.line_at(address)));
        }
        let has_language = self.symbols.debug.protocol.is_some();
        if let Some((rest, Ok(column))) = text.rsplit_once(':').map(|(rest, column)| (rest, column.parse()))
            && let Some((file, Ok(line))) = rest.rsplit_once(':').map(|(file, line)| (file.trim(), line.parse()))
        {
            return match self.source_named(file) {
                Some(source) => self.column_place(&source, line, column),
                None if has_language => Ok((Place::Column(file.to_owned(), line, column), None)),
                None => Err(refused(format!("there is no source file {file}"))),
            };
        }
        match text
            .rsplit_once(':')
            .map_or((None, text.parse()), |(file, line)| (Some(file.trim()), line.trim().parse()))
        {
            (None, Ok(line)) => {
                let source = self.current_source(scope)?.ok_or(refused("there is no source; give *ADDRESS"))?;
                self.line_place(&source, line)
            }
            (Some(file), Ok(line)) => match self.source_named(file) {
                Some(source) => self.line_place(&source, line),
                None if has_language => Ok((Place::Line(file.to_owned(), line), None)),
                None => Err(refused(format!("there is no source file {file}"))),
            },
            _ => match self.code_named(text, scope.level) {
                Some(address) => Ok((Place::Addresses(vec![address]), self.line_at(address))),
                None if has_language => Ok((Place::Named(text.to_owned()), None)),
                None => Err(refused(format!("there is no routine or label {text}"))),
            },
        }
    }

    fn code_named(&self, name: &str, level: Level) -> Option<Address> {
        let routine = self.symbols.routine_named(name);
        let label = self.symbols.symbol_at(name, self.pc()).filter(|symbol| symbol.kind == SymbolKind::Code);
        match (level, routine) {
            (Level::Language, _) => None,
            (Level::Processor, Some(routine)) => Some(routine.body),
            (Level::Machine, Some(routine)) => Some(routine.start),
            (_, None) => label?.value.try_into().ok(),
        }
    }

    /// The source to which a bare line number refers.
    pub(crate) fn current_source(&mut self, scope: Scope) -> Result<Option<std::sync::Arc<SourceText>>> {
        let position = match scope.frame {
            0 => self.position(scope.level)?,
            frame => self.frame(Scope { frame, ..scope })?.and_then(|frame| frame.position),
        };
        let first = self.symbols.debug.sources.iter().position(|source| !source.name.is_empty());
        let main =
            if scope.level == Level::Language { Some(SourceId::Document(1)) } else { first.map(SourceId::Compiled) };
        let here = position.and_then(|position| self.source(position.source)).filter(|source| !source.library);
        Ok(here.or_else(|| self.source(main?)))
    }

    fn column_place(&self, source: &SourceText, line: u32, column: u32) -> Result<(Place, Option<Position>)> {
        let place = match source.id {
            SourceId::Document(_) => {
                self.line_place(source, line)?;
                Place::Column(source.name.to_string(), line, column)
            }
            SourceId::Compiled(index) => {
                let is_there = |row: &&Line| (row.source as usize, row.line, row.column) == (index, line, column);
                let rows = || self.symbols.debug.lines.iter().filter(is_there);
                let mut addresses: Vec<_> = rows().filter(|row| row.step).map(|row| row.start).collect();
                // A statement that follows another on its line is no step.
                addresses.extend(rows().next().filter(|_| addresses.is_empty()).map(|row| row.start));
                if addresses.is_empty() {
                    return Err(refused(format!("no statement begins at {}:{line}:{column}", source.name)));
                }
                Place::Addresses(addresses)
            }
        };
        Ok((place, Some(source.place(line, column))))
    }

    fn line_place(&self, source: &SourceText, line: u32) -> Result<(Place, Option<Position>)> {
        let (name, begun) = (&source.name, self.statement_line(source, line));
        let index = match source.id {
            SourceId::Compiled(index) => index,
            SourceId::Document(number) if number != 0 && source.line(line).is_none() => {
                return Err(refused(format!("{name} has no line {line}: its last is {}", source.line_count())));
            }
            SourceId::Document(_) => return Ok((Place::Line(name.to_string(), begun), Some(source.place(begun, 1)))),
        };
        let rows = || self.symbols.debug.lines.iter().filter(|row: &&Line| row.step && row.source as usize == index);
        let lines = || rows().map(|row| row.line);
        let continued = lines().filter(|&other| other <= line).max().filter(|&other| other == begun);
        let first = continued.or_else(|| lines().filter(|&other| other >= line).min());
        let first = first.ok_or_else(|| refused(format!("{name} has no code at line {line} or after it")))?;
        let addresses = rows().filter(|row| row.line == first).map(|row| row.start).collect();
        Ok((Place::Addresses(addresses), Some(source.place(first, 1))))
    }
}
