//! Revisions of the machines, and the corrections that each one brought.
//!
//! A recording names its revision, and must replay as it ran. So code that is corrected keeps its old behaviour behind
//! [`Revision::has`], and a field that is added to the saved state is written and read only behind the same test.

/// A revision of a machine, its devices and its monitor. The three machines share one series of numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Revision(pub u32);

/// A change to what a run does.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Correction {
    /// The PDP-10's calls that clear the input buffer discard the rest of the line.
    ClearInputBuffer,
    /// The PDP-10's largest quotients set floating overflow without floating underflow.
    QuotientOverflow,
    /// Decks may be in BCD, and may hold SIMH's end-of-file card, `~raw` cards and control cards.
    SimhDecks,
    /// SIMH tapes may hold half gaps, and anything at all after their closing tape marks.
    SimhTapes,
    /// A tape whose file cannot hold what is written on it is refused, or else a warning is given.
    LossyTapeFormats,
    /// The 1403 reports channel 9, and a write that skips always moves the paper.
    CarriageControl,
    /// The monitor can share its files with other runs, and has the services *peek* and *reserve*.
    SharedFiles,
    /// A hosted System/360 has instructions of later machines, and the services of z390 and PC/370.
    LaterInstructions,
    /// A System/360 data set keeps bytes that are not characters.
    BinaryDataSets,
    /// A hosted PDP-10 has TOPS-10's files of words, its segments, and the calls that DEC's own programs make.
    Tops10Programs,
}

impl Revision {
    /// The revision of every new run.
    pub const LATEST: Self = Self(2);

    /// Whether a correction had been made by this revision.
    #[inline]
    pub fn has(self, correction: Correction) -> bool {
        let first = match correction {
            Correction::ClearInputBuffer
            | Correction::QuotientOverflow
            | Correction::SimhDecks
            | Correction::SimhTapes
            | Correction::LossyTapeFormats
            | Correction::CarriageControl
            | Correction::LaterInstructions
            | Correction::BinaryDataSets
            | Correction::Tops10Programs
            | Correction::SharedFiles => 2,
        };
        self.0 >= first
    }
}

impl Default for Revision {
    fn default() -> Self {
        Self::LATEST
    }
}
