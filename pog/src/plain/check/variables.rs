//! A machine's variables. One that has the name of an abstract variable is that variable.

use maquette_syntax::Diagnostic;
use rustc_hash::FxHashSet;

use super::outline::MachineOutline;
use super::symbols::{Role, Symbol, Symbols};

pub(super) fn declare(machine: &MachineOutline, symbols: &mut Symbols, diagnostics: &mut Vec<Diagnostic>) {
    let concrete = machine.variables.iter().filter(|(symbol, _)| symbol.role == Role::Variable);
    let concrete = FxHashSet::from_iter(concrete.map(|(symbol, _)| symbol.name));
    let above = machine.abstraction.map(|entry| &entry.symbols);
    for variable in above.iter().flat_map(|above| above.all()).filter(|symbol| symbol.role.is_variable()) {
        let role = match variable.role {
            Role::Variable if concrete.contains(&variable.name) => continue,
            Role::Variable => Role::Vanishing,
            _ => Role::Gone,
        };
        symbols.declare(Symbol { role, ..variable.clone() }, machine.place, diagnostics);
    }
    for (symbol, place) in &machine.variables {
        let mut symbol = symbol.clone();
        if let Some(kept) = above.and_then(|above| above.get(symbol.name)).filter(|it| it.role == Role::Variable) {
            if let Some((ty, other)) = symbol.ty.zip(kept.ty).filter(|(ty, other)| ty != other) {
                let message =
                    format!("the variable `{}` has the type {ty}, but the abstract one has {other}", kept.name);
                diagnostics.push(Diagnostic::error(place, message).with_mend("give one of them another name"));
            }
            (symbol.ty, symbol.is_excused) = (kept.ty, kept.is_excused);
        }
        symbols.declare(symbol, place, diagnostics);
    }
}
