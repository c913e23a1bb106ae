//! `retrace gui`.

use crate::limits::Limits;
use crate::outcome::{Failure, Outcome};
use crate::target::Target;

/// Debug a program or a recording in a window, forward and backward
#[derive(clap::Args)]
pub struct Gui {
    /// Run a debugger command once the file is open; may be repeated
    #[arg(short = 'x', long = "execute", value_name = "COMMAND")]
    commands: Vec<String>,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    target: Target,
}

impl Gui {
    pub fn execute(self) -> Outcome {
        let launch = self.target.launch();
        let names_run = !launch.name().is_empty() || launch.boot.is_some() || !launch.options.is_empty();
        let mut options = retrace_gui::Options::default();
        (options.launch, options.commands) = (names_run.then_some(launch), self.commands);
        options.limits = self.limits.get();
        let session = options.session.clone();
        crate::recovery::on_termination(move || {
            session.keep_edits().iter().for_each(|message| crate::recovery::tell(message));
            session.interrupt_with(crate::recovery::keep);
        });
        retrace_gui::run(options)
            .map_err(|cause| Failure::Usage(format!("{cause}; `retrace debug` does the same work in a terminal")))
    }
}
