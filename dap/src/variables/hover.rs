//! What the instruction, verb or built-in name under the pointer does.

use retrace_debugger::model::Language;
use retrace_debugger::{Session, SourceId};
use serde::Deserialize;

use crate::context::Context;
use crate::sources::{Found, Source};

/// How many occurrences of a word are tried.
const MOST_PLACES: usize = 100;

/// Where a hover is. Not every client says.
#[derive(Deserialize)]
pub struct Pointer {
    source: Option<Source>,
    line: Option<u32>,
    column: Option<u32>,
}

/// A heading and a sentence for a word. Without a place, it is looked for in the source where the session stands,
/// from the present line on.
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
    let by_ending = Language::of_file((*source.name).as_ref()).filter(|_| matches!(source.id, SourceId::Compiled(_)));
    let language = by_ending.or_else(|| Language::named(&moment.debug_info().language))?;
    let help = match column {
        Some(column) => {
            let text = source.line(line)?;
            let (byte, _) = text.char_indices().nth(state.dialect.debugger_column(text, column) as usize - 1)?;
            language.word_help(text, byte)?
        }
        None => {
            let lines = (line..=source.line_count()).chain(1..line.min(source.line_count() + 1));
            let texts = lines.filter_map(|line| source.line(line));
            let places = texts.flat_map(|text| text.match_indices(word).map(move |(byte, _)| (text, byte)));
            // A word that was only searched for may have been found inside a longer one.
            places
                .take(MOST_PLACES)
                .find_map(|(text, byte)| language.word_help(text, byte).filter(|it| text[it.bytes.clone()] == *word))?
        }
    };
    Some(format!("{}: {}", help.heading, help.sentence))
}
