//! New invariants as lines of text, in the style of those that a machine has.

use crate::adding::{Insertion, NewInvariant};
use crate::component::{Labelled, Machine};
use crate::print::{Notation, print_term, spelt_formula, spelt_label};
use crate::source::{Place, Source};

/// Comments may stand between an invariant and the place for the next.
const MOST_LINES: usize = 60;

/// For invariants that all stand in front of the same one, or all come last. The best come first, and some are wrong.
pub(crate) fn insertions(source: &Source, machine: &Machine, group: &[NewInvariant]) -> Vec<Insertion> {
    let (text, is_written) = (source.text(), |it: &&Labelled| it.place.source() == source);
    let is_later = |it: &Labelled| Some(it.label.text.as_str()) == group[0].before;
    let (earlier, later) =
        machine.invariants.split_at(machine.invariants.iter().position(is_later).unwrap_or(machine.invariants.len()));
    let (previous, next) = (earlier.iter().rfind(is_written), later.iter().find(is_written));
    let (model, outer) =
        (machine.invariants.iter().find(is_written), indentation(text, machine.name.place.span().start));
    let indent = model.map_or(format!("{outer}  "), |it| indentation(text, it.label.place.span().start).into());
    let lines = lines(text, model, &indent, group);
    let places =
        places(text, previous.map_or(last_of_head(source, machine), |it| &it.place), (previous, next), &indent);
    let is_upper = text[..machine.name.place.span().start].trim_end().ends_with("MACHINE");
    let keyword = |word: &str| format!("\n{outer}{}", if is_upper { word.to_uppercase() } else { word.into() });
    let clause = keyword("invariants") + &lines;
    let forms = model.map(|_| lines).into_iter().chain([clause.clone(), clause + &keyword("theorems")]);
    forms.flat_map(|form| Vec::from_iter(places.iter().map(|(at, after)| (*at, format!("{form}{after}"))))).collect()
}

/// Of the line that holds a byte.
fn indentation(text: &str, at: usize) -> &str {
    let line = &text[text[..at].rfind('\n').map_or(0, |it| it + 1)..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// Each starts with a line break.
fn lines(text: &str, model: Option<&Labelled>, indent: &str, group: &[NewInvariant]) -> String {
    let opening = model.and_then(|it| text.get(it.label.place.span().start..it.place.span().start));
    let colon = if opening.is_some_and(|it| it.trim_end().ends_with(':')) { ":" } else { "" };
    let notation = if text.is_ascii() { Notation::Ascii } else { Notation::Unicode };
    let line = |it: &NewInvariant| {
        format!("\n{indent}{}{colon} {}", spelt_label(it.label), spelt_formula(&print_term(it.predicate, notation)))
    };
    group.iter().map(line).collect()
}

/// The last name before the place of the invariants.
fn last_of_head<'a>(source: &Source, machine: &'a Machine) -> &'a Place {
    let names = machine.refines.iter().chain(&machine.sees).map(|it| &it.place);
    let names = names.chain(machine.variables.iter().map(|it| &it.place)).filter(|it| it.source() == source);
    names.max_by_key(|it| it.span().end).unwrap_or(&machine.name.place)
}

/// Ends of lines, and then places within a line. Each has what must follow the new text there.
fn places(
    text: &str,
    anchor: &Place,
    (previous, next): (Option<&Labelled>, Option<&Labelled>),
    indent: &str,
) -> Vec<(usize, &'static str)> {
    let end = anchor.span().start + anchor.text().trim_end().len();
    let continues_comment = |at: &usize| {
        indentation(text, at + 1).len() > indent.len()
            && text[at + 1..].trim_start_matches([' ', '\t']).starts_with("//")
    };
    let line_ends =
        text[end..].match_indices('\n').map(|(at, _)| end + at).filter(|at| !continues_comment(at)).take(MOST_LINES);
    let of_next = next.and_then(|it| text[..it.label.place.span().end].rfind('@'));
    let above_first = of_next.filter(|_| previous.is_none()).and_then(|start| text[..start].rfind('\n'));
    let within_lines = previous.map(|_| end).into_iter().chain(of_next).chain([end]);
    above_first.into_iter().chain(line_ends).map(|at| (at, "")).chain(within_lines.map(|at| (at, "\n"))).collect()
}
