//! How tightly operators bind, and which of one level may follow each other without parentheses.

use maquette_kernel::Op;

/// From the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Quantifier,
    Implication,
    Junction,
    Negation,
    Comparison,
    /// `λ`, `⋃` and `⋂`
    Abstraction,
    /// A word between operands, before the theories are known
    UnknownWord,
    Pair,
    /// An infix operator of a theory. As in Rodin, it needs parentheses beside any tighter one.
    Word,
    Arrow,
    Set,
    Interval,
    /// Unary minus too: `−a∗b` is `−(a∗b)`.
    Sum,
    Term,
    Power,
    Atom,
}

pub(crate) fn level(op: Op) -> Level {
    use Op::*;
    match op {
        Implies | Iff => Level::Implication,
        And | Or => Level::Junction,
        Not => Level::Negation,
        Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual => Level::Comparison,
        In | NotIn | Subset | NotSubset | StrictSubset | NotStrictSubset => Level::Comparison,
        Pair => Level::Pair,
        _ if op.is_arrow() => Level::Arrow,
        Union | Intersection | Difference | Product | Override | Forward | Backward => Level::Set,
        DomainRestriction | DomainSubtraction | RangeRestriction | RangeSubtraction => Level::Set,
        DirectProduct | ParallelProduct => Level::Set,
        Interval => Level::Interval,
        Add | Subtract | Negate => Level::Sum,
        Multiply | Divide | Modulo => Level::Term,
        Exponent => Level::Power,
        _ => Level::Atom,
    }
}

/// For two operators of one level, whether `a left b right c` is allowed. It then means `(a left b) right c`.
pub(crate) fn may_follow(left: Op, right: Op) -> bool {
    use Op::*;
    match left {
        Add | Subtract | Negate | Multiply | Divide | Modulo => true,
        And | Or | Pair | Union | Product | Override | Backward => left == right,
        Intersection => matches!(right, Intersection | Difference | RangeRestriction | RangeSubtraction),
        Forward => matches!(right, Forward | RangeRestriction | RangeSubtraction),
        DomainRestriction | DomainSubtraction => {
            matches!(right, Intersection | Difference | Forward | DirectProduct | RangeRestriction | RangeSubtraction)
        }
        _ => false,
    }
}
