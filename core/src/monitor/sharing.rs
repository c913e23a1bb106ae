//! What a monitor asks of a host whose files other runs may change too.
//!
//! [`Request`] is closed, and is part of the format of recordings. So each of these travels as a [`Request::Text`]
//! whose path ends in an empty name, which no guest can write, and a word. Only a monitor that has been told to
//! [share its files](super::Monitor::share_files) sends them.

use crate::Request;

/// A request about a file that other runs may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SharedRequest {
    /// The text of a file.
    Read {
        /// Whether the run may base an update on it, so that the host must remember this version.
        for_update: bool,
        /// Whether the monitor still has the text that it committed there. If the file has not changed since, the
        /// reply is [`Reply::Nothing`](crate::Reply::Nothing), and a recording need not hold the text again.
        has_copy: bool,
    },
    /// Waits for the run's turn to update the unit. The reply is [`Reply::Data`](crate::Reply::Data) if the file has
    /// changed since the run last read it for update.
    Reserve,
    /// Ends the run's turn. The path is empty.
    Release,
    /// Ends the run's turn, and forgets what it has read. The path is empty.
    Forget,
}

const WORDS: [(SharedRequest, &str); 7] = [
    (SharedRequest::Read { for_update: true, has_copy: false }, "read"),
    (SharedRequest::Read { for_update: true, has_copy: true }, "read again"),
    (SharedRequest::Read { for_update: false, has_copy: false }, "peek"),
    (SharedRequest::Read { for_update: false, has_copy: true }, "peek again"),
    (SharedRequest::Reserve, "reserve"),
    (SharedRequest::Release, "release"),
    (SharedRequest::Forget, "forget"),
];

impl SharedRequest {
    /// The one that a request carries, if it does, with its path.
    pub fn decode(request: &Request) -> Option<(Self, &[String])> {
        let Request::Text(path) = request else { return None };
        let [path @ .., empty, word] = &path[..] else { return None };
        WORDS.iter().find(|(_, known)| empty.is_empty() && known == word).map(|&(kind, _)| (kind, path))
    }

    /// The request that carries it.
    pub fn encode(self, path: &[String]) -> Request {
        let words = WORDS.iter().filter(|(kind, _)| *kind == self).flat_map(|(_, word)| ["", word]);
        Request::Text(path.iter().cloned().chain(words.map(str::to_owned)).collect())
    }
}
