//! The theories that come with maquette, which a project gets by importing them.

use maquette_provers::script::ProofFile;
use maquette_syntax::{Component, Context, Diagnostic, Format, Source, read_file};
use maquette_theories::STANDARD;

/// Before the name of a standard theory that another one needs, when a component of the project has taken its name.
const ASIDE: &str = "<standard>/";

/// Adds each that is imported, unless the project has a context or a theory of that name.
pub(crate) fn supply(components: &mut Vec<Component>, diagnostics: &mut Vec<Diagnostic>) {
    let own = components.len();
    while let Some((name, mut theory)) = missing(components) {
        theory.name.text = name;
        for import in &mut theory.imports {
            let Some((taker, hidden)) = context(&components[..own], &import.text).zip(read(&import.text)) else {
                continue;
            };
            // Two theories that define one operator cannot be imported together.
            if operators(taker).any(|name| operators(&hidden).any(|other| other == name)) {
                let (hidden, user) = (&import.text, own_name(&theory.name.text));
                let message = format!("this theory replaces the standard `{hidden}`, in the standard `{user}` too");
                let note = format!("what `{user}` defines and states then depends on this theory's operators");
                diagnostics.push(Diagnostic::warning(&taker.name.place, message).with_note(note));
            } else {
                import.text.insert_str(0, ASIDE);
            }
        }
        components.push(Component::Context(theory));
    }
}

/// A standard theory that is imported and not there, with the name under which it is imported.
fn missing(components: &[Component]) -> Option<(String, Context)> {
    let names = STANDARD.iter().flat_map(|theory| [theory.name.to_owned(), format!("{ASIDE}{}", theory.name)]);
    let is_imported = |name: &str| components.iter().flat_map(Component::imports).any(|import| import.text == name);
    let name = names.into_iter().find(|name| is_imported(name) && context(components, name).is_none())?;
    read(own_name(&name)).map(|theory| (name, theory))
}

fn context<'a>(components: &'a [Component], name: &str) -> Option<&'a Context> {
    components.iter().find_map(|component| match component {
        Component::Context(context) if context.name.text == name => Some(context),
        _ => None,
    })
}

fn operators(context: &Context) -> impl Iterator<Item = &str> {
    context.theory.iter().flat_map(|theory| &theory.definitions).map(|definition| definition.name.name.as_str())
}

fn read(name: &str) -> Option<Context> {
    let text = STANDARD.iter().find(|theory| theory.name == name)?.statements;
    let mut reading = read_file(&format!("<standard>/{name}.eventb"), text.as_bytes(), Format::Text);
    let Component::Context(mut context) = reading.components.pop()? else { return None };
    context.theory.iter_mut().for_each(|theory| theory.is_standard = true);
    Some(context)
}

/// The name that a theory's text gives it.
pub(crate) fn own_name(name: &str) -> &str {
    name.strip_prefix(ASIDE).unwrap_or(name)
}

pub(crate) fn scripts(name: &str) -> Option<ProofFile> {
    let theory = STANDARD.iter().find(|theory| theory.name == own_name(name))?;
    Some(ProofFile::parse(&Source::new(&format!("<standard>/{}.proof", theory.name), theory.proofs)))
}
