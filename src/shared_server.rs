//! A GDB server whose session is kept after a hang-up or SIGTERM.

use std::sync::{Arc, Mutex, PoisonError};

use retrace_gdb::{DisconnectReason, Link, Server};

use crate::recovery;

type Disconnect = Box<dyn Fn() + Send>;

pub struct SharedServer {
    server: Arc<Mutex<Server>>,
    /// Ends the present connection.
    disconnect: Arc<Mutex<Option<Disconnect>>>,
}

impl SharedServer {
    pub fn new(server: Server) -> Self {
        let shared = Self { server: Arc::new(Mutex::new(server)), disconnect: Arc::default() };
        let (server, disconnect) = (Arc::downgrade(&shared.server), Arc::clone(&shared.disconnect));
        recovery::on_termination(move || {
            let Some(server) = server.upgrade() else { return };
            let interrupt = || disconnect.lock().unwrap_or_else(PoisonError::into_inner).iter().for_each(|it| it());
            recovery::seize(&server, interrupt).into_iter().for_each(|mut it| recovery::keep(it.session_mut()));
        });
        shared
    }

    /// Serves one client.
    pub fn serve(&self, link: &Link) -> DisconnectReason {
        *recovery::lock(&self.disconnect) = Some(Box::new(link.closer()));
        recovery::lock(&self.server).serve(link)
    }

    /// Keeps the session, which no client can come back to.
    pub fn keep_session(&self) {
        recovery::keep(recovery::lock(&self.server).session_mut());
    }
}

impl Drop for SharedServer {
    fn drop(&mut self) {
        recovery::wait_if_terminating();
    }
}
