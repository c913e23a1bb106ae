//! What the instruction, verb or built-in name under the pointer does.

use retrace_debugger::model::Language;
use retrace_debugger::{Session, SourceId};
use serde::Deserialize;

use crate::context::Context;
use crate::sources::{Found, Source};

/// Where a hover is. Not every client says.
#[derive(Deserialize)]
pub struct Pointer {
    source: Option<Source>,
    line: Option<u32>,
    column: Option<u32>,
}

/// A heading and a sentence for a word. Without a place, it is looked for on the line where the session stands.
pub fn help(context: &Context, session: &mut Session, word: &str, pointer: &Pointer) -> Option<String> {
    let (mut state, level, moment) = (context.state(), session.level(), session.moment());
    let (source, line, column) = match pointer.source.as_ref().zip(pointer.line) {
        Some((wanted, line)) => {
            let Found::Read(source) = state.sources.find(moment, wanted).ok()? else { return None };
            (source, state.dialect.debugger_line(line), pointer.column)
        }
        None => {
            let position = moment.position(level).ok()??;
            (moment.source(position.source)?, position.line, None)
        }
    };
    let text = source.line(line)?;
    let byte = match column {
        Some(column) => text.char_indices().nth(state.dialect.debugger_column(text, column) as usize - 1)?.0,
        None => text.find(word)?,
    };
    let by_ending = Language::of_file((*source.name).as_ref()).filter(|_| matches!(source.id, SourceId::Compiled(_)));
    let help = by_ending.or_else(|| Language::named(&moment.debug_info().language))?.word_help(text, byte)?;
    // A word that was only searched for may have been found inside a longer one.
    (column.is_some() || text[help.bytes] == *word).then(|| format!("{}: {}", help.heading, help.sentence))
}
