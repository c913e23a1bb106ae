//! Starting GDB, attached to a server in this process.

use std::io::{self, ErrorKind};
use std::net::{Shutdown, TcpStream};
use std::path::{Path, PathBuf};
use std::process::Command;

use retrace_gdb::{DisconnectReason, Link, SCRIPT, Server};
use retrace_snapshot::Control;
use retrace_toolchain::text;

use crate::interrupt::{self, Catch};
use crate::outcome::{Failure, Outcome};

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
    /// Runs GDB until its user leaves it. Its command line has nothing in it that comes from the program.
    pub fn run(self, server: Server, usual: &str) -> Outcome {
        let unready = |error: io::Error| Failure::Usage(format!("cannot prepare for GDB: {}", text::describe(&error)));
        let folder = private_folder().map_err(unready)?;
        let script = folder.path().join("retrace.py");
        std::fs::write(&script, SCRIPT).map_err(unready)?;
        let address = serve_in_background(server, folder.path()).map_err(unready)?;

        let program = self.gdb.unwrap_or_else(|| usual.into());
        let mut gdb = Command::new(&program);
        gdb.arg("-q").args(self.batch.then_some("-batch")).args(&self.gdb_options);
        gdb.arg("-x").arg(script).arg("-ex").arg(format!("target remote {address}"));
        gdb.args(self.commands.iter().flat_map(|command| ["-ex", command]));
        // Ctrl-C is for GDB, and must not end this process.
        interrupt::catch(Catch::ControlC, &Control::default());
        match gdb.status() {
            Ok(status) if status.success() => Ok(()),
            Ok(status) => Err(Failure::Program(format!("{} ended with {status}", program.display()))),
            Err(error) if error.kind() == ErrorKind::NotFound => Err(Failure::Usage(format!(
                "there is no {}: install GDB 13 or later, with Python and x86 support (`apt install {usual}`, \
                 `dnf install gdb` or `brew install gdb`), or name one with --gdb. `retrace debug` needs no GDB",
                program.display()
            ))),
            Err(error) => Err(Failure::Usage(format!("cannot run {}: {}", program.display(), text::describe(&error)))),
        }
    }
}

fn private_folder() -> io::Result<tempfile::TempDir> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    builder.prefix("retrace").tempdir()
}

/// Serves the client at the other end of a socket.
pub fn serve_socket(server: &mut Server, stream: &TcpStream) -> DisconnectReason {
    let link = stream.set_nodelay(true).and_then(|()| Ok(Link::new(stream.try_clone()?, stream.try_clone()?)));
    let reason = link.map_or_else(|error| DisconnectReason::Broken(text::describe(&error)), |link| server.serve(&link));
    // It may be closed already.
    let _ = stream.shutdown(Shutdown::Both);
    reason
}

/// Returns what `target remote` is to be given.
#[cfg(unix)]
fn serve_in_background(mut server: Server, folder: &Path) -> io::Result<String> {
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
fn serve_in_background(mut server: Server, _: &Path) -> io::Result<String> {
    let listener = std::net::TcpListener::bind((std::net::Ipv4Addr::LOCALHOST, 0))?;
    let address = listener.local_addr()?;
    std::thread::spawn(move || listener.incoming().flatten().for_each(|it| _ = serve_socket(&mut server, &it)));
    Ok(address.to_string())
}
