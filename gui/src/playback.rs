//! Movements that last over several frames: scrubbing, playing and running.
//!
//! Each is sent in pieces, and a piece only when the panes have had their answers about the last, so that they follow.

use std::time::Duration;

use retrace_debugger::model::{Frontier, Step};
use retrace_debugger::{Direction, Motion, PointKind, Stop};

use crate::host::Instant;
use crate::view::View;
use crate::worker::Link;

/// How long a run goes on between looks at it.
const RUN_PIECE: Duration = Duration::from_millis(250);
/// The most time that a piece of play takes, however fast it is meant to be.
const PLAY_PIECE: Duration = Duration::from_millis(40);
/// How often an idle operating system is let catch up with the wall: while the user types, and otherwise.
const IDLE_SPACINGS: [Duration; 2] = [Duration::from_millis(25), Duration::from_millis(250)];
/// For how long after a key the user counts as typing.
const TYPING: Duration = Duration::from_secs(3);

#[derive(Clone, Copy)]
enum Mode {
    Stopped,
    Scrub(Step),
    Play(Direction),
    Run,
}

pub struct Playback {
    mode: Mode,
    /// When the last piece of the present movement was sent.
    sent: Option<Instant>,
    /// The last movement forward, which goes on when the input that it waited for is typed.
    last_motion: Motion,
    /// When a key was last typed on a terminal.
    typed: Option<Instant>,
    /// Whether the system has been idle since the present movement began.
    has_idled: bool,
    /// Steps of the current level in a second of play.
    pub speed: f64,
}

impl Default for Playback {
    fn default() -> Self {
        Self {
            mode: Mode::Stopped,
            sent: None,
            last_motion: Motion::Continue,
            typed: None,
            has_idled: false,
            speed: 4.0,
        }
    }
}

impl Playback {
    fn begin(&mut self, mode: Mode) {
        (self.mode, self.sent, self.has_idled) = (mode, None, false);
    }

    /// Ends the movement once its piece is done.
    pub fn stop(&mut self) {
        self.begin(Mode::Stopped);
    }

    pub fn is_stopped(&self) -> bool {
        matches!(self.mode, Mode::Stopped)
    }

    pub fn is_running(&self) -> bool {
        matches!(self.mode, Mode::Run)
    }

    pub fn playing(&self) -> Option<Direction> {
        if let Mode::Play(direction) = self.mode { Some(direction) } else { None }
    }

    pub fn scrub(&mut self, link: &Link, step: Step) {
        link.pause_run();
        self.begin(Mode::Scrub(step));
    }

    /// Starts playing, or pauses.
    pub fn play(&mut self, link: &Link, direction: Direction) {
        link.pause_run();
        self.last_motion = Motion::Step;
        self.begin(if self.playing() == Some(direction) { Mode::Stopped } else { Mode::Play(direction) });
    }

    pub fn go(&mut self, link: &Link, direction: Direction, motion: Motion) {
        link.pause_run();
        self.last_motion = if direction == Direction::Forward { motion } else { Motion::Continue };
        if (direction, motion) == (Direction::Forward, Motion::Continue) {
            return self.begin(Mode::Run);
        }
        self.stop();
        link.act("Moving", async move |engine| engine.session.go_async(direction, motion).await.map(drop));
    }

    /// Whether a system that `waits` does so for the first time in the present run.
    pub fn has_just_begun_to_idle(&mut self, waits: bool) -> bool {
        waits && self.is_running() && !std::mem::replace(&mut self.has_idled, true)
    }

    /// Lets the guest take what has been typed, which it does at the end of history.
    pub fn take_input(&mut self, link: &Link, view: &View) {
        self.typed = Some(Instant::now());
        if view.stop == Stop::End(Frontier::Waiting) && self.is_stopped() && view.terminals.is_empty() {
            self.go(link, Direction::Forward, self.last_motion);
        } else if !self.is_running() {
            link.act("Moving", async |engine| {
                engine.session.goto_async(engine.session.timeline().end()).await.map(drop)
            });
            self.go(link, Direction::Forward, Motion::Continue);
        }
    }

    /// Sends the next piece if it is due. `is_current` says that the view shows all that the worker was sent.
    pub fn advance(&mut self, context: &egui::Context, link: &Link, view: &View, is_current: bool) {
        let waited = self.sent.map(|sent| sent.elapsed());
        match self.mode {
            Mode::Stopped => return,
            // A watchpoint compares whole steps, so it could miss a change in the one that a pause cuts in two.
            Mode::Run if !is_current => {
                let is_watching = view.points.iter().any(|point| point.enabled && point.kind == PointKind::Watch);
                if waited.is_some_and(|waited| waited > RUN_PIECE) && !is_watching {
                    link.pause_run();
                }
            }
            _ if !is_current => {}
            Mode::Scrub(step) => {
                link.act("Moving", async move |engine| engine.go_within(step));
                self.stop();
            }
            Mode::Run if let Some(time) = self.idle_time_left(view).filter(|time| !time.is_zero()) => {
                return context.request_repaint_after(time);
            }
            Mode::Run
                if waited.is_some() && view.run_stop != Stop::Interrupted && self.idle_time_left(view).is_none() =>
            {
                self.stop();
            }
            Mode::Run => {
                self.sent = Some(Instant::now());
                link.run(async |engine| engine.drive(Direction::Forward, Motion::Continue).await.map(drop));
            }
            Mode::Play(_) if waited.is_some() && view.run_stop != Stop::Step => self.stop(),
            Mode::Play(direction) => self.play_piece(link, direction, waited),
        }
        context.request_repaint_after(Duration::from_millis(15));
    }

    /// How soon a run goes on, if its last piece ended only because an operating system is idle.
    fn idle_time_left(&self, view: &View) -> Option<Duration> {
        let is_idle = !view.terminals.is_empty() && view.run_stop == Stop::End(Frontier::Waiting);
        let is_typing = self.typed.is_some_and(|typed| typed.elapsed() < TYPING);
        self.sent.filter(|_| is_idle).map(|sent| IDLE_SPACINGS[usize::from(!is_typing)].saturating_sub(sent.elapsed()))
    }

    fn play_piece(&mut self, link: &Link, direction: Direction, waited: Option<Duration>) {
        let due = waited.map_or(1, |waited| (waited.as_secs_f64() * self.speed) as u64);
        if due > 0 {
            self.sent = Some(Instant::now());
            link.act("Playing", async move |engine| {
                let began = Instant::now();
                for _ in 0..due {
                    if engine.drive(direction, Motion::Step).await? != Stop::Step || began.elapsed() > PLAY_PIECE {
                        break;
                    }
                }
                Ok(())
            });
        }
    }
}
