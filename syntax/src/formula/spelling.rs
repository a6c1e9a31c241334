//! The tokens of the mathematical language and their spellings, for the lexer and the printer alike.

use std::sync::LazyLock;

use maquette_kernel::{Binder, Name, Op};
use rustc_hash::FxHashMap;
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

use super::words::Word;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Token {
    Identifier(Name),
    Number,
    Integers,
    Booleans,
    Atom(Op),
    /// An operator that is written like a call, such as `card`
    Function(Op),
    Infix(Op),
    /// An identifier that follows an operand
    Word(Word),
    Minus,
    Not,
    Inverse,
    OfType,
    Quantifier(Binder),
    /// `⋃` or `⋂`
    Gather(Binder),
    Lambda,
    Dot,
    Bar,
    Comma,
    Open,
    Close,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Becomes,
    BecomesMember,
    BecomesSuchThat,
    Comment,
    /// Text that is no token
    Stray,
}

/// Unicode first, then ASCII where it differs, then spellings that are read but never printed.
#[rustfmt::skip]
const SPELLINGS: &[(Token, &[&str])] = {
    use {Op::*, Token::{Atom, Function, Infix}};
    &[
        (Atom(Top), &["⊤", "true"]), (Atom(Bottom), &["⊥", "false"]), (Token::Not, &["¬", "not"]),
        (Infix(And), &["∧", "&"]), (Infix(Or), &["∨", "or"]),
        (Infix(Implies), &["⇒", "=>"]), (Infix(Iff), &["⇔", "<=>"]),
        (Token::Quantifier(Binder::ForAll), &["∀", "!"]), (Token::Quantifier(Binder::Exists), &["∃", "#"]),

        (Infix(Equal), &["="]), (Infix(NotEqual), &["≠", "/="]),
        (Infix(Less), &["<"]), (Infix(LessEqual), &["≤", "<="]),
        (Infix(Greater), &[">"]), (Infix(GreaterEqual), &["≥", ">="]),
        (Infix(In), &["∈", ":"]), (Infix(NotIn), &["∉", "/:"]),
        (Infix(Subset), &["⊆", "<:"]), (Infix(NotSubset), &["⊈", "/<:"]),
        (Infix(StrictSubset), &["⊂", "<<:"]), (Infix(NotStrictSubset), &["⊄", "/<<:"]),
        (Function(Finite), &["finite"]), (Function(Partition), &["partition"]),

        (Token::Booleans, &["BOOL"]), (Atom(True), &["TRUE"]), (Atom(False), &["FALSE"]), (Function(Bool), &["bool"]),

        (Token::Integers, &["ℤ", "INT"]), (Atom(Naturals), &["ℕ", "NAT"]), (Atom(Positives), &["ℕ1", "NAT1", "ℕ₁"]),
        (Infix(Add), &["+"]), (Token::Minus, &["−", "-"]), (Infix(Multiply), &["∗", "*"]), (Infix(Divide), &["÷", "/"]),
        (Infix(Modulo), &["mod"]), (Infix(Exponent), &["^"]), (Infix(Interval), &["‥", ".."]),
        (Function(Card), &["card"]), (Function(Min), &["min"]), (Function(Max), &["max"]),
        (Atom(Successor), &["succ"]), (Atom(Predecessor), &["pred"]),

        (Atom(Empty), &["∅", "{}"]), (Infix(Union), &["∪", "\\/"]), (Infix(Intersection), &["∩", "/\\"]),
        (Infix(Difference), &["∖", "\\"]), (Infix(Product), &["×", "**"]),
        (Function(Power), &["ℙ", "POW"]), (Function(NonEmptyPower), &["ℙ1", "POW1", "ℙ₁"]),
        (Function(UnionOf), &["union"]), (Function(IntersectionOf), &["inter"]),
        (Token::Gather(Binder::Union), &["⋃", "UNION"]), (Token::Gather(Binder::Intersection), &["⋂", "INTER"]),

        (Infix(Pair), &["↦", "|->", ",,"]), (Function(Domain), &["dom"]), (Function(Range), &["ran"]),
        (Token::Inverse, &["∼", "~"]), (Token::Lambda, &["λ", "%"]),
        (Infix(DomainRestriction), &["◁", "<|"]), (Infix(DomainSubtraction), &["⩤", "<<|"]),
        (Infix(RangeRestriction), &["▷", "|>"]), (Infix(RangeSubtraction), &["⩥", "|>>"]),
        (Infix(Override), &["<+", "<+", "\u{e103}"]), (Infix(Forward), &[";"]), (Infix(Backward), &["∘", "circ"]),
        (Infix(DirectProduct), &["⊗", "><"]), (Infix(ParallelProduct), &["∥", "||"]),
        (Atom(Identity), &["id"]), (Atom(Projection1), &["prj1"]), (Atom(Projection2), &["prj2"]),

        (Infix(Relations), &["↔", "<->"]), (Infix(TotalRelations), &["<<->", "<<->", "\u{e100}"]),
        (Infix(SurjectiveRelations), &["<->>", "<->>", "\u{e101}"]),
        (Infix(TotalSurjectiveRelations), &["<<->>", "<<->>", "\u{e102}"]),
        (Infix(PartialFunctions), &["⇸", "+->"]), (Infix(TotalFunctions), &["→", "-->"]),
        (Infix(PartialInjections), &["⤔", ">+>"]), (Infix(TotalInjections), &["↣", ">->"]),
        (Infix(PartialSurjections), &["⤀", "+->>", "+>>"]), (Infix(TotalSurjections), &["↠", "-->>", "->>"]),
        (Infix(Bijections), &["⤖", ">->>"]),

        (Token::OfType, &["⦂", "oftype"]), (Token::Dot, &["·", "."]), (Token::Bar, &["∣", "|"]), (Token::Comma, &[","]),
        (Token::Open, &["("]), (Token::Close, &[")"]), (Token::OpenBracket, &["["]), (Token::CloseBracket, &["]"]),
        (Token::OpenBrace, &["{"]), (Token::CloseBrace, &["}"]),
        (Token::Becomes, &["≔", ":="]), (Token::BecomesMember, &[":∈", "::"]), (Token::BecomesSuchThat, &[":∣", ":|"]),
    ]
};

/// In characters
pub(crate) const LONGEST_SYMBOL: usize = 5;

/// Rodin knows no ASCII words, so in its files `or` and `NAT` are identifiers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Rodin,
    Text,
}

impl Token {
    pub(crate) fn spelt(text: &str, dialect: Dialect) -> Option<Token> {
        static TOKENS: LazyLock<FxHashMap<&str, (Token, bool)>> = LazyLock::new(|| {
            let entries = |&(token, all): &(Token, &'static [&'static str])| {
                all.iter().map(move |&one| (one, (token, one != all[0] && one.starts_with(is_identifier_start))))
            };
            SPELLINGS.iter().flat_map(entries).collect()
        });
        let &(token, ascii_word) = TOKENS.get(text)?;
        (dialect == Dialect::Text || !ascii_word).then_some(token)
    }

    /// The words that are operators in text, and identifiers in Rodin's files.
    pub(crate) fn ascii_words() -> impl Iterator<Item = &'static str> {
        let all = SPELLINGS.iter().flat_map(|(_, all)| all.iter().copied());
        all.filter(|word| Token::spelt(word, Dialect::Rodin).is_none())
    }

    /// Empty for a token that has no fixed spelling.
    pub(crate) fn spelling(self, ascii: bool) -> &'static str {
        static ALL: LazyLock<FxHashMap<Token, &[&str]>> = LazyLock::new(|| SPELLINGS.iter().copied().collect());
        ALL.get(&self).map_or("", |all| all[usize::from(ascii).min(all.len() - 1)])
    }

    /// `None` for an operator that is written with brackets alone.
    pub(crate) fn of(op: Op) -> Option<Token> {
        static ALL: LazyLock<FxHashMap<Op, Token>> = LazyLock::new(|| {
            let entry = |&(token, _): &(Token, _)| match token {
                Token::Atom(op) | Token::Function(op) | Token::Infix(op) => Some((op, token)),
                _ => None,
            };
            SPELLINGS.iter().filter_map(entry).collect()
        });
        match op {
            Op::Negate | Op::Subtract => Some(Token::Minus),
            Op::Not => Some(Token::Not),
            Op::Inverse => Some(Token::Inverse),
            _ => ALL.get(&op).copied(),
        }
    }

    /// Whether an operand can end with this token.
    pub(crate) fn ends_operand(self) -> bool {
        use Token::*;
        matches!(self, Identifier(_) | Number | Integers | Booleans | Atom(_) | Inverse | Stray)
            || matches!(self, Close | CloseBracket | CloseBrace)
    }
}

/// An operator as messages name it.
pub(crate) fn describe(op: Op) -> String {
    match (op, Token::of(op)) {
        (_, Some(token)) => format!("`{}`", token.spelling(false)),
        (Op::Apply, _) => "a function application".into(),
        (Op::Image, _) => "a relational image".into(),
        _ => "a set in braces".into(),
    }
}

/// No-break and zero-width spaces count, as they come with text pasted from documents.
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
}

pub(crate) fn is_identifier_start(c: char) -> bool {
    is_identifier_part(c) && (unicode_ident::is_xid_start(c) || is_honorary_letter(c))
}

pub fn is_identifier_part(c: char) -> bool {
    (unicode_ident::is_xid_continue(c) || is_honorary_letter(c)) && !matches!(c, 'λ' | 'ℕ' | 'ℙ' | 'ℤ' | '·')
}

/// Rodin follows Java, in which currency signs and connectors count as letters.
fn is_honorary_letter(c: char) -> bool {
    use GeneralCategory::{ConnectorPunctuation, CurrencySymbol};
    matches!(c, '_' | '$') || !c.is_ascii() && matches!(c.general_category(), CurrencySymbol | ConnectorPunctuation)
}

/// Whether Rodin takes this as an identifier, with or without a prime.
pub(crate) fn is_identifier(text: &str) -> bool {
    let stem = text.strip_suffix('\'').unwrap_or(text);
    stem.starts_with(is_identifier_start)
        && stem.chars().all(is_identifier_part)
        && Token::spelt(stem, Dialect::Rodin).is_none()
}
