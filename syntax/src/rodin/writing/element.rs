//! The elements of a file of Rodin's database, or of one of its plug-ins.

use std::fmt::{self, Display, Write};

/// Names are given in full, as in `org.eventb.core.axiom`.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    kind: String,
    attributes: Vec<(String, String)>,
    children: Vec<Node>,
}

impl Node {
    pub(crate) fn new(kind: impl Into<String>) -> Self {
        Self { kind: kind.into(), attributes: Vec::new(), children: Vec::new() }
    }

    pub(crate) fn with(mut self, attribute: impl Into<String>, value: impl ToString) -> Self {
        self.attributes.push((attribute.into(), value.to_string()));
        self
    }

    /// Each child gets its `name` here, since Rodin sees only the first of two that have the same.
    pub(crate) fn adopt(&mut self, children: impl IntoIterator<Item = Node>) {
        for mut child in children {
            child.attributes.insert(0, ("name".into(), format!("e{}", self.children.len() + 1)));
            self.children.push(child);
        }
    }

    /// The file that has this element as its root.
    pub(crate) fn document(&self) -> String {
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"no\"?>\n{self}")
    }

    fn write(&self, f: &mut fmt::Formatter, depth: usize) -> fmt::Result {
        let indent = "    ".repeat(depth);
        write!(f, "{indent}<{}", self.kind)?;
        self.attributes.iter().try_for_each(|(name, value)| write!(f, " {name}=\"{}\"", Escaped(value)))?;
        if self.children.is_empty() {
            return f.write_str("/>\n");
        }
        f.write_str(">\n")?;
        self.children.iter().try_for_each(|child| child.write(f, depth + 1))?;
        writeln!(f, "{indent}</{}>", self.kind)
    }
}

impl Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write(f, 0)
    }
}

/// XML 1.0 has no way to write the others, not even as references.
pub(super) fn is_xml_character(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r') || c >= ' ' && !matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// Text for an attribute or an element. What XML cannot hold becomes U+FFFD.
pub(super) struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        quick_xml::escape::partial_escape(self.0).chars().try_for_each(|c| match c {
            '"' => f.write_str("&quot;"),
            _ if !is_xml_character(c) => f.write_char(char::REPLACEMENT_CHARACTER),
            // A bare line break in an attribute would be read as a space.
            _ if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') => write!(f, "&#{};", u32::from(c)),
            _ => f.write_char(c),
        })
    }
}
