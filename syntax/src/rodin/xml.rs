//! XML to a tree of Rodin's own elements. Of those of plug-ins, only the names are kept.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use crate::decode::normalized;
use crate::diagnostic::Diagnostic;
use crate::source::{Place, Source};

pub(super) const PREFIX: &str = "org.eventb.core.";

pub(super) const NOT_RODIN: &str = "this file holds no Rodin context or machine";

/// Names are held without Rodin's prefix.
pub(super) struct Element {
    pub(super) kind: String,
    pub(super) children: Vec<Element>,
    /// The start tag
    pub(super) place: Place,
    /// The names of the children that are not Rodin's own
    pub(super) foreign: Vec<String>,
    /// The names of the attributes that are not Rodin's own
    pub(super) foreign_attributes: Vec<String>,
    pub(super) attributes: Vec<(String, String)>,
}

impl Element {
    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| &**value)
    }
}

/// Elements below `depth` levels are dropped.
pub(super) fn parse(source: &Source, depth: usize) -> Result<Element, Diagnostic> {
    parse_with(source, depth, &[PREFIX])
}

/// Names with any of the prefixes count as Rodin's own.
pub(super) fn parse_with(source: &Source, depth: usize, prefixes: &[&str]) -> Result<Element, Diagnostic> {
    let mut reader = Reader::from_str(source.text());
    reader.config_mut().expand_empty_elements = true;
    let malformed =
        |place: &Place, why: String| Diagnostic::error(place, format!("this is not well-formed XML: {why}"));
    let (mut open, mut skipped, mut root) = (Vec::<Element>::new(), 0usize, None);
    loop {
        let start = reader.buffer_position() as usize;
        let event = reader.read_event();
        let place = source.place(start..reader.buffer_position() as usize);
        match event.map_err(|error| malformed(&place, error.to_string()))? {
            Event::Start(_) if root.is_some() => return Err(malformed(&place, "there is a second root".into())),
            Event::Start(tag) => {
                match element(&tag, &place, prefixes).map_err(|error| malformed(&place, error.to_string()))? {
                    Some(element) if skipped == 0 && open.len() < depth => open.push(element),
                    _ if open.is_empty() => return Err(not_rodin(&place)),
                    own => {
                        if let Some(parent) = open.last_mut().filter(|_| own.is_none() && skipped == 0) {
                            parent.foreign.push(tag.name().as_ref().to_owned());
                        }
                        skipped += 1;
                    }
                }
            }
            Event::End(_) if skipped > 0 => skipped -= 1,
            Event::End(_) => match (open.pop(), open.last_mut()) {
                (done, Some(parent)) => parent.children.extend(done),
                (done, None) => root = done,
            },
            // Rodin writes no text between its elements. Marks of a merge conflict would otherwise pass unseen.
            Event::Text(_) if skipped == 0 && !place.text().trim().is_empty() => {
                return Err(malformed(&place, "there is text outside any attribute".into()));
            }
            Event::DocType(_) => {
                return Err(Diagnostic::error(&place, "a Rodin file has no DOCTYPE, and entities are never expanded"));
            }
            Event::Eof if open.is_empty() => return root.ok_or_else(|| not_rodin(&place)),
            Event::Eof => return Err(malformed(&place, "the file ends inside an element".into())),
            _ => {}
        }
    }
}

pub(super) fn not_rodin(place: &Place) -> Diagnostic {
    Diagnostic::error(place, NOT_RODIN)
}

fn element(tag: &BytesStart, place: &Place, prefixes: &[&str]) -> Result<Option<Element>, quick_xml::Error> {
    let own = |name: &str| prefixes.iter().find_map(|prefix| name.strip_prefix(prefix)).map(str::to_owned);
    let Some(kind) = own(tag.name().as_ref()) else { return Ok(None) };
    let (mut attributes, mut foreign_attributes) = (Vec::new(), Vec::new());
    for attribute in tag.attributes() {
        let attribute = attribute?;
        let name = attribute.key.as_ref();
        if let Some(key) = own(name).or_else(|| matches!(name, "version" | "name").then(|| name.into())) {
            let value = attribute.normalized_value(quick_xml::XmlVersion::Implicit1_0)?;
            // Character references have escaped the decoding of the file.
            attributes.push((key, normalized(&value).replace("\r\n", "\n")));
        } else {
            foreign_attributes.push(name.to_owned());
        }
    }
    Ok(Some(Element {
        kind,
        children: Vec::new(),
        place: place.clone(),
        foreign: Vec::new(),
        foreign_attributes,
        attributes,
    }))
}
