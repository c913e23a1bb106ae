//! Keeping the user's real terminal like a machine's, when a program such as an editor draws on that.
//!
//! Going forward, the program draws for itself. It is given its screen back before it continues, and going backward the
//! screen is drawn as it was at the step.

use retrace_debugger::Session;
use retrace_debugger::screen::Screen;

use crate::outcome::Outcome;
use crate::screen;

const CLEAR: &str = "\x1B[m\x1B[H\x1B[2J";

/// The screen from before a command.
pub(super) struct Before {
    shown: Screen,
    is_redrawn: bool,
}

/// The user's terminal as it is now, if the machine has terminals.
fn look(session: &mut Session) -> Option<Screen> {
    session.user_terminal().and_then(|_| session.screen(None).ok())
}

fn draw(shown: &Screen) -> Outcome {
    screen::write(CLEAR.as_bytes())?;
    screen::print(&shown.rows.join("\n"))
}

fn move_cursor((row, column): (usize, usize)) -> Outcome {
    screen::write(format!("\x1B[{};{}H", row + 1, column + 1).as_bytes())
}

/// Prepares for a command.
pub(super) fn before(session: &mut Session, command: &str) -> Outcome<Option<Before>> {
    let Some(shown) = look(session) else { return Ok(None) };
    let continues = command.split_whitespace().next().is_some_and(|word| word == "c" || word.starts_with("cont"));
    let is_redrawn = shown.is_drawn_on && continues;
    if is_redrawn {
        draw(&shown).and_then(|()| move_cursor(shown.cursor))?;
    }
    Ok(Some(Before { shown, is_redrawn }))
}

/// Shows what a command has made of the screen, and says whether the cursor is now at the margin below it.
pub(super) fn after(session: &mut Session, before: Before) -> Outcome<bool> {
    let has_changed = |now: &Screen| *now != before.shown && (now.is_drawn_on || before.shown.is_drawn_on);
    let Some(shown) = look(session).filter(|now| before.is_redrawn || has_changed(now)) else { return Ok(false) };
    draw(&shown).and_then(|()| screen::print("\n")).map(|()| true)
}

/// Puts the cursor below a screen that is being left as it is, and says whether there is one.
pub(super) fn leave(session: &mut Session) -> Outcome<bool> {
    let Some(shown) = look(session).filter(|shown| shown.is_drawn_on) else { return Ok(false) };
    move_cursor((shown.rows.len().saturating_sub(1), 0)).and_then(|()| screen::print("\n")).map(|()| true)
}
