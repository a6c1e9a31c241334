//! A solver's output as a graph of S-expressions, in which a name that `let` binds is the node that it stands for.
//!
//! Proofs nest `let` thousands deep, and share so much that they cannot be written out. So nothing here recurses, and
//! whoever walks the graph needs a [`Fuel`].

use maquette_kernel::BigInt;
use rustc_hash::FxHashMap;

const DEEPEST: usize = 100;
/// Reading a numeral takes quadratic time.
const MOST_DIGITS: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Id(usize);

enum Node<'t> {
    Atom(&'t str),
    List(Vec<Id>),
}

#[derive(Default)]
pub(crate) struct Output<'t> {
    nodes: Vec<Node<'t>>,
}

impl<'t> Output<'t> {
    /// Keeps every list that is complete, even in a text that is not.
    pub(crate) fn parse(mut text: &'t str) -> Self {
        let mut output = Self::default();
        let mut open: Vec<Vec<Id>> = Vec::new();
        let mut scope: FxHashMap<&str, Vec<Id>> = FxHashMap::default();
        while let Some(token) = next_token(&mut text) {
            let node = match token {
                "(" => {
                    open.push(Vec::new());
                    continue;
                }
                ")" => match open.pop() {
                    Some(items) => match items[..] {
                        [head, bindings, body] if output.atom(head) == Some("let") => {
                            for (name, _) in output.bindings(bindings) {
                                scope.get_mut(name).and_then(Vec::pop);
                            }
                            body
                        }
                        _ => output.add(Node::List(items)),
                    },
                    None => continue,
                },
                _ => match scope.get(token).and_then(|nodes| nodes.last()) {
                    Some(&bound) if !output.awaits_name(&open) => bound,
                    _ => output.add(Node::Atom(token)),
                },
            };
            let Some(items) = open.last_mut() else { continue };
            if output.awaits_bindings(items) {
                for (name, value) in output.bindings(node) {
                    scope.entry(name).or_default().push(value);
                }
            }
            items.push(node);
        }
        output
    }

    fn add(&mut self, node: Node<'t>) -> Id {
        self.nodes.push(node);
        Id(self.nodes.len() - 1)
    }

    fn awaits_bindings(&self, items: &[Id]) -> bool {
        matches!(*items, [head] if self.atom(head) == Some("let"))
    }

    fn awaits_name(&self, open: &[Vec<Id>]) -> bool {
        matches!(open, [.., outer, _, binding] if binding.is_empty() && self.awaits_bindings(outer))
    }

    /// The pairs of a list such as `((x Int) (y Int))`.
    pub(crate) fn bindings(&self, list: Id) -> impl Iterator<Item = (&'t str, Id)> {
        self.list(list).iter().filter_map(|&binding| match self.call(binding)? {
            (name, &[value]) => Some((name, value)),
            _ => None,
        })
    }

    /// Every node, inner ones first.
    pub(crate) fn all(&self) -> impl Iterator<Item = Id> + use<> {
        (0..self.nodes.len()).map(Id)
    }

    pub(crate) fn atom(&self, id: Id) -> Option<&'t str> {
        match self.nodes[id.0] {
            Node::Atom(text) => Some(text),
            Node::List(_) => None,
        }
    }

    pub(crate) fn numeral(&self, id: Id) -> Option<BigInt> {
        self.atom(id).filter(|text| text.len() <= MOST_DIGITS)?.parse().ok()
    }

    /// An atom has no items.
    pub(crate) fn list(&self, id: Id) -> &[Id] {
        match &self.nodes[id.0] {
            Node::Atom(_) => &[],
            Node::List(items) => items,
        }
    }

    /// A symbol and its operands, of which an atom has none.
    pub(crate) fn call(&self, id: Id) -> Option<(&'t str, &[Id])> {
        match self.list(id) {
            [head, operands @ ..] => Some((self.atom(*head)?, operands)),
            [] => Some((self.atom(id)?, &[])),
        }
    }
}

fn next_token<'t>(text: &mut &'t str) -> Option<&'t str> {
    loop {
        *text = text.trim_start();
        let length = match text.chars().next()? {
            '(' | ')' => 1,
            ';' => text.find('\n')?,
            quote @ ('"' | '|') => text[1..].find(quote)? + 2,
            _ => text.find(|c: char| c.is_whitespace() || "();\"|".contains(c)).unwrap_or(text.len()),
        };
        let token;
        (token, *text) = text.split_at(length);
        if !token.starts_with(';') {
            return Some(token.trim_matches('|'));
        }
    }
}

/// Bounds the steps and the depth of a walk.
pub(crate) struct Fuel(pub(crate) usize);

impl Fuel {
    pub(crate) fn burn(&mut self, steps: usize, depth: usize) -> Option<()> {
        let left = self.0.checked_sub(steps);
        self.0 = left.unwrap_or(0);
        left.filter(|_| depth < DEEPEST).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn show(output: &Output, id: Id) -> String {
        let items: Vec<_> = output.list(id).iter().map(|&item| show(output, item)).collect();
        output.atom(id).map_or_else(|| format!("({})", items.join(" ")), str::to_owned)
    }

    #[test]
    fn lets_are_resolved_in_their_scopes() {
        let deep = format!("(f {}a{})", "(let ((a b)) ".repeat(100_000), ")".repeat(100_000));
        for (text, meaning) in [
            ("(f (let ((a 1) (b a)) (g a b)) a)", "(f (g 1 a) a)"),
            ("(f (let ((a 1)) (g (let ((a (h a))) a) a)))", "(f (g (h 1) 1))"),
            (")) (f ; (g\n |a b| \"(\") |open", "(f a b \"(\")"),
            (&deep, "(f b)"),
        ] {
            let output = Output::parse(text);
            assert_eq!(show(&output, output.all().last().unwrap()), meaning);
        }
    }
}
