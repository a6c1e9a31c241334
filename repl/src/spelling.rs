//! `--ascii`: the spelling of operators in all that is printed for people. It is one choice for the whole process.
//!
//! Messages and counterexamples arrive as text, with their formulas in Unicode. So it is text that is respelled.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering};

pub use maquette_syntax::in_ascii;

static IS_ASCII: AtomicBool = AtomicBool::new(false);

pub fn choose_ascii() {
    IS_ASCII.store(true, Ordering::Relaxed);
}

pub fn is_ascii() -> bool {
    IS_ASCII.load(Ordering::Relaxed)
}

/// In the spelling that the user chose.
pub fn respelled(text: &str) -> Cow<'_, str> {
    if is_ascii() { in_ascii(text).into() } else { text.into() }
}
