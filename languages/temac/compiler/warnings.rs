//! Words that are good TEMAC, but seldom mean what their writer intends.

use retrace_toolchain::Diagnostic;
use retrace_toolchain::debug::Source;

use super::error::Error;
use super::objects::{Kind, Names, SYSTEM_CELLS};
use super::words::Word;

/// A word such as `I+1` or `LIST+I` is an address that MAP works out, and does not use the value of `I`.
pub(super) fn address_arithmetic(names: &Names, word: &Word) -> Option<Error> {
    let text = word.text.strip_prefix('-').unwrap_or(&word.text);
    let is_cell =
        |name: &&str| SYSTEM_CELLS.contains(name) || names.object(name).is_some_and(|it| it.kind == Kind::Cell);
    let cell = text.split(['+', '-']).filter(|term| term.len() < text.len()).find(is_cell)?;
    let spaced = text.replace('+', " + ").replace('-', " - ");
    let message = format!(
        "{text} names another cell, by the address of {cell} and not its value; for arithmetic write {spaced}, \
         with blanks, in a MOVAD, and for a cell of a list write ONE LIST({cell})"
    );
    Some(Error { place: word.place, message })
}

/// The warnings as they are printed.
pub(super) fn text(warnings: &[Error], source: &Source) -> String {
    let shown = |Error { place: (line, column), message }: &Error| {
        let Diagnostic { file, line, column, message, text } = Diagnostic::on_card(source, *line, *column, message);
        format!("{file}:{line}:{column}: warning: {message}\n{line:>6} | {}\n", text.trim_end())
    };
    warnings.iter().map(shown).collect()
}
