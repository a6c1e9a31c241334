//! The standard library, as text. Nothing in it is assumed: `maquette-provers` proves a lemma before it uses it.

/// A context whose theorems are lemmas, generic in its carrier sets.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Theory {
    pub name: &'static str,
    /// The text of `NAME.eventb`.
    pub statements: &'static str,
    /// The text of `NAME.proof`: scripts, triggers and rewrite rules.
    pub proofs: &'static str,
}

macro_rules! theories {
    ($folder:literal: $($name:literal),*) => {
        &[$(Theory {
            name: $name,
            statements: include_str!(concat!("../", $folder, "/", $name, ".eventb")),
            proofs: include_str!(concat!("../", $folder, "/", $name, ".proof")),
        }),*]
    };
}

/// In order: the proof of a lemma may use only those before it.
pub const THEORIES: &[Theory] = theories![
    "library":
    "integers",
    "finite",
    "cardinality",
    "extrema",
    "existence",
    "set_algebra",
    "relation_algebra",
    "function_algebra",
    "rewriting",
    "recursion"
];

/// Those that a project may import. They are written like a project's own.
pub const STANDARD: &[Theory] = theories!["standard": "fixpoints", "closure", "well_founded", "trees", "sequences", "sums", "divisibility", "permutations", "bags"];
