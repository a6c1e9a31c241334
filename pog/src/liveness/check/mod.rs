//! The static checks of fairness and temporal properties.

mod dependencies;
mod fairness;
mod helpful_events;
mod inheritance;
mod properties;
mod setting;

pub(crate) use self::properties::check;
pub(crate) use self::setting::{Abstraction, Setting};
