//! Checks the XML before it is written: it must be well formed, and have the obligations of what it was made from.

use maquette_pog::{Checked, CheckedComponent, check};
use maquette_syntax::{Component, Diagnostic, Format, abridged, read_file};

use super::{Files, RodinExportError, names};

pub(super) fn compare(components: &[Component], theories: &[Component], files: &Files) -> Result<(), RodinExportError> {
    let Checked { development, diagnostics, .. } = check(&[theories, components].concat(), Vec::new());
    let meant = development.ok_or_else(|| clashes(diagnostics))?;
    let (mut read, mut diagnostics) = (theories.to_vec(), Vec::new());
    for component in components {
        let name = names::file(component);
        let reading = read_file(&name, files[&name].as_bytes(), Format::RodinXml);
        read.extend(reading.components.into_iter().map(|it| with_imports_of(component, it)));
        diagnostics.extend(reading.diagnostics);
    }
    let Checked { development, diagnostics, .. } = check(&read, diagnostics);
    let first_error = || diagnostics.iter().filter(|it| it.is_error()).take(1).map(Diagnostic::to_string).collect();
    let written = development.ok_or_else(|| RodinExportError::Unfaithful(first_error()))?;
    let essence = |component: &CheckedComponent| {
        let all = component.obligations().into_iter();
        Vec::from_iter(all.map(|it| (Vec::from_iter(it.hypotheses().map(|it| it.term.clone())), it.name, it.goal)))
    };
    match meant.components().iter().zip(written.components()).find(|(a, b)| essence(a) != essence(b)) {
        Some((component, _)) => Err(RodinExportError::Unfaithful(format!("the obligations of {}", component.name()))),
        None => Ok(()),
    }
}

/// The project itself is well formed, so these come from names that flattening brings together.
fn clashes(diagnostics: Vec<Diagnostic>) -> RodinExportError {
    let explained =
        |error: Diagnostic| error.with_note("this arises once parts and instances are written out for Rodin");
    RodinExportError::Refused(abridged(diagnostics.into_iter().filter(Diagnostic::is_error).map(explained).collect()))
}

/// The file of a component does not say which theories it uses.
fn with_imports_of(original: &Component, mut read: Component) -> Component {
    match &mut read {
        Component::Context(context) => context.imports = original.imports().to_vec(),
        Component::Machine(machine) => machine.imports = original.imports().to_vec(),
    }
    read
}
