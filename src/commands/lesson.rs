//! `retrace lesson`.

use std::path::{Path, PathBuf};

use retrace_debugger::launch::Launch;
use retrace_lessons::BUNDLED;
use retrace_snapshot::Limits;

use crate::outcome::{Failure, Outcome};
use crate::terminal::Debugger;
use crate::{lessons, screen};

const HOW_TO_PLAY: &str = "\
Enter goes to the next stop. Explore with any of the debugger's commands (`help`);
`lesson` brings you back, `lesson list` has the stops, and `quit` leaves.
";

/// Play a lesson in the terminal, build one from its plan, or list the bundled ones
#[derive(clap::Args)]
pub struct Lesson {
    /// A recording, a plan (.toml), or the name of a bundled lesson
    file: Option<PathBuf>,
    /// Print the whole lesson, with the answers, and ask nothing
    #[arg(long, requires = "file")]
    print: bool,
    /// Record each plan's lesson in a .rtr file beside it
    #[arg(long, value_name = "PLAN.toml", num_args = 1.., conflicts_with = "file")]
    build: Vec<PathBuf>,
}

impl Lesson {
    pub fn execute(self) -> Outcome {
        match &self.file {
            Some(file) => play(file, self.print),
            None if self.build.is_empty() => list(),
            None => self.build.iter().try_for_each(|plan| build(plan)),
        }
    }
}

fn list() -> Outcome {
    let width = BUNDLED.iter().map(|lesson| lesson.name.len()).max().unwrap_or_default();
    BUNDLED.iter().try_for_each(|lesson| screen::print(&format!("{:width$}  {}\n", lesson.name, lesson.title())))?;
    screen::note("`retrace lesson NAME` plays one");
    Ok(())
}

fn build(plan: &Path) -> Outcome {
    let (mut session, recording) = (lessons::build(plan)?, plan.with_extension("rtr"));
    session.save(&recording)?;
    screen::print(&format!("{}: {} stops\n", recording.display(), session.guide()?.lesson.stops.len()))
}

fn play(file: &Path, prints: bool) -> Outcome {
    let open = |path: &Path| Debugger::open(&Launch::of_file(path), Limits::default(), false);
    let mut debugger = lessons::with_recording(file, open)?;
    let lesson = debugger.start_lesson()?;
    if lesson.stops.is_empty() {
        let advice = "`lesson add` in `retrace debug` begins one";
        return Err(Failure::Usage(format!("{} holds no lesson; {advice}", file.display())));
    }
    screen::print(&format!("{}\n", lesson.title))?;
    if prints {
        return (0..=lesson.stops.len()).try_for_each(|_| debugger.execute("lesson next").map(drop));
    }
    screen::print(HOW_TO_PLAY)?;
    debugger.execute("lesson")?;
    debugger.read_commands()
}
