mod camillex;
mod components;
mod formulas;
mod printing;
mod rodin;
mod rossi;
mod slips;
mod typing;

use maquette_kernel::Term;
use maquette_syntax::{Component, Environment, Format, Reading, print_component, read_file};

/// Carrier sets `S` and `T`; integers `a`, `b`, `c`; sets `A`, `B`, `C` and relations `f`, `g`, `h` on integers.
fn environment() -> Environment {
    let mut environment = Environment::with_carriers(&["S", "T"]);
    environment.infer("{a, b, c} ∈ {A, B, C, ℤ} ∧ {f, g, h} ⊆ ℤ ↔ ℤ").unwrap();
    environment
}

fn term(text: &str) -> Term {
    environment().infer(text).unwrap_or_else(|errors| panic!("{text}: {}", errors[0]))
}

/// Each row has a formula, the text that its first error points at, and a part of the message or mend.
fn assert_rejected(table: &[(&str, &str, &str)]) {
    for (text, culprit, message) in table {
        let error = &environment().infer(text).expect_err(text)[0];
        assert!(error.to_string().contains(message), "{text}: {error}");
        assert_eq!(error.place.text(), *culprit, "{text}: {error}");
    }
}

fn read(text: &str) -> Reading {
    read_file("m.eventb", text.as_bytes(), Format::Text)
}

fn messages(reading: &Reading) -> Vec<String> {
    reading.diagnostics.iter().map(ToString::to_string).collect()
}

fn clean(reading: Reading) -> Vec<Component> {
    assert_eq!(messages(&reading), [""; 0]);
    reading.components
}

/// The components as text, after a check that this text reads back and prints the same.
fn printed(components: &[Component]) -> String {
    let print = |components: &[Component]| components.iter().map(print_component).collect::<String>();
    let text = print(components);
    assert_eq!(print(&clean(read(&text))), text);
    text
}
