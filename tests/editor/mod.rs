//! `maquette lsp`, through a client of our own and through Neovim.

mod actions;
mod client;
mod neovim;
mod protocol;
mod reading;
mod verdicts;

/// `enter` lacks a guard, so a run breaks `@bay`. The prover cannot invent the witness of `@root`.
const GARAGE: &str = "context site
sets CAR
constants capacity // How many bays there are.
axioms
  @capacity capacity ∈ ℕ1
  theorem @root ∃h · h ∈ ℕ ∧ 10201 ∗ capacity ∗ capacity = h ∗ h
end

machine garage
sees site
variables bay
invariants
  @bay bay ∈ CAR ⤔ 1 ‥ capacity
events
  event INITIALISATION then @empty bay ≔ ∅ end

  event enter
    any car spot
    where
      @outside car ∉ dom(bay)
      @spot spot ∈ 1 ‥ capacity
    then @park bay(car) ≔ spot
  end
end
";

const SETTINGS: (&str, &str) = ("p/maquette.toml", "[machines.garage]\ndeadlock = 'off'\n");

const SCRIPT: &str = "proof root/THM\n  witness 101 ∗ capacity\n  auto\nend\n";
