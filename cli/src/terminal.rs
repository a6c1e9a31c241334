//! What only a terminal gets: colour and a progress bar.

use std::env;
use std::fmt::Display;
use std::io::IsTerminal;
use std::time::Duration;

use ariadne::{Color, Fmt};
use indicatif::{ProgressBar, ProgressStyle};
pub use maquette_project::explaining::{counted, printable};
use maquette_repl::spelling::{is_ascii, respelled};
use maquette_syntax::Notation;

#[derive(Clone, Copy)]
pub struct Palette {
    pub has_colour: bool,
}

impl Palette {
    pub fn of(stream: &impl IsTerminal) -> Self {
        let is_refused = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let is_dumb = env::var_os("TERM").is_some_and(|name| name == "dumb");
        Self { has_colour: stream.is_terminal() && !is_refused && !is_dumb }
    }

    pub fn paint(self, text: impl Display, colour: Color) -> String {
        text.fg(self.has_colour.then_some(colour)).to_string()
    }
}

/// It draws on standard error, and only if that is a terminal.
pub fn progress_bar(obligations: usize) -> ProgressBar {
    let style =
        ProgressStyle::with_template("proving {wide_bar} {pos}/{len} {elapsed}").expect("the template is valid");
    let style = if is_ascii() { style.progress_chars("#-") } else { style };
    ProgressBar::new(obligations as u64).with_style(style)
}

/// Like [`progress_bar`], for work whose end is not known.
pub fn spinner() -> ProgressBar {
    ProgressBar::new_spinner()
        .with_style(ProgressStyle::with_template("{msg} {elapsed}").expect("the template is valid"))
}

/// A [`spinner`] whose clock runs even while the work reports nothing.
pub fn ticking_spinner(message: &'static str) -> ProgressBar {
    const TICK: Duration = Duration::from_millis(200);
    let spinner = spinner().with_message(message);
    spinner.enable_steady_tick(TICK);
    spinner
}

/// Prose or formulas, in the spelling that the user chose. Only its line breaks are left as control characters.
pub fn legible(text: &str) -> String {
    Vec::from_iter(respelled(text).split('\n').map(printable)).join("\n")
}

/// The spelling that the user chose.
pub fn notation() -> Notation {
    if is_ascii() { Notation::Ascii } else { Notation::Unicode }
}
