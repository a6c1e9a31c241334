//! Terms and components back to text.

mod annotations;
mod ascii;
mod component;
mod listing;
mod term;
mod theory;

pub use ascii::in_ascii;
pub use component::{print_component, spelt_formula, spelt_label, spelt_name};
pub use term::{Notation, print_term};
