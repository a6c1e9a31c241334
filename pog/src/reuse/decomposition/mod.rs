//! Shared-variable decomposition: parts of a machine, their refinements, and the machine that joins those again.

mod likeness;
pub(crate) mod parts;
pub(crate) mod recomposition;
pub(crate) mod refined_parts;
pub(crate) mod share;
