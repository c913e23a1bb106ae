//! The line table of real code, cut so that GDB does not end a step at an instruction where the session would not.
//!
//! Going backward, GDB stops at the start of any row that it has found itself inside, unless that starts a routine. It
//! also stops if it comes back into a routine at the start of a row.

use retrace_debugger::Moment;
use retrace_toolchain::debug::Line;

use super::Row;
use super::code::{Code, Stretch};
use crate::map::{self, Location};

/// The rows of a stretch. Each names its file by the source's place in the debug information.
pub(super) fn rows(code: &Code, stretch: &Stretch, moment: &Moment) -> Vec<Row> {
    let lines = &code.rows[stretch.rows.clone()];
    let body = stretch.routine.as_ref().map(|routine| routine.body.max(stretch.code.start));
    let rows = lines.iter().enumerate().map(|(index, &Line { start, end, source, line, step, .. })| {
        // Data in a routine counts with the line before it, which is often the call that it belongs to.
        let end = lines.get(index + 1).filter(|_| body.is_some()).map_or(end, |next| next.start);
        let code = map::locate(code.kind, start)..map::locate(code.kind, end);
        Row { code, file: source as usize, line, is_step: step, is_body: Some(start) == body }
    });
    let mut rows: Vec<_> = rows.collect();
    // GDB takes the first row for the prologue.
    if let Some(count) = rows.iter().position(|row| row.is_body).filter(|&count| count > 0) {
        (rows[0].code.end, rows[0].is_step) = (rows[count].code.start, false);
        rows.drain(1..count);
    }
    let is_library = moment.debug_info().sources[rows[0].file].library;
    if is_library { without_stops(rows, body.is_some()) } else { separated(with_stops(rows, body.is_some(), moment)) }
}

/// Makes each step the start of a line, since GDB may go on backward from any other place. Where the code before a step
/// is on the same line, its last byte is moved to the line above. A later line would end a prologue there for GDB 12.
fn separated(whole: Vec<Row>) -> Vec<Row> {
    let mut rows = Vec::<Row>::new();
    for row in whole {
        let is_same_line =
            |last: &&mut Row| (last.file, last.line, last.code.end) == (row.file, row.line, row.code.start);
        if let Some(last) = rows.last_mut().filter(is_same_line).filter(|last| last.code.len() > 1)
            && row.is_step
            && row.line > 1
        {
            last.code.end -= 1;
            let code = last.code.end..row.code.start;
            rows.push(Row { code, file: row.file, line: row.line - 1, is_step: false, is_body: false });
        }
        rows.push(row);
    }
    rows
}

/// GDB is never at the start of a row that begins in the instruction before it. And it passes over the whole of a call
/// if the routine's first byte has no line.
fn without_stops(rows: Vec<Row>, is_routine: bool) -> Vec<Row> {
    let first = rows[0].code.start + Location::from(is_routine);
    let mut shifted = Vec::new();
    for Row { code, file, line, is_body, .. } in rows {
        let row =
            |start: Location, end, is_body| Row { code: start.max(first)..end, file, line, is_step: false, is_body };
        let (start, end) = (code.start, code.end - 1);
        match is_body {
            true => shifted.extend([
                row(start.saturating_sub(1), start, false),
                row(start, start + 1, true),
                row(start + 1, end, false),
            ]),
            false => shifted.push(row(start.saturating_sub(1), end, false)),
        }
    }
    shifted.retain(|row| !row.code.is_empty());
    // Going backward, the entry is shown at its second byte, so no instruction may be in the row that starts there.
    for cut in [first + 1, first + 2].into_iter().filter(|_| is_routine) {
        if let Some(index) = shifted.iter().position(|row| row.code.start < cut && cut < row.code.end) {
            let rest = Row { code: cut..shifted[index].code.end, is_body: false, ..shifted[index].clone() };
            shifted[index].code.end = cut;
            shifted.insert(index + 1, rest);
        }
    }
    shifted
}

/// What is no step of its own joins the step before it, or else is cut into instructions.
fn with_stops(whole: Vec<Row>, is_routine: bool, moment: &Moment) -> Vec<Row> {
    let (mut rows, count, scale) = (Vec::<Row>::new(), whole.len(), map::scale(moment.kind()));
    for (index, mut row) in whole.into_iter().enumerate() {
        let joins = |last: &&mut Row| {
            let belongs = (last.file, last.line) == (row.file, row.line) || index + 1 == count;
            belongs && last.is_step && !row.is_step && last.code.end == row.code.start
        };
        let is_entry = is_routine && index == 0;
        if let Some(last) = rows.last_mut().filter(joins) {
            last.code.end = row.code.end;
        } else if row.is_step != is_entry {
            rows.push(row);
        } else {
            if is_entry {
                // Two rows at the entry say that there is no prologue.
                rows.push(Row { code: row.code.start..row.code.start, is_body: false, ..row.clone() });
            }
            while !row.code.is_empty() {
                let length = moment.disassemble(row.code.start / scale).length.max(1);
                let next = row.code.end.min(row.code.start + length * scale);
                rows.push(Row { code: row.code.start..next, ..row.clone() });
                (row.code.start, row.is_step, row.is_body) = (next, false, false);
            }
        }
    }
    rows
}
