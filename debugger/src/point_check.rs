//! Whether a breakpoint or a watchpoint can ever stop a run.

use retrace_core::{Address, MachineKind};
use retrace_languages::{Language, Survey};
use retrace_toolchain::debug::{Routine, SymbolKind};

use crate::inspect::arguments::argument_place;
use crate::inspect::expression::{Expression, literal};
use crate::inspect::names::Referent;
use crate::points::{Place, Target, Watched};
use crate::{Error, Level, Moment, Point, PointKind, Result, Scope, Session, SourceId, SourceText};

/// What can be told of a [`Point`] without running the program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PointCheck {
    /// False if nothing that the program has read so far could make it stop.
    pub is_verified: bool,
    /// What is wrong with it, a sentence for each fault. One that is not verified has at least one.
    pub warnings: Vec<String>,
}

impl Session {
    /// Checks a point's place, name and condition. The answer may change once the program has read more files.
    pub fn check_point(&mut self, id: u32) -> Result<PointCheck> {
        let point = self.point_mut(id)?.clone();
        self.moment.in_space(&point.space, |moment| {
            let mut checker = Checker::new(moment, &point, |_| false);
            let fault = checker.target_fault()?;
            let mut is_verified = checker.passes(fault);
            if let Some((_, condition)) = &point.condition {
                is_verified &= checker.can_hold(condition, true)?;
            }
            Ok(PointCheck { is_verified, warnings: checker.warnings })
        })
    }

    /// Gives `calls` or `trace` the warnings that a breakpoint would have: on its condition, which may also use the names
    /// that are `is_bound`, and on its place if no pass was found.
    pub(crate) fn warn_of_passes(
        &mut self,
        place: &str,
        condition: Option<&str>,
        is_empty: bool,
        is_bound: fn(&str) -> bool,
    ) -> Result<()> {
        let level = self.level.max(Level::Processor);
        let scope = self.scope_at(level);
        // `calls` also takes a subroutine's return word, which is no place for a breakpoint.
        let place = self.moment.place(place.trim(), scope).map_or(Place::Addresses(Vec::new()), |(place, _)| place);
        let point = Point {
            hit_condition: None,
            log_message: None,
            id: 0,
            kind: PointKind::Break,
            text: String::new(),
            level,
            position: None,
            enabled: true,
            temporary: false,
            condition: None,
            space: self.moment.spaces.view.clone(),
            target: Target::Place(place),
        };
        let condition = condition.map(|text| self.moment.expression(text, point.scope().level)).transpose()?;
        let mut checker = Checker::new(&mut self.moment, &point, is_bound);
        if is_empty {
            let fault = checker.target_fault()?;
            checker.passes(fault);
        }
        condition.map(|condition| checker.can_hold(&condition, true)).transpose()?;
        let warnings = checker.warnings;
        self.moment.timeline.warn(warnings);
        Ok(())
    }
}

impl Moment {
    fn language_of(&self, source: &SourceText) -> Option<&'static Language> {
        let is_users = matches!(source.id, SourceId::Document(_)) || self.symbols.debug.protocol.is_none();
        if is_users {
            Language::named(&self.symbols.debug.language)
        } else {
            Language::of_file((*source.name).as_ref())
        }
    }

    fn survey_of(&self, source: &SourceText) -> Survey {
        self.language_of(source).map(|language| language.survey(&source.text)).unwrap_or_default()
    }

    /// The line on which the statement that holds a line begins.
    pub(crate) fn statement_line(&self, source: &SourceText, line: u32) -> u32 {
        let continuations = self.survey_of(source).continuations;
        continuations.into_iter().find(|&(more, _)| more == line).map_or(line, |(_, first)| first)
    }
}

/// Why something can never make a point stop, if that is so.
type Fault = Option<String>;

struct Checker<'a> {
    moment: &'a mut Moment,
    point: &'a Point,
    survey: Survey,
    /// Picks the names that have a value wherever the condition is tested.
    is_bound: fn(&str) -> bool,
    warnings: Vec<String>,
}

impl<'a> Checker<'a> {
    fn new(moment: &'a mut Moment, point: &'a Point, is_bound: fn(&str) -> bool) -> Self {
        let survey = moment.source(SourceId::Document(1)).map(|program| moment.survey_of(&program)).unwrap_or_default();
        Self { moment, point, survey, is_bound, warnings: Vec::new() }
    }

    fn passes(&mut self, fault: Fault) -> bool {
        let passes = fault.is_none();
        self.warnings.extend(fault.filter(|fault| !self.warnings.contains(fault)).into_iter().collect::<Vec<_>>());
        passes
    }

    fn target_fault(&mut self) -> Result<Fault> {
        Ok(match &self.point.target {
            Target::Place(Place::Addresses(addresses)) => addresses.iter().find_map(|&at| self.address_fault(at)),
            Target::Place(Place::Line(file, line)) => self.line_fault(file, *line),
            Target::Place(Place::Column(file, line, _)) => {
                let first = self.moment.source_named(file).map(|source| self.moment.statement_line(&source, *line));
                self.line_fault(file, first.unwrap_or(*line))
            }
            Target::Place(Place::Named(name)) => self.step_name_fault(name),
            Target::Watched(Watched::Language(name)) => self.watch_fault(name)?,
            _ => None,
        })
    }

    fn address_fault(&self, address: Address) -> Fault {
        let symbols = &self.moment.symbols;
        let shown = self.moment.kind().format_address(address);
        let Some(row) = symbols.line(address) else {
            // A table of names does not say which of them are data.
            if symbols.routine(address).is_some_and(|routine| {
                routine.start == address
                    && symbols.symbol(&routine.name).is_some_and(|it| symbols.is_library(it.source))
            }) {
                return None;
            }
            let holder = symbols.debug.symbols.iter().find(|symbol| match symbol.kind {
                SymbolKind::Data { length, count, .. } => (0..i64::from(length.saturating_mul(count)))
                    .contains(&i64::from(address).saturating_sub(symbol.value)),
                _ => false,
            });
            let is_odd = self.moment.kind() == MachineKind::S360 && address % 2 == 1;
            let data =
                holder.map(|data| format!("{shown} is in {}, which is data: `watch` stops when it changes", data.name));
            return data.or_else(|| is_odd.then(|| format!("no instruction starts at {shown}")));
        };
        let mut starts =
            std::iter::successors(Some(row.start), |at| at.checked_add(self.moment.disassemble(*at).length.max(1)));
        (starts.find(|&start| start >= address) != Some(address)).then(|| format!("no instruction starts at {shown}"))
    }

    fn line_fault(&mut self, file: &str, line: u32) -> Fault {
        let Some(source) = self.moment.source_named(file) else {
            let name = file.rsplit(['/', '\\']).next().unwrap_or(file);
            let is_expected = self.is_mentioned(name.rsplit_once('.').map_or(name, |(stem, _)| stem));
            return (!is_expected).then(|| format!("the program has not read {file}, and does not mention it"));
        };
        if source.id == SourceId::Document(0) {
            return None;
        }
        let steps = self.moment.language_of(&source)?.syntax.step_lines?(&source.text);
        let next = steps.into_iter().filter(|&step| step >= line).min();
        let hint = next.map(|next| format!("; the next is on line {next}")).unwrap_or_default();
        (next != Some(line)).then(|| format!("no step begins on line {line} of {file}{hint}"))
    }

    fn step_name_fault(&mut self, name: &str) -> Fault {
        if self.survey.verbs.iter().any(|verb| verb.eq_ignore_ascii_case(name)) {
            return Some(format!("{name} is a verb, which names no step: give the statement's line or label"));
        }
        let is_known = match &self.survey.step_names {
            Some(names) => names.iter().any(|known| known.eq_ignore_ascii_case(name)),
            None => self.is_mentioned(name),
        };
        let is_routine = self.moment.symbols.routine_named(name).is_some();
        let hint = if is_routine { "; for the processor's routine, use `level processor` first" } else { "" };
        (!is_known).then(|| format!("nothing that the program has read gives a step the name {name}{hint}"))
    }

    /// Whether a name is a word of any text that the program has read. At a prompt, anything may yet be typed.
    fn is_mentioned(&mut self, name: &str) -> bool {
        let mut documents = self.moment.sources();
        documents.retain(|source| matches!(source.id, SourceId::Document(_)));
        let name = name.to_uppercase();
        let joins = |inner: Option<char>, outer: Option<char>, is_part: fn(char) -> bool| {
            inner.is_some_and(char::is_alphanumeric) && outer.is_some_and(is_part)
        };
        let mentions = |text: &str| {
            // A number may be written against the front of a name, as in TBLTRN's 3LFT.
            text.match_indices(&name).any(|(at, _)| {
                !joins(name.chars().next(), text[..at].chars().next_back(), char::is_alphabetic)
                    && !joins(name.chars().next_back(), text[at + name.len()..].chars().next(), char::is_alphanumeric)
            })
        };
        documents.iter().all(|source| source.id == SourceId::Document(0))
            || documents.iter().any(|source| mentions(&source.text.to_uppercase()))
    }

    fn watch_fault(&mut self, name: &str) -> Result<Fault> {
        let expression = Expression::parse(name, Level::Language).ok();
        let is_sum = |it: &Expression| matches!(it, Expression::Binary(..));
        Ok(match expression.filter(|it| is_sum(it) || literal(name).is_some()).or_else(|| Expression::within(name)) {
            _ if self.is_defined(name)? == Ok(true) => None,
            Some(expression) if expression.names().is_empty() => {
                Some(format!("{name} is a constant, which never changes"))
            }
            Some(_) if !self.survey.has_expressions && (name.contains(' ') || !self.is_mentioned(name)) => {
                Some(format!("{name} is an expression: watch one of its variables, with a condition"))
            }
            Some(_) => None,
            None => self.variable_fault(name)?,
        })
    }

    /// Whether the processor has a value for a name, or what it has against the name.
    fn is_defined(&mut self, name: &str) -> Result<std::result::Result<bool, String>> {
        match self.moment.language_variable(name) {
            Ok(variable) => Ok(Ok(variable.is_some())),
            Err(Error::Refused(cause)) => Ok(Err(cause)),
            Err(error) => Err(error),
        }
    }

    /// A variable need not be defined yet, and its subscripts need not be in range.
    fn variable_fault(&mut self, name: &str) -> Result<Fault> {
        let defined = self.is_defined(name)?;
        if defined == Ok(true) || self.moment.whole()?.is_none() {
            return Ok(None);
        }
        let is_cut_short = name.ends_with(['+', '-', '*', '/']) && name[..name.len() - 1].ends_with(' ');
        if is_cut_short || name.matches('(').count() != name.matches(')').count() {
            return Ok(Some(format!("{name} is neither a variable nor a whole expression")));
        }
        let unknown = Some(format!("the program has no variable {name}, and nothing that it has read would make one"));
        if self.survey.has_fixed_variables {
            return Ok(unknown.filter(|_| defined.is_ok()));
        }
        let (stem, rest) = name.split_at(name.find(['(', '[', '.', ' ']).unwrap_or(name.len()));
        let is_known = match (self.is_defined(stem)?, rest.strip_prefix('.')) {
            (Err(cause), _) if !stem.is_empty() => return Ok(Some(cause)),
            (Ok(true), Some(part)) => self.is_mentioned(part.split(['[', '.']).next().unwrap_or(part)),
            (Ok(true), None) => true,
            _ => stem.is_empty() || self.is_mentioned(stem),
        };
        Ok(unknown.filter(|_| !is_known))
    }

    fn can_hold(&mut self, condition: &Expression, is_whole: bool) -> Result<bool> {
        if let Expression::Binary(operator @ ("||" | "&&"), operands) = condition {
            let (left, right) = (self.can_hold(&operands[0], false)?, self.can_hold(&operands[1], false)?);
            return Ok(if *operator == "||" { left || right } else { left && right });
        }
        let (mut can_hold, mut is_constant) = (true, true);
        for name in condition.names() {
            let fault = self.name_fault(name)?;
            can_hold &= self.passes(fault);
            is_constant &= !self.is_local(name) && matches!(self.referent(name), Some(Referent::Number(_)));
        }
        if !is_constant {
            return Ok(can_hold);
        }
        let subject = if is_whole { "the condition" } else { "a part of the condition" };
        let (holds, fault) = match self.moment.holds(condition, self.point.scope()) {
            Ok(holds) => {
                (holds, format!("{subject} is constant, and {} holds", if holds { "always" } else { "never" }))
            }
            Err(Error::Refused(cause)) => (false, cause),
            Err(error) => return Err(error),
        };
        self.passes(Some(fault));
        Ok(holds)
    }

    fn referent(&mut self, name: &str) -> Option<Referent> {
        self.moment.referent(name, self.point.scope()).ok()
    }

    /// Whether a routine has the name where the point stops. A watchpoint may stop anywhere.
    fn is_local(&self, name: &str) -> bool {
        let has = |routine: &Routine, at: Option<Address>| {
            let mut locals = routine.locals.iter().filter(|it| at.is_none_or(|at| (it.start..it.end).contains(&at)));
            locals.any(|local| local.name.eq_ignore_ascii_case(name))
                || argument_place(name).is_some_and(|place| self.moment.parameter_name(routine.start, place).is_some())
        };
        let symbols = &self.moment.symbols;
        match self.point.addresses() {
            _ if self.point.scope().level == Level::Language => false,
            [] => symbols.debug.routines.iter().any(|routine| has(routine, None)),
            addresses => addresses.iter().any(|&at| symbols.routine(at).is_some_and(|routine| has(routine, Some(at)))),
        }
    }

    /// What is wrong with a name in the condition.
    fn name_fault(&mut self, name: &str) -> Result<Fault> {
        let Scope { level, .. } = self.point.scope();
        let is_argument = level == Level::Language && argument_place(name).is_some();
        let is_compiled = !matches!(self.referent(name), None | Some(Referent::Language | Referent::Local(..)));
        if is_argument || (self.is_bound)(name) || is_compiled || name.starts_with('*') || self.is_local(name) {
            return Ok(None);
        }
        let fault = match self.moment.symbols.debug.protocol {
            Some(_) => self.variable_fault(name)?,
            None => Some(format!("there is no {name} where the condition is tested")),
        };
        // It may be made of other names, as I+1 and v!i are.
        let has_subscript = level != Level::Language && name.contains(['!', '[']);
        let parts = match has_subscript {
            true => {
                Expression::parse(&name.trim_start_matches('!').replace(['!', '['], "+").replace(']', ""), level).ok()
            }
            false => Expression::within(name),
        };
        let Some(parts) = parts.filter(|_| fault.is_some()) else { return Ok(fault) };
        for part in parts.names() {
            if let Some(own) = self.name_fault(part)? {
                return Ok(Some(own));
            }
        }
        Ok(None)
    }
}
