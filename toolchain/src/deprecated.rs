//! Names from earlier releases, kept so that programs which use them still compile.

/// Another name for [`S360Environment`](crate::assembler::S360Environment).
#[deprecated(note = "use `S360Environment`")]
pub type Surroundings<'a> = crate::assembler::S360Environment<'a>;
