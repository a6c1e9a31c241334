//! Proof scripts: reading `.proof` files, and running tactics on an obligation, all at once or step by step.
//!
//! ```
//! use maquette_provers::Effort;
//! use maquette_provers::script::{ProofFile, Tactics, replay};
//! use maquette_syntax::Source;
//!
//! let model = "context c constants n axioms @n n > 0 theorem @next ∃k·k > n end";
//! let obligation = maquette_pog::obligations_of("c.eventb", model).unwrap().remove(0);
//! let file = ProofFile::parse(&Source::new("c.proof", "proof next/THM\n  witness n + 1\n  auto\nend\n"));
//! let script = file.proofs_for(&obligation.name)[0].script.as_ref().unwrap();
//! let theorem = replay(&obligation, script, &Tactics::default(), Effort::default()).unwrap();
//! assert!(theorem.proves(&obligation.sequent()));
//! ```

mod arguments;
mod basics;
mod calculation;
mod consultant;
mod editing;
mod file;
mod grammar;
mod hints;
mod interpreter;
mod journal;
pub mod manual;
mod outline;
mod pieces;
mod scanner;
mod spelling;
mod state;
mod subgoal;
mod theories;
mod tidying;
mod tour;
mod tree;

pub use self::consultant::Consultant;
pub use self::editing::Edit;
pub(crate) use self::file::Mark;
pub use self::file::{Pattern, Proof, ProofFile, Tactics};
pub use self::hints::Hint;
pub(crate) use self::outline::{Item, Outline};
pub use self::pieces::{Piece, Role};
pub use self::spelling::word;
pub use self::state::{ProofState, ScriptError, TreeLine, replay};
pub use self::tour::{Stop, Tour};
pub use self::tree::Script;
pub use crate::library::OwnedFile;
pub use crate::tactics::{Assumption, Goal};
