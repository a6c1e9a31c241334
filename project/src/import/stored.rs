//! Finds the `.bpr` file beside each component, in a folder or an archive. Only those that are needed are read.

use std::collections::HashMap;
use std::io::ErrorKind;
use std::path::Path;

use maquette_pog::{Kind, Obligation};
use maquette_syntax::{Diagnostic, Place, StoredProofs, StoredRule};

use crate::archive::{self, Fault};
use crate::files;
use crate::limits::{self, STORED_PROOF_BYTES, Unreadable};
use crate::plug_in::is_theory;

pub(super) struct Store<'a> {
    project: &'a Path,
    /// `None` for a file that is missing or malformed.
    files: HashMap<String, Option<StoredProofs>>,
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Store<'a> {
    pub fn new(project: &'a Path) -> Self {
        Self { project, files: HashMap::new(), warnings: Vec::new() }
    }

    pub fn proof(&mut self, obligation: &Obligation) -> Option<StoredRule> {
        let file = Path::new(obligation.place.source().file()).with_extension("bpr").display().to_string();
        let proofs = self.files.entry(file).or_insert_with_key(|file| {
            let proofs = match bytes(self.project, file) {
                Ok(bytes) => StoredProofs::read(file, &bytes),
                Err(Fault::Unreadable(Unreadable::Io(error))) if error.kind() == ErrorKind::NotFound => return None,
                Err(error) => Err(Diagnostic::error(&Place::of_file(file), error.to_string())),
            };
            // The place is not quoted, since a line of XML may be as long as the file.
            let warning = |fault: Diagnostic| {
                Diagnostic::warning(&Place::of_file(file), "its proofs are left out").with_note(fault.to_string())
            };
            proofs.map_err(|fault| self.warnings.push(warning(fault))).ok()
        });
        let (proofs, environment) = (proofs.as_ref()?, obligation.scope.environment());
        rodins_names(obligation).iter().find_map(|name| proofs.proof(name, &environment))
    }
}

/// The Theory plug-in has names of its own, which also depend on the kind of element.
fn rodins_names(obligation: &Obligation) -> Vec<String> {
    let of_theory = obligation.name.rsplit_once('/').filter(|_| is_theory(obligation.place.source().file().as_ref()));
    let Some((label, _)) = of_theory else { return vec![obligation.name.clone()] };
    // A rewrite rule with several right sides has the label of each after its own.
    let (stem, last) = label.rsplit_once('_').unwrap_or((label, ""));
    let of_rule = |kind| [format!("{label}/{kind}/rhs1"), format!("{stem}/{kind}/{last}")];
    let (own, rules) = match (obligation.kind, last) {
        (Kind::WellDefined, _) => {
            (["WD-THM", "WD-AXM", "Op-WD"].map(|it| format!("{label}/{it}")).to_vec(), of_rule("WD-S"))
        }
        (_, law) => {
            let of_operator =
                [("associative", "ASSOC"), ("commutative", "COMMUT")].into_iter().filter(|(it, _)| *it == law);
            let of_operator = of_operator.map(|(_, kind)| format!("{stem}/Op-{kind}"));
            (
                ["S-THM", "S-INF"].map(|it| format!("{label}/{it}")).into_iter().chain(of_operator).collect(),
                of_rule("S"),
            )
        }
    };
    [own, rules.to_vec()].concat()
}

/// The name of a file in an archive starts with the archive's own.
fn bytes(project: &Path, file: &str) -> Result<Vec<u8>, Fault> {
    match file.strip_prefix(&format!("{}/", project.display())).filter(|_| project.is_file()) {
        Some(entry) => archive::read_entry(project, entry, STORED_PROOF_BYTES),
        None => Ok(limits::read_up_to(STORED_PROOF_BYTES, files::open(Path::new(file))?)?),
    }
}
