//! Finding the next place to stop, in either direction. Every movement is made of these searches.
//!
//! Both directions replay forward under traps and examine the same instants with the same [`Scanner`], which is why
//! the stops of one mirror the stops of the other.

mod backward;
mod changes;
mod condition;
mod forward;
mod own_lines;
mod presence;
mod registers;
mod scanner;
mod skipping;
mod variables;
mod watch;
mod windows;

use retrace_core::{Address, Step};

pub(crate) use backward::backward;
pub(crate) use changes::changes;
pub(crate) use condition::Conditions;
pub(crate) use forward::{Echoing, forward, jump};
pub(crate) use registers::RegisterWrites;
pub(crate) use variables::Follower;
pub use variables::VariableChanges;
pub(crate) use windows::Windows;

use crate::{Level, Moment, Result};

/// Says whether an instant is what a search is for. Going backward, it is shown instants out of order.
pub(crate) type Test<'a> = Box<dyn FnMut(&mut Moment) -> Result<bool> + 'a>;

/// What a search looks for, besides breakpoints and watchpoints.
pub(crate) struct Goal<'a> {
    /// Where the test may pass; `None` is anywhere.
    pub addresses: Option<Vec<Address>>,
    pub test: Test<'a>,
    /// A step at which the search ends in any case.
    pub bound: Option<Step>,
}

impl<'a> Goal<'a> {
    /// Nothing.
    pub fn none() -> Self {
        Self::at(Vec::new(), |_| Ok(false))
    }

    /// One step.
    pub fn step(step: Step) -> Self {
        Self { bound: Some(step), ..Self::none() }
    }

    /// An arrival at one of these addresses that passes a test.
    pub fn at(addresses: Vec<Address>, test: impl FnMut(&mut Moment) -> Result<bool> + 'a) -> Self {
        Self { addresses: Some(addresses), test: Box::new(test), bound: None }
    }

    /// The start of a step of a level that passes a test.
    pub fn boundary(moment: &Moment, level: Level, mut test: impl FnMut(&mut Moment) -> Result<bool> + 'a) -> Self {
        Self {
            addresses: moment.symbols.step_addresses(level),
            test: Box::new(move |moment| Ok(moment.begins_step(level) && test(moment)?)),
            bound: None,
        }
    }
}
