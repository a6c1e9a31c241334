//! The settings under which the text gets the verdicts of its source.

use maquette_syntax::{Component, Derivation, Diagnostic, Format, Place};
use toml_edit::{DocumentMut, Item, Table, TableLike, value};

use super::{ImportError, Part, is_machine};
use crate::files::Contents;

const DEADLOCK: &str = "# Rodin does not ask for freedom from deadlock. With \"require\", an open DEAD fails a run.\n";
const VARIANT: &str = "# A convergent event has no variant here, which Rodin only warns of.\n";

/// The project's own settings stay, with their comments.
pub(super) fn write(contents: &Contents, parts: &[Part]) -> Result<String, ImportError> {
    let mut document = match &contents.settings {
        Some(file) => crate::settings::text(file)
            .and_then(|text| {
                text.parse().map_err(|error| Diagnostic::error(&Place::of_file(&file.name), format!("{error}")))
            })
            .map_err(ImportError::Unreadable)?,
        None => DocumentMut::new(),
    };
    let machines = || parts.iter().filter(|part| is_machine(&part.component));
    // Settings that lie beside an archive may speak of other machines.
    if let Some(tables) = document.get_mut("machines").and_then(Item::as_table_like_mut) {
        let names: Vec<_> = tables.iter().map(|(name, _)| name.to_owned()).collect();
        for name in names.iter().filter(|name| machines().all(|part| part.component.name().text != **name)) {
            tables.remove(name);
        }
    }
    let had_default = document.contains_key("deadlock");
    set(document.as_item_mut(), "deadlock", "report", DEADLOCK);
    for part in machines() {
        let name = &part.component.name().text;
        if part.format == Format::Text && !had_default && !is_answered_for(part, parts) {
            set(machine(&mut document, name), "deadlock", "require", "");
        }
        if part.lacks_variant() {
            set(machine(&mut document, name), "variant", "optional", VARIANT);
        }
    }
    Ok(document.to_string())
}

/// A setting of its own would give a part, or an instance of a machine in text, a `DEAD` that it did not have.
fn is_answered_for(part: &Part, parts: &[Part]) -> bool {
    let Component::Machine(machine) = &part.component else { return false };
    let is_text = |name: &str| {
        parts
            .iter()
            .any(|it| is_machine(&it.component) && it.component.name().text == name && it.format == Format::Text)
    };
    match &machine.derivation {
        Some(Derivation::PartOf(_)) => true,
        Some(Derivation::Instantiates(generic, _)) => is_text(&generic.text),
        _ => false,
    }
}

fn machine<'d>(document: &'d mut DocumentMut, name: &str) -> &'d mut Item {
    let mut implicit = Table::new();
    implicit.set_implicit(true);
    let machines = document["machines"].or_insert(Item::Table(implicit));
    let new = if machines.is_table() { Item::Table(Table::new()) } else { value(toml_edit::InlineTable::new()) };
    machines[name].or_insert(new)
}

/// A key that is there keeps its value. Only a table with a line for each key has room for the comment.
fn set(item: &mut Item, key: &str, setting: &str, comment: &str) {
    let has_lines = item.is_table();
    let Some(table) = item.as_table_like_mut().filter(|table| !table.contains_key(key)) else { return };
    TableLike::insert(table, key, value(setting));
    if let Some(mut key) = table.key_mut(key).filter(|_| has_lines) {
        key.leaf_decor_mut().set_prefix(comment);
    }
}
