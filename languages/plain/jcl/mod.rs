//! A System/360 program inside its job control: that of OS, of DOS, or of ASSIST's own monitor.

mod cards;
mod control;

use std::collections::BTreeSet;
use std::ops::Range;

use retrace_core::s360::Dialect;
use retrace_toolchain::debug::Source;
use retrace_toolchain::{Diagnostic, text};

use cards::{cards_after, is_card, last_end_card, opens_section, operation, unpaged};
use control::{DataSet, Statement, split};

/// The names under which a later step's cards are also standard input, which XREAD reads.
pub(super) const CARD_READERS: [&str; 3] = ["FT05F001", "XREAD", "SYSIN"];
/// Programs whose PARM is for themselves.
const UTILITIES: [&str; 6] = ["ASSIST", "IEWL", "HEWL", "LINKEDIT", "LOADER", "IEFBR14"];
/// The libraries and work files of the system, which the program never opens.
const SYSTEM_NAMES: [&str; 6] = ["JOBLIB", "STEPLIB", "SYSLIB", "SYSLIN", "SYSLMOD", "SYSGO"];

/// A run of data cards.
pub(super) struct Cards {
    /// Its DD name. One with no name is standard input.
    pub unit: Option<String>,
    /// Where it stands in the job, counted from 0.
    pub line: usize,
    /// In ISO 8859-1.
    pub text: Vec<u8>,
}

/// What a DD statement says of a data set that is not in the job.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Existing,
    /// It is to be made, or extended, and kept.
    New,
    /// It lasts only for this step.
    Scratch,
    Dummy,
}

/// A DD statement of the program's step that has no cards.
pub(super) struct Definition {
    pub unit: String,
    /// Counted from 0.
    pub line: usize,
    /// As in `COURSE.LIB(MEMBER)`.
    pub name: String,
    pub status: Status,
}

/// What a file holds for one run.
pub(super) struct Deck {
    /// The file with all but the program turned into comments, so that each line keeps its number.
    pub program: String,
    /// The line and the name of each data set that holds source. If the job has source too, that copies them.
    pub members: Vec<(usize, String)>,
    /// Whether any of the source is in the file.
    pub has_source: bool,
    pub data: Vec<Cards>,
    pub definitions: Vec<Definition>,
    pub parameter: String,
    pub dialect: Option<Dialect>,
    /// The name on the linkage editor's ENTRY card.
    pub entry: Option<String>,
}

/// The last part of a data set's name: its member, if it has one.
pub(super) fn last_part(name: &str) -> &str {
    name.trim_end_matches(')').rsplit(['.', '(']).next().unwrap_or(name)
}

impl Deck {
    /// A file with no job control is all program, but for the cards that follow `$ENTRY`.
    pub fn read(source: &Source) -> Result<Self, Diagnostic> {
        let lines: Vec<&str> = source.text.lines().collect();
        let first = lines.iter().map(|line| unpaged(line)).find(|line| !line.trim().is_empty());
        let is_job = first.is_some_and(|line| line.starts_with("//"));
        let whole = || (vec![DataSet { name: String::new(), lines: 0..lines.len() }], Vec::new());
        let (sets, statements) = if is_job { split(&lines) } else { whole() };
        let end_card = |set: &DataSet| last_end_card(&lines, set.lines.clone());
        let ended = sets.iter().find(|set| end_card(set).is_some());
        let is_input = |statement: &&Statement| statement.name.rsplit('.').next() == Some("SYSIN");
        let outside = statements.iter().find(is_input).filter(|input| ended.is_none() && input.data_set().is_some());
        let Some(start) = outside.map(|input| input.line).or(ended.or(sets.first()).map(|set| set.lines.start)) else {
            let message = "this job holds no program: put the source after `//SYSIN DD *`";
            return Err(Diagnostic::in_file(&source.name, message));
        };

        // The assemblies of later steps are linked with the first, up to the step that runs a program.
        let step = running_step(&statements, start);
        let is_source = |set: &&DataSet| {
            let is_assembly = || end_card(set).is_some() && set.lines.clone().any(|line| opens_section(lines[line]));
            set.lines.start == start || (start..step.end).contains(&set.lines.start) && is_assembly()
        };
        let source_lines = |set: &DataSet| set.lines.start..end_card(set).map_or(set.lines.end, |line| line + 1);
        let last = sets.iter().rfind(is_source);
        let sources: Vec<Range<usize>> = sets.iter().filter(is_source).map(source_lines).collect();
        let end = sources.last().map_or(start, |last| last.end);

        let mut runs: Vec<(Option<String>, Range<usize>)> = Vec::new();
        for DataSet { name, lines } in sets.iter().filter(|set| !is_source(set)) {
            runs.extend((!name.is_empty()).then(|| (Some(name.clone()), lines.clone())));
            if name == CARD_READERS[0] || lines.start >= end && is_for_program(&statements, name, lines.start) {
                runs.push((None, lines.clone()));
            }
        }
        if let Some(last) = last.filter(|_| runs.iter().all(|(name, _)| name.is_some())) {
            runs.extend(cards_after(&lines, end..last.lines.end, is_job).map(|range| (None, range)));
        }

        let members = if ended.is_none() { concatenated(&statements, end, outside.is_some()) } else { Vec::new() };
        let is_program = |line: usize| {
            let source = sources.get(sources.partition_point(|source| source.end <= line));
            source.is_some_and(|source| source.contains(&line)) && !is_card(lines[line], "$JOB")
        };
        let shown = |(line, text)| match members.binary_search_by_key(&line, |&(line, _)| line) {
            Ok(place) => format!(" COPY {}\n", last_part(&members[place].1)),
            Err(_) => format!("{}{text}\n", if is_program(line) { "" } else { "*" }),
        };
        let mut definitions = definitions(&statements, step);
        definitions.retain(|it| members.binary_search_by_key(&it.line, |&(line, _)| line).is_err());
        let is_assist = statements.iter().any(Statement::runs_assist) || first.is_some_and(|it| is_card(it, "$JOB"));
        Ok(Self {
            program: lines.iter().enumerate().map(shown).collect(),
            has_source: outside.is_none(),
            data: runs.into_iter().map(|(unit, run)| punch(source, &lines, unit, run)).collect::<Result<_, _>>()?,
            definitions,
            parameter: parameter(&statements, end).unwrap_or_default(),
            dialect: is_assist.then_some(Dialect::Assist),
            entry: entry(&lines, &sets, &sources),
            members,
        })
    }
}

/// The lines of the step that runs the source at a line. If none seems to, those from the source's own step on.
fn running_step(statements: &[Statement], source: usize) -> Range<usize> {
    let own = statements.iter().rposition(|it| it.operation == "EXEC" && it.line < source);
    let mut steps = statements[own.unwrap_or(0)..].iter().filter(|statement| statement.operation == "EXEC");
    let start = steps.find(|step| step.runs_program()).or(own.map(|own| &statements[own])).map_or(0, |step| step.line);
    start..steps.next().map_or(usize::MAX, |next| next.line)
}

/// The program's data sets that are not in the job.
fn definitions(statements: &[Statement], step: Range<usize>) -> Vec<Definition> {
    let (mut definitions, mut unit) = (Vec::new(), None);
    let (own, others): (Vec<_>, Vec<_>) = statements.iter().partition(|statement| step.contains(&statement.line));
    let passed: BTreeSet<String> = others.into_iter().filter_map(Statement::data_set).collect();
    for statement in own.into_iter().filter(|statement| statement.operation == "DD") {
        if !statement.name.is_empty() {
            let (procedure_step, name) = statement.name.rsplit_once('.').unwrap_or(("GO", &statement.name));
            unit = Some(name).filter(|name| ["GO", "G"].contains(&procedure_step) && !SYSTEM_NAMES.contains(name));
        }
        let name = statement.data_set().unwrap_or_default();
        let disposition = statement.keyword("DISP").map(|it| it.to_ascii_uppercase());
        let is_made = disposition.is_some_and(|it| ["NEW", "MOD", ","].iter().any(|start| it.starts_with(start)));
        let status = match () {
            () if name == "NULLFILE" || statement.operands.first().is_some_and(|first| first == "DUMMY") => {
                Status::Dummy
            }
            () if name.is_empty() => continue,
            () if name.starts_with('&') && !passed.contains(&name) => Status::Scratch,
            () if is_made && !name.starts_with('&') => Status::New,
            () => Status::Existing,
        };
        definitions.extend(unit.map(|unit| Definition { unit: unit.to_owned(), line: statement.line, name, status }));
    }
    definitions
}

/// Whether the cards at a line, which come after the source, are the program's input and not the linkage editor's.
fn is_for_program(statements: &[Statement], name: &str, line: usize) -> bool {
    let before = &statements[..statements.partition_point(|statement| statement.line < line)];
    let is_editors = before.last().is_some_and(|it| it.name.starts_with("LKED.") || it.name.starts_with("L."));
    !is_editors && (name.is_empty() || CARD_READERS.contains(&name))
}

/// The operand of an ENTRY card that stands after the sources.
fn entry(lines: &[&str], sets: &[DataSet], sources: &[Range<usize>]) -> Option<String> {
    const CONTROLS: [&str; 7] = ["ENTRY", "NAME", "INCLUDE", "ALIAS", "SETCODE", "MODE", "ORDER"];
    let is_control = |line: usize| operation(lines[line]).is_some_and(|it| CONTROLS.contains(&it.as_str()));
    let later = sets.iter().filter(|set| sources.last().is_some_and(|last| set.lines.start >= last.end));
    let mut cards = later.filter(|set| set.lines.clone().all(is_control)).flat_map(|set| set.lines.clone());
    let card = cards.find(|&line| operation(lines[line]).is_some_and(|it| it == "ENTRY"))?;
    lines[card].split_whitespace().nth(1).map(str::to_owned)
}

fn punch(source: &Source, lines: &[&str], unit: Option<String>, run: Range<usize>) -> Result<Cards, Diagnostic> {
    let mut cards = Cards { unit, line: run.start, text: Vec::new() };
    for line in run.filter(|&line| !text::is_page_break(lines[line])) {
        if let Some(found) = text::foreign(lines[line]).next() {
            return Err(Diagnostic::new(source, line as u32 + 1, found.column, found.message()));
        }
        cards.text.extend(text::to_latin1_lossy(&text::card_image(lines[line])));
        cards.text.push(b'\n');
    }
    Ok(cards)
}

/// The line and the name of each data set that is concatenated from a line on. The first has a DD name if it `is_all`
/// of the source.
fn concatenated(statements: &[Statement], from: usize, is_all: bool) -> Vec<(usize, String)> {
    let member = |statement: &Statement| {
        let is_member = statement.name.is_empty() || is_all && statement.line == from;
        Some((statement.line, statement.data_set().filter(|_| is_member)?))
    };
    statements.iter().skip_while(|statement| statement.line < from).map_while(member).collect()
}

/// `PARM.GO`, or the PARM of a step after the source that runs no utility.
fn parameter(statements: &[Statement], end_of_source: usize) -> Option<String> {
    statements.iter().filter(|statement| statement.operation == "EXEC").find_map(|step| {
        let is_utility = step.keyword("PGM").is_some_and(|name| UTILITIES.contains(&&*name.to_ascii_uppercase()));
        let own = step.keyword("PARM").filter(|_| step.line >= end_of_source && !is_utility);
        step.keyword("PARM.GO").or_else(|| step.keyword("PARM.G")).or(own)
    })
}
