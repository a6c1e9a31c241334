//! Random predicates with partial operators, and where they are defined when read from left to right.

use fastrand::Rng;

use crate::space::{Set, everything, has, members, one_of, subset, those};

/// The subject has the values from 0 up to one below this.
pub const VALUES: usize = 5;

/// A predicate on one integer, which the text spells `#`.
pub struct Partial {
    pub text: String,
    pub defined: Set,
    /// It says nothing where the predicate is undefined.
    holds: Set,
}

pub fn listed(set: Set) -> String {
    format!("{{{}}}", Vec::from_iter(members(set).map(|it| it.to_string())).join(", "))
}

impl Partial {
    pub fn random(rng: &mut Rng, depth: usize) -> Self {
        let Some(depth) = depth.checked_sub(1) else { return Self::atom(rng) };
        let (p, q) = (Self::random(rng, depth), Self::random(rng, depth));
        let binary = |symbol: &str, decided: Set, holds| Self {
            text: format!("({}) {symbol} ({})", p.text, q.text),
            defined: p.defined & (decided | q.defined),
            holds,
        };
        match rng.u8(..8) {
            0 | 1 => binary("∧", !p.holds, p.holds & q.holds),
            2 | 3 => binary("∨", p.holds, p.holds | q.holds),
            4 => binary("⇒", !p.holds, !p.holds | q.holds),
            5 => binary("⇔", 0, !(p.holds ^ q.holds)),
            6 => Self { text: format!("¬({})", p.text), holds: !p.holds, ..p },
            _ => p.quantified(rng, depth),
        }
    }

    /// It is read at each value up to the subject, even once one has decided the matter.
    fn quantified(self, rng: &mut Rng, depth: usize) -> Self {
        let (name, body) = (format!("b{depth}"), self.text.replace('#', &format!("b{depth}")));
        let up_to = |set: Set| those(VALUES, |value| everything(value + 1) & !set == 0);
        let (text, holds) = match rng.u8(..3) {
            0 => (format!("∀{name}·{name} ∈ 0 ‥ # ⇒ ({body})"), up_to(self.holds)),
            1 => (format!("∃{name}·{name} ∈ 0 ‥ # ∧ ({body})"), !up_to(!self.holds)),
            _ => (format!("{{{name}·{name} ∈ 0 ‥ # ∣ bool({body})}} = {{TRUE}}"), up_to(self.holds)),
        };
        Self { text, defined: up_to(self.defined), holds }
    }

    fn atom(rng: &mut Rng) -> Self {
        let (k, all) = (rng.usize(1..VALUES - 1), everything(VALUES));
        let some = subset(rng, all, 0.5) | one_of(rng, all);
        let atom = |text: String, value: &dyn Fn(usize) -> Option<bool>| Self {
            text,
            defined: those(VALUES, |x| value(x).is_some()),
            holds: those(VALUES, |x| value(x) == Some(true)),
        };
        match rng.u8(..14) {
            0 => atom(format!("6 ÷ (# − {k}) > 0"), &|x| (x != k).then_some(x > k)),
            1 => atom(format!("3 mod (# − {k}) = 0"), &|x| (x > k).then(|| 3 % (x - k) == 0)),
            2 => atom(format!("(# − {k}) mod 2 = 0"), &|x| (x >= k).then(|| (x - k) % 2 == 0)),
            3 => atom(format!("2 ^ ({k} − #) = 1"), &|x| (x <= k).then_some(x == k)),
            4 => atom(format!("({k} − #) ^ 2 = 1"), &|x| (x <= k).then_some(x + 1 == k)),
            5 => atom(format!("min(# ‥ {k}) = 1"), &|x| (x <= k).then_some(x == 1)),
            6 => atom(format!("max({k} ‥ #) = 3"), &|x| (x >= k).then_some(x == 3)),
            7 => atom(format!("({} × {{{k}}})(#) = #", listed(some)), &|x| has(some, x).then_some(x == k)),
            8 => atom(format!("{{0 ↦ 1, {k} ↦ #}}(0) = 1 ∧ {{{k} ↦ 1, # ↦ 2}}({k}) = 1"), &|x| {
                (x != k).then_some(true)
            }),
            9 => atom(format!("1 ∈ inter({{m·m ∈ {k} ‥ # ∣ {{m}}}})"), &|x| (x >= k).then_some(x == 1)),
            10 => atom(format!("1 ∈ (⋂m·m ∈ # ‥ {k} ∣ {{m}})"), &|x| (x <= k).then_some(x == 1 && k == 1)),
            _ => atom(format!("# ∈ {}", listed(some)), &|x| Some(has(some, x))),
        }
    }
}
