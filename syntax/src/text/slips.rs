//! Mends for what newcomers write in the clauses of a component.

use maquette_kernel::Op;

use super::Reader;
use crate::component::Declared;
use crate::diagnostic::Diagnostic;
use crate::formula::spelling::Token;
use crate::formula::tree::Shape;
use crate::formula::{Formula, parse_expression};

/// Each with our keyword.
const AMERICAN: [(&str, &str); 2] = [("synchronizes", "synchronises"), ("SYNCHRONIZES", "SYNCHRONISES")];

pub(super) fn british(word: &str) -> Option<String> {
    AMERICAN.iter().find(|(american, _)| *american == word).map(|(_, ours)| format!("the keyword is spelt `{ours}`"))
}

/// For a declared word that is no identifier.
pub(super) fn of_escape(error: Diagnostic, word: &str) -> Diagnostic {
    let mend = |name| format!("CamilleX's escape `^` is not supported: write `\"{name}\"`");
    word.strip_prefix('^').map(mend).into_iter().fold(error, Diagnostic::with_mend)
}

impl Reader<'_> {
    pub(super) fn missing_label(&mut self) -> Diagnostic {
        let (error, word) = (self.unexpected("a label"), self.scanner.here());
        let has_colon = word.source().text()[word.span().end..].starts_with(": ");
        let lacks_sign = has_colon
            && self.scanner.trial(|scanner| {
                scanner.identifier();
                scanner.eat(':') && parse_expression(&scanner.formula()).is_err()
            });
        let label = format!("@{}", word.text());
        match lacks_sign {
            true => error.with_mend(format!("a label starts with `@`: write `{label}`")).with_fix(&word, label),
            false => error.with_mend("each formula starts with a label, such as `@a1`"),
        }
    }

    /// A list takes `synchronizes` for a name, and the errors that follow would not say why.
    pub(super) fn doubt_american_keyword(&mut self) {
        let word = self.scanner.here();
        let is_before_name = matches!(self.scanner.second_token(), Some(Token::Identifier(_)));
        if let Some(mend) = british(word.text()).filter(|_| self.scanner.surroundings.is_in_event && is_before_name) {
            self.doubt(Diagnostic::warning(&word, format!("`{}` is read as a name", word.text())).with_mend(mend));
        }
    }

    /// Whether an identifier comes next with its value or type, as in `sets S = {a, b}` or `variables n : ℕ`.
    pub(super) fn at_definition(&self) -> bool {
        matches!(self.scanner.token(), Some((Token::Identifier(_), _)))
            && matches!(self.scanner.second_token(), Some(Token::Infix(Op::Equal | Op::In | Op::Subset)))
    }

    /// Reports it, and keeps the identifier.
    pub(super) fn refuse_definition(&mut self, clause: &str) -> Option<Declared> {
        let name = self.scanner.identifier();
        let (sign, rest) = (self.scanner.take_token(), self.scanner.formula());
        let (word, whole) = (name.text(), name.to(&self.scanner.last_taken()));
        let members = parse_expression(&rest).ok().filter(|_| sign.text() == "=").as_ref().and_then(members);
        let mend = match (&*clause.to_lowercase(), members) {
            ("sets", Some(members)) => format!(
                "write `sets {word} constants {} axioms @{word} partition({word}, {{{}}})`",
                members.join(" "),
                members.join("}, {")
            ),
            ("sets", None) => {
                format!("a carrier set is a new type; for a subset, declare `{word}` among the constants")
            }
            (clause, _) => {
                let (sign, section) = match (clause, sign.text()) {
                    ("constants", sign) => (sign, "axioms"),
                    ("any", sign) => (sign, "guards"),
                    (_, "=") => ("≔", "actions of `INITIALISATION`"),
                    (_, sign) => (sign, "invariants"),
                };
                format!("list only `{word}` here, and write `@{word} {word} {sign} …` among the {section}")
            }
        };
        self.report(Diagnostic::error(&whole, format!("`{clause}` lists only names")).with_mend(mend));
        self.declared_at(&name)
    }
}

fn members(set: &Formula) -> Option<Vec<&'static str>> {
    let names = set.operands.iter().map(|member| Some(member.as_identifier()?.name.as_str()));
    matches!(set.shape, Shape::Op(Op::Extension)).then(|| names.collect())?
}
