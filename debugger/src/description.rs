//! Debug information in the form in which a recording holds it: JSON.

use retrace_toolchain::debug::DebugInfo;

use crate::Result;
use crate::error::refused;

/// Fields and list items, each of which takes many times its text in memory. It is a million lines' worth.
const MOST_VALUES: usize = 12_000_000;

/// A program's description, for a new recording.
pub fn encode(debug: &DebugInfo) -> Result<Vec<u8>> {
    to_json(debug)
}

pub(crate) fn to_json(value: &impl serde::Serialize) -> Result<Vec<u8>> {
    let json = serde_json::to_vec(value).map_err(|error| refused(error.to_string()))?;
    check_size(&json).map(|()| json)
}

/// The reverse of [`encode`], trusting nothing.
pub fn decode(json: &[u8]) -> Result<DebugInfo> {
    parse(json)
}

pub(crate) fn parse<T: serde::de::DeserializeOwned>(json: &[u8]) -> Result<T> {
    check_size(json)?;
    serde_json::from_slice(json).map_err(|error| refused(format!("the debug information is damaged: {error}")))
}

fn check_size(json: &[u8]) -> Result<()> {
    let fits = json.len() <= MOST_VALUES || json.iter().filter(|&&byte| byte == b',').count() <= MOST_VALUES;
    fits.then_some(()).ok_or_else(|| refused(format!("the debug information has more than {MOST_VALUES} values")))
}
