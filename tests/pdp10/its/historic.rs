//! ITS.
