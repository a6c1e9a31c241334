//! What a CamilleX file means only beside the others: qualified names, and the fields of extended records.

use std::path::Path;

use maquette_kernel::Name;
use rustc_hash::{FxHashMap, FxHashSet};

use super::quoting::unquote;
use super::scanner::{is_camillex, is_keyword};
use crate::component::{Component, Declared, Label, Machine, Record};
use crate::diagnostic::Diagnostic;
use crate::formula::lexer::next_token;
use crate::formula::spelling::{Dialect, Token};
use crate::limits::MAX_INHERITED_FIELDS;
use crate::source::Place;

/// Completes the components of one project that come from CamilleX. Call it once, before the static checks.
pub fn link_camillex<'a>(components: impl IntoIterator<Item = &'a mut Component>) -> Vec<Diagnostic> {
    let (mut components, mut diagnostics) = (Vec::from_iter(components), Vec::new());
    let names = FxHashSet::from_iter(components.iter().map(|it| it.name().text.clone()));
    for component in components.iter_mut().filter(|it| is_camillex(it.name().place.source())) {
        let prefixes = match component {
            Component::Machine(machine) => {
                Vec::from_iter(machine.includes.iter().filter_map(|it| Some(it.prefix.as_ref()?.place.clone())))
            }
            Component::Context(_) => Vec::new(),
        };
        let references: Vec<_> = match component {
            Component::Context(context) => context.extends.iter_mut().collect(),
            Component::Machine(Machine { includes, refines, sees, .. }) => {
                includes.iter_mut().map(|it| &mut it.machine).chain(refines).chain(sees).collect()
            }
        };
        let listed = Vec::from_iter(references.iter().map(|it| &it.place).chain(&prefixes));
        let starts = FxHashSet::from_iter(listed.iter().map(|place| place.span().start));
        diagnostics.extend(listed.iter().filter_map(|place| comment_for_name(place, &starts, &names)));
        diagnostics.extend(references.into_iter().filter_map(|reference| drop_project(reference, &names)));
    }
    // A machine that is included under several prefixes has one reference for each.
    diagnostics.dedup();
    let mut machines = Vec::from_iter(
        components.into_iter().filter_map(|it| if let Component::Machine(it) = it { Some(it) } else { None }),
    );
    match abstract_fields(&machines, &mut diagnostics) {
        Ok(fields) => machines.iter_mut().zip(fields).for_each(|(machine, fields)| machine.variables.extend(fields)),
        Err(excess) => diagnostics.push(excess),
    }
    diagnostics
}

/// A string after the last name of a list is a comment, which is doubtful if it could be one more name.
fn comment_for_name(last: &Place, listed: &FxHashSet<usize>, names: &FxHashSet<String>) -> Option<Diagnostic> {
    let text = last.source().text();
    let first = next_token(text, last.span().end, Dialect::Text);
    let mut tokens = std::iter::successors(first, |(_, span)| next_token(text, span.end, Dialect::Text));
    let (_, span) = tokens.find(|(token, _)| !matches!(token, Token::Comment | Token::Comma))?;
    let (name, length) = unquote(&text[span.start..]).filter(|_| !listed.contains(&span.start))?;
    (names.contains(&name) || is_keyword(&name)).then(|| {
        let place = last.source().place(span.start..span.start + length);
        Diagnostic::warning(&place, format!("`{name}` is read as a comment, and not as one more name"))
            .with_mend("for a name, give it a clause of its own; for a comment, write it after `//`")
    })
}

/// `project.name` becomes `name`, unless a component has the whole for its name.
fn drop_project(reference: &mut Label, names: &FxHashSet<String>) -> Option<Diagnostic> {
    let Label { text, place } = reference.clone();
    let is_qualified = !names.contains(&text) && !place.text().starts_with('"');
    let (project, name) = text.rsplit_once('.').filter(|_| is_qualified)?;
    if !names.contains(name) {
        let message =
            format!("there is no `{name}` in this project, and references to other projects are not supported");
        return Some(Diagnostic::error(&place, message).with_mend(format!("copy `{name}` from `{project}` to here")));
    }
    reference.text = name.into();
    let is_own = Path::new(place.source().file()).parent().is_some_and(|folder| folder.ends_with(project));
    (!is_own).then(|| {
        Diagnostic::warning(
            &place,
            format!("this is read as the `{name}` of this project, since no other is looked at"),
        )
        .with_mend(format!("if that is the one in `{project}`, write `{name}`"))
    })
}

/// For each machine, the variables that its extended records keep from its abstractions.
fn abstract_fields(
    machines: &[&mut Machine],
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<Vec<Declared>>, Diagnostic> {
    let mut records = FxHashMap::<(&str, Name), (&Machine, &Record)>::default();
    for machine in machines {
        records.extend(machine.records.iter().map(|it| ((&*machine.name.text, it.name.name), (&**machine, it))));
    }
    let above = |machine: &Machine, name| records.get(&(machine.refines.as_ref()?.text.as_str(), name)).copied();
    let (mut all, mut left) = (Vec::new(), MAX_INHERITED_FIELDS);
    for machine in machines {
        let mut kept = Vec::new();
        for Record { name: Declared { name, place, .. }, .. } in machine.records.iter().filter(|it| it.is_extended) {
            if above(machine, *name).is_none() {
                let error = Diagnostic::error(place, format!("no abstract machine in CamilleX has a record `{name}`"));
                diagnostics.push(error.with_mend("write `refined record`, and list the fields to keep as variables"));
            }
            let older = |(machine, record): &(&Machine, &Record)| above(machine, *name).filter(|_| record.is_extended);
            // The bound ends a cycle of refinements, which the static checks report.
            for (_, record) in std::iter::successors(above(machine, *name), older).take(machines.len()) {
                left = left.checked_sub(1 + record.fields.len()).ok_or_else(|| {
                    let message = format!("extended records keep more than the limit of {MAX_INHERITED_FIELDS} fields");
                    Diagnostic::error(place, message)
                })?;
                let here =
                    |field: &Declared| Declared { name: field.name, place: place.clone(), comment: String::new() };
                kept.extend(record.fields.iter().map(here));
            }
        }
        all.push(kept);
    }
    Ok(all)
}
