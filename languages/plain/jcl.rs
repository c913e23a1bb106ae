//! A System/360 program inside its job control: that of OS, of DOS, or of ASSIST's own monitor.

use std::ops::Range;

use retrace_core::s360::Dialect;
use retrace_toolchain::assembler::SECTION_OPENERS;
use retrace_toolchain::debug::Source;
use retrace_toolchain::{Diagnostic, text};

/// The names under which a later step's cards are also standard input, which XREAD reads.
const CARD_READERS: [&str; 3] = ["FT05F001", "XREAD", "SYSIN"];
/// Programs whose PARM is for themselves.
const UTILITIES: [&str; 6] = ["ASSIST", "IEWL", "HEWL", "LINKEDIT", "LOADER", "IEFBR14"];

/// A DD name and its cards, in ISO 8859-1. Those with no name are standard input.
type Cards = (Option<String>, Vec<u8>);

/// What a file holds for one run.
pub(super) struct Deck {
    /// The file with all but the program turned into comments, so that each line keeps its number.
    pub program: String,
    pub data: Vec<Cards>,
    pub parameter: String,
    pub dialect: Option<Dialect>,
    /// The name on the linkage editor's ENTRY card.
    pub entry: Option<String>,
}

/// An in-stream data set.
struct DataSet {
    name: String,
    lines: Range<usize>,
}

/// A control statement, with its continuations joined.
struct Statement {
    /// Counted from 0.
    line: usize,
    name: String,
    operation: String,
    operands: Vec<String>,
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
        let chosen = sets.iter().position(|set| end_card(set).is_some()).unwrap_or(0);
        let Some(program) = sets.get(chosen) else {
            let message = "this job holds no program: put the source after `//SYSIN DD *`";
            return Err(Diagnostic::in_file(&source.name, message));
        };
        // The assemblies of later steps are linked with it, up to the first step that runs a program.
        let step = statements.iter().rposition(|it| it.operation == "EXEC" && it.line < program.lines.start);
        let mut steps = statements[step.unwrap_or(0)..].iter().filter(|statement| statement.operation == "EXEC");
        let last_line = steps.find(|step| step.runs_program()).and_then(|_| steps.next()).map(|next| next.line);
        let is_source = |place: usize| {
            let set = &sets[place];
            let is_assembly = || end_card(set).is_some() && set.lines.clone().any(|line| opens_section(lines[line]));
            place == chosen || place > chosen && last_line.is_none_or(|last| set.lines.start < last) && is_assembly()
        };
        let places: Vec<usize> = (0..sets.len()).filter(|&place| is_source(place)).collect();
        let source_lines = |set: &DataSet| set.lines.start..end_card(set).map_or(set.lines.end, |line| line + 1);
        let sources: Vec<Range<usize>> = places.iter().map(|&place| source_lines(&sets[place])).collect();
        let program = places.last().map_or(program, |&last| &sets[last]);
        let end = source_lines(program).end;

        let mut cards: Vec<(Option<String>, Range<usize>)> = Vec::new();
        for (_, DataSet { name, lines }) in
            sets.iter().enumerate().filter(|(place, _)| places.binary_search(place).is_err())
        {
            cards.extend((!name.is_empty()).then(|| (Some(name.clone()), lines.clone())));
            if name == CARD_READERS[0] || lines.start >= end && is_for_program(&statements, name, lines.start) {
                cards.push((None, lines.clone()));
            }
        }
        if cards.iter().all(|(name, _)| name.is_some()) {
            cards.extend(cards_after(&lines, end..program.lines.end, is_job).map(|range| (None, range)));
        }

        let is_program = |line: usize| {
            let source = sources.get(sources.partition_point(|source| source.end <= line));
            source.is_some_and(|source| source.contains(&line)) && !is_card(lines[line], "$JOB")
        };
        let members = if end_card(program).is_none() { concatenated(&statements, end) } else { Vec::new() };
        let shown = |(line, text)| match members.binary_search_by_key(&line, |&(line, _)| line) {
            Ok(place) => format!(" COPY {}\n", members[place].1),
            Err(_) => format!("{}{text}\n", if is_program(line) { "" } else { "*" }),
        };
        let is_assist = statements.iter().any(Statement::runs_assist) || first.is_some_and(|it| is_card(it, "$JOB"));
        Ok(Self {
            program: lines.iter().enumerate().map(shown).collect(),
            data: gather(source, &lines, cards)?,
            parameter: parameter(&statements, end).unwrap_or_default(),
            dialect: is_assist.then_some(Dialect::Assist),
            entry: entry(&lines, &sets, &sources),
        })
    }
}

/// A line without the page breaks around it.
fn unpaged(line: &str) -> &str {
    line.trim_matches('\x0C')
}

/// Whether a card is one of ASSIST's. `$ENTRY DSECT` is not, but that stands before the END card.
fn is_card(line: &str, name: &str) -> bool {
    let mut words = line.split_whitespace();
    unpaged(line).starts_with('$')
        && words.next().is_some_and(|first| first.eq_ignore_ascii_case(name))
        && !words.next().is_some_and(|second| ["DS", "DC", "EQU", "CSECT", "DSECT"].contains(&&*second.to_uppercase()))
}

fn is_end_card(line: &str) -> bool {
    let labels = usize::from(!line.starts_with(char::is_whitespace));
    !line.starts_with('*')
        && !line.starts_with(".*")
        && line.split_whitespace().nth(labels).is_some_and(|operation| operation.eq_ignore_ascii_case("END"))
        // In column 16 the word more likely continues the line before.
        && (labels == 1 || line.find(|character| character != ' ') != Some(15))
}

/// The operation on a card that is no comment, in upper case.
fn operation(line: &str) -> Option<String> {
    let line = Some(unpaged(line)).filter(|line| !line.starts_with('*') && !line.starts_with(".*"))?;
    line.split_whitespace().nth(usize::from(!line.starts_with(char::is_whitespace))).map(str::to_ascii_uppercase)
}

fn opens_section(line: &str) -> bool {
    operation(line).is_some_and(|operation| SECTION_OPENERS.contains(&operation.as_str()))
}

/// The END card of the last of the assemblies that follow one another among some cards.
fn last_end_card(lines: &[&str], cards: Range<usize>) -> Option<usize> {
    let (mut last, mut is_open) = (None, true);
    for line in cards {
        if is_open && is_end_card(unpaged(lines[line])) {
            (last, is_open) = (Some(line), false);
        } else if last.is_some() && ["$ENTRY", "$DATA", "$JOB"].iter().any(|name| is_card(lines[line], name)) {
            break;
        } else {
            is_open = is_open || opens_section(lines[line]);
        }
    }
    last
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

/// The data among the cards that follow END: those from `$ENTRY` to `$STOP`, or in a job any that are no comment.
fn cards_after(lines: &[&str], rest: Range<usize>, is_job: bool) -> Option<Range<usize>> {
    let entry = rest.clone().find(|&line| is_card(lines[line], "$ENTRY") || is_card(lines[line], "$DATA"));
    let start = entry.map(|line| line + 1).or(is_job.then_some(rest.start))?;
    let stop = (start..rest.end).find(|&line| is_card(lines[line], "$STOP") || is_card(lines[line], "$JOB"));
    let cards = start..stop.unwrap_or(rest.end);
    let is_data = |line: &&str| !line.trim().is_empty() && (entry.is_some() || !unpaged(line).starts_with('*'));
    lines[cards.clone()].iter().any(is_data).then_some(cards)
}

/// Joins the runs of cards that have one name.
fn gather(
    source: &Source,
    lines: &[&str],
    mut runs: Vec<(Option<String>, Range<usize>)>,
) -> Result<Vec<Cards>, Diagnostic> {
    runs.sort_by(|left, right| left.0.cmp(&right.0));
    let join = |runs: &[(Option<String>, Range<usize>)]| {
        let mut cards = Vec::new();
        for line in runs.iter().flat_map(|(_, run)| run.clone()).filter(|&line| !text::is_page_break(lines[line])) {
            if let Some(found) = text::foreign(lines[line]).next() {
                return Err(Diagnostic::new(source, line as u32 + 1, found.column, found.message()));
            }
            cards.extend(text::to_latin1_lossy(&text::card_image(lines[line])));
            cards.push(b'\n');
        }
        Ok((runs[0].0.clone(), cards))
    };
    runs.chunk_by(|left, right| left.0 == right.0).map(join).collect()
}

/// The data sets and the statements of the first job. Cards that no DD statement announces have no name.
fn split(lines: &[&str]) -> (Vec<DataSet>, Vec<Statement>) {
    let (mut sets, mut statements, mut name) = (Vec::new(), Vec::new(), String::new());
    let is_control = |line: &str| ["//", "/*", "/&"].iter().any(|mark| line.starts_with(mark));
    let mut next = 0;
    while let Some(line) = lines.get(next).map(|line| text::without_sequence_number(unpaged(line))) {
        let end_of = |start, is_last: &dyn Fn(&str) -> bool| {
            (start..lines.len()).find(|&line| is_last(unpaged(lines[line]))).unwrap_or(lines.len())
        };
        if line == "//" && !sets.is_empty() {
            break;
        } else if line.starts_with("//") && !line.starts_with("//*") {
            let statement = Statement::read(lines, &mut next);
            if !statement.name.is_empty() {
                name = statement.name.rsplit('.').next().unwrap_or_default().to_owned();
            }
            let first = statement.operands.first().map(|first| first.to_ascii_uppercase());
            if let ("DD", Some(form @ ("*" | "DATA"))) = (statement.operation.as_str(), first.as_deref()) {
                let delimiter = statement.keyword("DLM");
                let end = match &delimiter {
                    Some(mark) => end_of(next, &|line| line.starts_with(mark)),
                    None => end_of(next, &|line| line.starts_with("/*") || form == "*" && line.starts_with("//")),
                };
                sets.push(DataSet { name: name.clone(), lines: next..end });
                next = end + usize::from(delimiter.is_some());
            }
            statements.push(statement);
        } else if is_control(line) || line.trim().is_empty() {
            next += 1;
        } else {
            let end = end_of(next + 1, &is_control);
            sets.push(DataSet { name: String::new(), lines: next..end });
            next = end;
        }
    }
    (sets, statements)
}

/// The data sets that go on from the source's last line: the line of each, and its member or the end of its name.
fn concatenated(statements: &[Statement], end_of_source: usize) -> Vec<(usize, String)> {
    let member = |statement: &Statement| {
        let name = statement.keyword("DSN").or_else(|| statement.keyword("DSNAME"));
        let name = name.filter(|_| statement.name.is_empty() && statement.operation == "DD")?;
        Some((statement.line, name.trim_end_matches(')').rsplit(['.', '(']).next()?.to_owned()))
    };
    statements.iter().skip_while(|statement| statement.line < end_of_source).map_while(member).collect()
}

/// `PARM.GO`, or the PARM of a step after the source that runs no utility.
fn parameter(statements: &[Statement], end_of_source: usize) -> Option<String> {
    statements.iter().filter(|statement| statement.operation == "EXEC").find_map(|step| {
        let is_utility = step.keyword("PGM").is_some_and(|name| UTILITIES.contains(&&*name.to_ascii_uppercase()));
        let own = step.keyword("PARM").filter(|_| step.line >= end_of_source && !is_utility);
        step.keyword("PARM.GO").or_else(|| step.keyword("PARM.G")).or(own)
    })
}

impl Statement {
    /// Reads the one that starts at `next`, and moves that past it.
    fn read(lines: &[&str], next: &mut usize) -> Self {
        let card = |line: usize| Some(unpaged(lines.get(line)?).strip_prefix("//")?.replace('\t', " "));
        let (line, first) = (*next, card(*next).unwrap_or_default());
        let (name, rest) = first.split_once(' ').unwrap_or((&first, ""));
        let (operation, rest) = rest.trim_start().split_once(' ').unwrap_or((rest.trim_start(), ""));
        let mut operands = operands_in(rest);
        *next += 1;
        while operands.len() > 1
            && operands.last().is_some_and(String::is_empty)
            && let Some(more) = card(*next).filter(|more| more.starts_with(' '))
        {
            operands.pop();
            operands.extend(operands_in(&more));
            *next += 1;
        }
        Self { line, name: name.to_ascii_uppercase(), operation: operation.to_ascii_uppercase(), operands }
    }

    /// Whether it is a step that runs the program: a procedure whose name ends in G, or anything but a utility.
    fn runs_program(&self) -> bool {
        const BUILDERS: [&str; 10] =
            ["IEUASM", "IFOX00", "IEV90", "ASMA90", "ASMBLR", "IEWL", "HEWL", "IEWBLINK", "LINKEDIT", "IEFBR14"];
        let procedure = self.keyword("PROC").or_else(|| self.operands.first().cloned()).unwrap_or_default();
        match self.keyword("PGM") {
            Some(program) => !BUILDERS.contains(&&*program.to_ascii_uppercase()),
            None => procedure.is_empty() || procedure.ends_with(['G', 'g']) || self.runs_assist(),
        }
    }

    fn runs_assist(&self) -> bool {
        let program = self.keyword("PGM").or_else(|| self.keyword("PROC")).or_else(|| self.operands.first().cloned());
        self.operation == "EXEC" && program.is_some_and(|name| name.eq_ignore_ascii_case("ASSIST"))
    }

    /// The value of a keyword operand, without the quotes or parentheses around it.
    fn keyword(&self, wanted: &str) -> Option<String> {
        let mut pairs = self.operands.iter().filter_map(|operand| operand.split_once('='));
        let (_, value) = pairs.find(|(keyword, _)| keyword.eq_ignore_ascii_case(wanted))?;
        let inside = |open, close| value.strip_prefix(open)?.strip_suffix(close);
        Some(inside('\'', '\'').or(inside('(', ')')).unwrap_or(value).replace("''", "'").replace("&&", "&"))
    }
}

/// The operands before the first blank that is not in quotes.
fn operands_in(text: &str) -> Vec<String> {
    let (mut operands, mut current, mut quoted, mut depth) = (Vec::new(), String::new(), false, 0);
    for character in text.trim_start().chars() {
        quoted ^= character == '\'';
        match character {
            ' ' if !quoted => break,
            ',' if !quoted && depth <= 0 => operands.push(std::mem::take(&mut current)),
            _ => {
                depth += i32::from(!quoted && character == '(') - i32::from(!quoted && character == ')');
                current.push(character);
            }
        }
    }
    operands.push(current);
    operands
}
