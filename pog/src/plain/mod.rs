//! Plain Event-B: contexts, and machines that see them and refine each other.
//!
//! Nothing here knows of inclusion, instances, parts or liveness. A pass for one of those can only hand in a plain
//! [outline](check::MachineOutline), with some elements typed already and some of those marked as shown elsewhere.

pub(crate) mod assumptions;
pub(crate) mod check;
pub(crate) mod generate;
pub(crate) mod model;
