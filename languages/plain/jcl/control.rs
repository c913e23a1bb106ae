//! The control statements of a job, and the cards between them.

use std::ops::Range;

use retrace_toolchain::text;

use super::cards::unpaged;

/// An in-stream data set.
pub(super) struct DataSet {
    pub name: String,
    pub lines: Range<usize>,
}

/// A control statement, with its continuations joined.
pub(super) struct Statement {
    /// Counted from 0.
    pub line: usize,
    pub name: String,
    pub operation: String,
    pub operands: Vec<String>,
}

/// The data sets and the statements of the first job. Cards that no DD statement announces have no name.
pub(super) fn split(lines: &[&str]) -> (Vec<DataSet>, Vec<Statement>) {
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

    /// The name of the data set that a DD statement defines.
    pub fn data_set(&self) -> Option<String> {
        self.keyword("DSN").or_else(|| self.keyword("DSNAME")).filter(|_| self.operation == "DD")
    }

    /// Whether it is a step that runs the program: a procedure whose name ends in G, or anything but a utility.
    pub fn runs_program(&self) -> bool {
        const BUILDERS: [&str; 10] =
            ["IEUASM", "IFOX00", "IEV90", "ASMA90", "ASMBLR", "IEWL", "HEWL", "IEWBLINK", "LINKEDIT", "IEFBR14"];
        let procedure = self.keyword("PROC").or_else(|| self.operands.first().cloned()).unwrap_or_default();
        match self.keyword("PGM") {
            Some(program) => !BUILDERS.contains(&&*program.to_ascii_uppercase()),
            None => procedure.is_empty() || procedure.ends_with(['G', 'g']) || self.runs_assist(),
        }
    }

    pub fn runs_assist(&self) -> bool {
        let program = self.keyword("PGM").or_else(|| self.keyword("PROC")).or_else(|| self.operands.first().cloned());
        self.operation == "EXEC" && program.is_some_and(|name| name.eq_ignore_ascii_case("ASSIST"))
    }

    /// The value of a keyword operand, without the quotes or parentheses around it.
    pub fn keyword(&self, wanted: &str) -> Option<String> {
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
