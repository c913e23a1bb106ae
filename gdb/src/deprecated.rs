//! Earlier names of public items. They are re-exports, since a type alias's variants cannot be imported.

#[deprecated(note = "use `Architecture`")]
pub use crate::Architecture as Carrier;
#[deprecated(note = "use `DisconnectReason`")]
pub use crate::DisconnectReason as Parting;
use crate::{Architecture, Options};

impl Options {
    /// The architecture that was chosen, through either field.
    #[allow(deprecated)]
    pub(crate) fn chosen_architecture(&self) -> Architecture {
        if self.architecture == Architecture::default() { self.carrier } else { self.architecture }
    }
}
