//! Reading the protocol's messages: a `Content-Length` header, an empty line, and that many bytes of JSON.

use std::io::{BufRead, Read};

use serde_json::Value;

/// The largest message that is read, in bytes.
const LARGEST_MESSAGE: u64 = 16 << 20;
/// Bytes that are kept from the end of a header's line.
const LONGEST_HEADER: u64 = 1024;
const LENGTH: &str = "content-length:";

/// The messages in a stream, or what is wrong with each. After a fault it goes on at the next `Content-Length`.
pub struct Messages<R> {
    input: R,
    /// A fault has been reported, and what is left of that message is being passed over.
    is_skipping: bool,
    /// The value of the `Content-Length` among the headers so far.
    length: Option<String>,
    has_headers: bool,
}

impl<R: BufRead> Messages<R> {
    pub fn new(input: R) -> Self {
        Self { input, is_skipping: false, length: None, has_headers: false }
    }

    /// The end of the next line, in lower case.
    fn line(&mut self) -> Option<String> {
        let mut line = Vec::new();
        while !line.ends_with(b"\n") {
            line.drain(..line.len().saturating_sub(LONGEST_HEADER as usize));
            (&mut self.input).take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        }
        Some(String::from_utf8_lossy(&line).trim_start_matches('\u{FEFF}').trim().to_ascii_lowercase())
    }

    fn body(&mut self, length: &str) -> Option<Result<Value, String>> {
        let length = match length.parse() {
            Ok(length) if length <= LARGEST_MESSAGE => length,
            Err(_) if length.is_empty() || !length.bytes().all(|byte| byte.is_ascii_digit()) => {
                return self.fault(format!("the Content-Length `{length}` is not a number of bytes"));
            }
            _ => return self.fault(format!("the message is too large: the limit is {} MB", LARGEST_MESSAGE >> 20)),
        };
        let mut body = Vec::new();
        (&mut self.input).take(length).read_to_end(&mut body).ok().filter(|&count| count as u64 == length)?;
        match serde_json::from_slice(&body) {
            Ok(message) => Some(Ok(message)),
            Err(error) => self.fault(format!("the message is not JSON: {error}")),
        }
    }

    fn fault(&mut self, cause: String) -> Option<Result<Value, String>> {
        self.is_skipping = true;
        Some(Err(cause))
    }
}

impl<R: BufRead> Iterator for Messages<R> {
    type Item = Result<Value, String>;

    fn next(&mut self) -> Option<Self::Item> {
        let stray = || "the message does not begin with a Content-Length header".to_owned();
        loop {
            let line = self.line()?;
            if let Some((before, length)) = line.rsplit_once(LENGTH) {
                self.length = Some(length.trim().to_owned());
                if !std::mem::take(&mut self.is_skipping) && !before.is_empty() {
                    return Some(Err(stray()));
                }
            } else if line.is_empty() {
                match (self.length.take(), std::mem::take(&mut self.has_headers)) {
                    (Some(length), _) => return self.body(&length),
                    (None, true) => return self.fault(stray()),
                    (None, false) => {}
                }
            } else if !self.is_skipping {
                let is_name = |name: &str| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
                self.has_headers = line.split_once(':').is_some_and(|(name, _)| is_name(name));
                if !self.has_headers {
                    return self.fault(stray());
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &str) -> Vec<String> {
        Messages::new(bytes.as_bytes()).map(|it| it.map_or_else(|cause| cause, |it| it.to_string())).collect()
    }

    #[test]
    fn headers_may_be_in_any_case_and_order_and_end_without_a_return() {
        let text = "\u{FEFF}content-length:1\n\n1\r\nContent-Type: x\r\nContent-Length: 4\r\nOther: y\r\n\r\n\"é\"";
        assert_eq!(read(text), ["1", "\"é\""]);
    }

    #[test]
    fn each_fault_is_reported_once_and_the_next_message_is_read() {
        let long = format!("Content-Length: 99999999999999999999999\r\n\r\n{}", "x".repeat(100_000));
        for (fault, cause) in [
            ("Content-Length: -1\r\n\r\n{}", "not a number"),
            (&long, "too large"),
            ("Content-Length: 2\r\n\r\n{\"a\": 1}", "not JSON"),
            ("Content-Type: x\r\n\r\n{}", "does not begin"),
            ("{\"seq\": 1}\nmore\n", "does not begin"),
            ("junk", "does not begin"),
        ] {
            let messages = read(&format!("{fault}Content-Length: 1\r\n\r\n7"));
            assert!(matches!(&messages[..], [first, last] if first.contains(cause) && last == "7"), "{messages:?}");
        }
    }

    #[test]
    fn a_message_that_is_cut_short_ends_the_stream() {
        assert!(read("Content-Length: 10\r\n\r\n{}").is_empty());
    }
}
