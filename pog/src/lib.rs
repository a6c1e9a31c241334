//! Static checks and proof obligations for Event-B.
//!
//! [`check`] turns the components of a project into a [`Development`], whose components yield [`Obligation`]s.
//! [`obligations_of`] does both for a piece of text.
//!
//! ```
//! let text = "context c constants n axioms @positive n > 0 theorem @half n ÷ n = 1 end";
//! let obligations = maquette_pog::obligations_of("c.eventb", text).unwrap();
//! let names: Vec<_> = obligations.iter().map(|obligation| &obligation.name).collect();
//! assert_eq!(names, ["half/WD", "half/THM"]);
//! ```

mod conjecture;
mod decompose;
mod development;
mod flatten;
mod isolation;
mod liveness;
mod obligation;
mod order;
mod passes;
mod plain;
mod reuse;
mod theories;
mod wd;

pub use conjecture::Conjecture;
pub use decompose::{Request, decompose};
pub use development::{Checked, CheckedComponent, CheckedMachine, Development, Property, check, obligations_of};
pub use flatten::{Flattened, flatten};
pub use isolation::errors_in_isolation;
pub use obligation::{Assumed, Hypothesis, Kind, Obligation, Origin, Scope};
pub use order::{Link, links};
pub use plain::assumptions::Assumptions;
pub use theories::{Basis, Equation, LEFT_OUT, Lemma, Theory, Usage};
pub use wd::well_definedness;

/// Checked machines, for running them.
pub mod model {
    pub use crate::liveness::{Fairness, Statement};
    pub use crate::plain::model::{Action, Effect, Event, Fact, INITIALISATION, Identifier, Machine, Variant, Witness};
}
