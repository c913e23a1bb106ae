//! Starting GDB, attached to a server in this process.

use std::io::{self, ErrorKind};
use std::net::{Shutdown, TcpStream};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use retrace_gdb::{DisconnectReason, Link, SCRIPT, Server};
use retrace_snapshot::Control;
use retrace_toolchain::text;

use crate::interrupt::{self, Catch};
use crate::outcome::{Failure, Outcome};
use crate::screen;
use crate::shared_server::SharedServer;

/// The major versions of GDB with which the tests have been run.
const TESTED: RangeInclusive<u32> = 12..=18;

/// Whether no other user can reach the server that GDB is attached to.
pub const IS_PRIVATE: bool = cfg!(unix);

/// The options for a GDB that Retrace starts.
#[derive(clap::Args)]
#[command(next_help_heading = "Starting GDB")]
pub struct Client {
    /// Run a GDB command before the first prompt; may be repeated
    #[arg(short = 'x', long = "execute", value_name = "COMMAND")]
    commands: Vec<String>,
    /// Exit after the -x commands
    #[arg(long)]
    batch: bool,
    /// The GDB to start
    #[arg(long, value_name = "PROGRAM")]
    gdb: Option<PathBuf>,
    /// Pass an option on to GDB, such as --tui or --interpreter=mi; may be repeated
    #[arg(long = "gdb-option", value_name = "OPTION", allow_hyphen_values = true)]
    gdb_options: Vec<String>,
}

impl Client {
    /// Starts asking GDB for its version. That takes as long as starting it, so it is done while the program is loaded.
    pub fn prepare(self, usual: &'static str) -> Launcher {
        let program = self.gdb.clone().unwrap_or_else(|| usual.into());
        let mut query = Command::new(&program);
        query.arg("--version").stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
        // If it cannot be run, starting it in earnest will say why.
        Launcher { version_query: query.spawn().ok(), client: self, program, usual }
    }
}

/// A GDB that is about to be started.
pub struct Launcher {
    client: Client,
    program: PathBuf,
    /// The name of the package to install.
    usual: &'static str,
    version_query: Option<Child>,
}

impl Launcher {
    /// Runs GDB until its user leaves it. Its command line has nothing in it that comes from the program.
    pub fn run(self, server: Server) -> Outcome {
        let Self { client, program, usual, version_query } = self;
        if let Some(version) = version_query.and_then(major_version).filter(|version| !TESTED.contains(version)) {
            let (first, last) = (TESTED.start(), TESTED.end());
            screen::warning(&format!("this is GDB {version}, and Retrace has been tested with GDB {first} to {last}"));
        }
        let unready = |error: io::Error| Failure::Usage(format!("cannot prepare for GDB: {}", text::describe(&error)));
        let folder = private_folder().map_err(unready)?;
        let script = folder.path().join("retrace.py");
        std::fs::write(&script, SCRIPT).map_err(unready)?;
        let address = serve_in_background(SharedServer::new(server), folder.path()).map_err(unready)?;

        let mut gdb = Command::new(&program);
        gdb.arg("-q").args(client.batch.then_some("-batch")).args(&client.gdb_options);
        // A GDB without Python then says so, and does not take the script for its own commands.
        gdb.args(["-ex", "set script-extension strict", "-x"]).arg(script);
        gdb.arg("-ex").arg(format!("target remote {address}"));
        gdb.args(client.commands.iter().flat_map(|command| ["-ex", command]));
        // Ctrl-C is for GDB, and must not end this process.
        interrupt::catch(Catch::ControlC, &Control::default());
        match gdb.status() {
            Ok(status) if status.success() => Ok(()),
            Ok(status) => Err(Failure::Program(format!("{} ended with {status}", program.display()))),
            Err(error) if error.kind() == ErrorKind::NotFound => Err(Failure::Usage(format!(
                "there is no {}: install GDB 12 or later, with Python and x86 support (`apt install {usual}`, \
                 `dnf install gdb` or `brew install gdb`), or name one with --gdb. `retrace debug` needs no GDB",
                program.display()
            ))),
            Err(error) => Err(Failure::Usage(format!("cannot run {}: {}", program.display(), text::describe(&error)))),
        }
    }
}

/// Reads a line such as "GNU gdb (Ubuntu 15.0.50-0ubuntu1) 15.0.50" or "GNU gdb (GDB) Fedora Linux 13.2-1.fc38".
fn major_version(query: Child) -> Option<u32> {
    let output = query.wait_with_output().ok()?;
    let text = String::from_utf8_lossy(&output.stdout);
    text.lines().next()?.rsplit(' ').find_map(|word| word.split_once('.')?.0.parse().ok())
}

fn private_folder() -> io::Result<tempfile::TempDir> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    builder.prefix("retrace").tempdir()
}

/// Serves the client at the other end of a socket.
pub fn serve_socket(server: &SharedServer, stream: &TcpStream) -> DisconnectReason {
    let link = stream.set_nodelay(true).and_then(|()| Ok(Link::new(stream.try_clone()?, stream.try_clone()?)));
    let reason = link.map_or_else(|error| DisconnectReason::Broken(text::describe(&error)), |link| server.serve(&link));
    // It may be closed already.
    let _ = stream.shutdown(Shutdown::Both);
    reason
}

/// Returns what `target remote` is to be given.
#[cfg(unix)]
fn serve_in_background(server: SharedServer, folder: &Path) -> io::Result<String> {
    let path = folder.join("socket");
    let listener = std::os::unix::net::UnixListener::bind(&path)?;
    std::thread::spawn(move || -> io::Result<()> {
        for stream in listener.incoming().flatten() {
            let link = Link::new(stream.try_clone()?, stream.try_clone()?);
            // GDB passes Ctrl-C on during its own movements, but not during a `monitor` command.
            interrupt::catch(Catch::ControlC, link.control());
            server.serve(&link);
            let _ = stream.shutdown(Shutdown::Both);
        }
        Ok(())
    });
    Ok(path.display().to_string())
}

#[cfg(not(unix))]
fn serve_in_background(server: SharedServer, _: &Path) -> io::Result<String> {
    let listener = std::net::TcpListener::bind((std::net::Ipv4Addr::LOCALHOST, 0))?;
    let address = listener.local_addr()?;
    std::thread::spawn(move || listener.incoming().flatten().for_each(|it| _ = serve_socket(&server, &it)));
    Ok(address.to_string())
}
