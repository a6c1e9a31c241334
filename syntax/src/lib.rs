//! Reads, types and prints Event-B.
//!
//! [`read_file`] turns text or Rodin XML into [`Component`]s, whose formulas are untyped trees with their places in
//! the source. An [`Environment`] types each formula and gives a term of the kernel. [`print_term`] and
//! [`print_component`] lead back to text. Every fault of the input is a [`Diagnostic`].

mod adding;
mod building;
mod characters;
mod component;
mod decode;
mod diagnostic;
mod formula;
mod layout;
mod limits;
mod mentions;
mod operator;
mod print;
mod read;
mod rodin;
mod source;
mod temporal;
mod text;
mod typing;

pub use adding::{Insertion, NewInvariant, insertions};
pub use component::{
    Component, Context, Convergence, DEFAULT_VARIANT_LABEL, Declared, Definition, Derivation, Event, Inclusion,
    Instantiation, Label, Labelled, Machine, Rule, Theory,
};
pub use decode::{LINE_BREAKS, decode, normalized};
pub use diagnostic::{Diagnostic, Report, Severity, abridged};
pub use formula::spelling::{is_identifier_part, is_space};
pub use formula::{Assignment, Formula, Identifier, primed};
pub use formula::{parse_assignment, parse_expression, parse_formula, parse_predicate, symbols};
pub use layout::{formatted, respaced, respellings};
pub use limits::{MAX_BOUND, MAX_DEPTH, MAX_ERRORS};
pub use mentions::{Mention, mentions};
pub use operator::{Branch, Call, Fixity, Meaning, Operator, Recursion};
pub use operator::{conditional_parts, defined_name, folded, is_axiomatic};
pub use print::{Notation, in_ascii, print_component, print_term, spelt_formula, spelt_label, spelt_name};
pub use read::{Format, Reading, is_prob_export, looks_like_component, read_file};
pub use rodin::proofs::{Antecedent, Inference, StoredProofs, StoredRule};
pub use rodin::theory::read_theory_path;
pub use rodin::writing::keywords::Keywords;
pub use rodin::writing::theory::{RodinTheory, Statement, TheoryLoss, TheorySetting};
pub use rodin::writing::theory::{write_rodin_theory, write_rodin_theory_path};
pub use rodin::writing::{write_rodin, write_rodin_project};
pub use source::{Place, Source};
pub use temporal::{Argument, Cited, Claim, Fairness, Helper, Property, Temporal};
pub use text::pieces::{PieceKind, pieces};
pub use text::{camillex_labels, link_camillex, misread_names, quote, unquote};
pub use typing::{Environment, Operators, Typed, TypedAssignment};
