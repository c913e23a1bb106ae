//! The step at which one of GDB's commands is to end.

use retrace_debugger::{Direction, Level, Moment, Motion, Result, Session, Stop};

/// A command, with the greatest depth at which it can end. That depth is fixed when the command begins, because GDB
/// goes on from inside a call when a breakpoint's condition there has failed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Until {
    Step,
    Next(i64),
    NextInstruction(i64),
    Finish(i64),
}

impl Until {
    pub fn is_met(self, moment: &mut Moment, level: Level) -> bool {
        let is_shallow = match self {
            Self::Step => true,
            Self::NextInstruction(depth) => {
                return level == Level::Language || moment.depth(level).is_ok_and(|now| now <= depth);
            }
            Self::Next(_) if level == Level::Language && moment.is_within_statement() => false,
            Self::Next(depth) | Self::Finish(depth) => moment.depth(level).is_ok_and(|now| now <= depth),
        };
        is_shallow && moment.begins_step(level)
    }

    /// Moves to the nearest step that meets it, unless a breakpoint or a watchpoint comes first.
    pub fn go(self, session: &mut Session, direction: Direction) -> Result<Stop> {
        let level = session.level();
        let (depth, motion) = match self {
            Self::Step => return session.go(direction, Motion::Step),
            Self::NextInstruction(_) if level == Level::Language => return session.go(direction, Motion::Instruction),
            _ if level == Level::Language => {
                return session.go_until(direction, level, |moment| Ok(self.is_met(moment, level)));
            }
            Self::NextInstruction(depth) => (depth, Motion::NextInstruction),
            Self::Next(depth) | Self::Finish(depth) => (depth, Motion::Next),
        };
        while session.moment().depth(level)? > depth && session.moment().frames(level)?.len() > 1 {
            let stop = session.go(direction, Motion::Finish)?;
            if stop != Stop::Step || self.is_met(session.moment(), level) {
                return Ok(stop);
            }
        }
        session.go(direction, motion)
    }
}
