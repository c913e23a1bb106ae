//! `retrace gdb`.

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;

use etcetera::BaseStrategy;
use retrace_core::MachineKind;
use retrace_debugger::Level;
use retrace_debugger::host::Console;
use retrace_debugger::launch::is_recording;
use retrace_gdb::{Architecture, DisconnectReason, Link, Options, Server};
use retrace_toolchain::text;

use crate::launcher::{self, Client};
use crate::limits::Limits;
use crate::outcome::{Failure, Outcome};
use crate::shared_server::SharedServer;
use crate::target::Target;
use crate::{recording, screen};

/// Debug a program or a recording with GDB, forward and backward
#[derive(clap::Args)]
pub struct Gdb {
    /// Only serve, for `target remote ADDRESS:PORT`. A bare PORT is on the loopback address
    #[arg(long, value_name = "[ADDRESS:]PORT", group = "mode", conflicts_with = "Client")]
    listen: Option<String>,
    /// Only serve, on the standard streams, for `target remote | retrace gdb FILE --stdio`
    #[arg(long, group = "mode", conflicts_with = "Client")]
    stdio: bool,
    /// Only write the sources to a folder, for a GDB on another computer
    #[arg(long, value_name = "FOLDER", group = "mode", conflicts_with = "Client")]
    sources: Option<PathBuf>,
    /// The view to start in; the highest that the program has unless given
    #[arg(long, value_parser = super::levels(), ignore_case = true)]
    level: Option<Level>,
    /// Under an operating system, the job to debug, by its name or number; otherwise it is the supervisor
    #[arg(long, value_name = "NAME")]
    job: Option<String>,
    /// Give the program this file as its standard input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Show the System/360 as s390:31-bit, which needs gdb-multiarch
    #[arg(long)]
    s390: bool,
    #[command(flatten)]
    client: Client,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    target: Target,
}

impl Gdb {
    pub fn execute(self) -> Outcome {
        // Both come before the program is loaded, so that a GDB which is already there is not turned away.
        let listener = self.listen.as_deref().map(bind).transpose()?;
        let standard = self.stdio.then(|| Link::new(io::stdin(), io::stdout()));
        let starts_gdb = listener.is_none() && !self.stdio && self.sources.is_none();
        let gdb = starts_gdb.then(|| self.client.prepare(if self.s390 { "gdb-multiarch" } else { "gdb" }));

        let launch = self.target.launch();
        let mut options = Options::default();
        (options.level, options.job) = (self.level, self.job);
        options.architecture = if self.s390 { Architecture::S390 } else { Architecture::I386 };
        options.cache = cache_folder();
        options.has_own_sources = !launch.file.as_deref().is_some_and(is_recording);
        options.is_local = listener.is_none() && (self.stdio || launcher::IS_PRIVATE);
        if let Some(path) = &self.input {
            options.input.type_text(&text::read(path).map_err(|error| Failure::Usage(error.to_string()))?);
            options.input.end();
        }
        let mut session = launch.session(Console::silent(options.input.clone()).on_warning(screen::warning))?;
        session.set_limits(self.limits.get());
        recording::warn_if_partial(session.take_warnings(), session.timeline(), &launch.name());
        if self.s390 && session.moment().kind() != MachineKind::S360 {
            let kind = session.moment().kind();
            return Err(Failure::Usage(format!("--s390 is for the s360, and {} runs on the {kind}", launch.name())));
        }
        let mut server = Server::new(session, options)?;

        match (standard, listener, self.sources) {
            (Some(link), ..) => serve_standard_streams(&SharedServer::new(server), &link),
            (_, Some(listener), _) => listen(&SharedServer::new(server), &listener),
            (.., Some(folder)) => {
                let paths = server.write_sources(&folder)?;
                paths.iter().try_for_each(|path| screen::print(&format!("{}\n", path.display())))
            }
            _ => gdb.map_or(Ok(()), |gdb| gdb.run(server)),
        }
    }
}

fn bind(address: &str) -> Outcome<TcpListener> {
    let listener = match address.strip_prefix(':').unwrap_or(address).parse::<u16>() {
        Ok(port) => TcpListener::bind((Ipv4Addr::LOCALHOST, port)),
        Err(_) => TcpListener::bind(address),
    };
    listener.map_err(|error| match error.kind() {
        io::ErrorKind::InvalidInput => Failure::Usage(format!("cannot listen on {address}: give PORT or ADDRESS:PORT")),
        _ => Failure::Usage(format!("cannot listen on {address}: {}", text::describe(&error))),
    })
}

/// GDB starts this server away from its terminal, so a hang-up may show only as the end of the stream.
fn serve_standard_streams(server: &SharedServer, link: &Link) -> Outcome {
    let reason = server.serve(link);
    if link.was_cut() {
        server.keep_session();
    }
    match reason {
        DisconnectReason::Broken(cause) => Err(Failure::Usage(format!("the connection to GDB failed: {cause}"))),
        _ => Ok(()),
    }
}

/// Serves one client after another, until one gives `kill`.
fn listen(server: &SharedServer, listener: &TcpListener) -> Outcome {
    let address = listener.local_addr().map_err(|error| Failure::Usage(text::describe(&error)))?;
    if let Some(warning) = exposure(address.ip()) {
        screen::warning(&warning);
    }
    screen::note(&format!("listening on {address}; in GDB, give `target remote {address}`"));
    for stream in listener.incoming().flatten() {
        match launcher::serve_socket(server, &stream) {
            DisconnectReason::Killed => break,
            DisconnectReason::Broken(cause) => screen::warning(&format!("a connection was closed: {cause}")),
            _ => {}
        }
    }
    Ok(())
}

/// The warning for an address that other computers can reach.
fn exposure(address: std::net::IpAddr) -> Option<String> {
    (!address.to_canonical().is_loopback()).then(|| {
        format!("GDB's protocol has no authentication: whoever can reach {address} can see and drive this run")
    })
}

/// Where the user's programs keep what can be made again.
fn cache_folder() -> PathBuf {
    let usual = etcetera::choose_base_strategy().map_or_else(|_| std::env::temp_dir(), |folders| folders.cache_dir());
    usual.join("retrace").join("sources")
}

impl From<retrace_gdb::Error> for Failure {
    fn from(error: retrace_gdb::Error) -> Self {
        match error {
            retrace_gdb::Error::Session(error) => error.into(),
            error => Self::Usage(error.to_string()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_address_but_the_loopback_gets_a_warning() {
        let warns =
            |address: &str| exposure(address.parse().unwrap()).is_some_and(|it| it.contains("no authentication"));
        assert_eq!(["127.0.0.1", "::1", "0.0.0.0", "::", "192.0.2.1"].map(warns), [false, false, true, true, true]);
    }
}
