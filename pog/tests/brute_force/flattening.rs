//! A development and its flat form have the same verdict: no false case passes flat, and none that passed fails.

use maquette_pog::{Development, check, flatten};
use maquette_syntax::{Format, read_file};

use crate::trial::{Family, checked, scaled};
use crate::validity;

fn first_failure(development: &Development) -> Option<String> {
    let mut all = development.components().iter().flat_map(|component| component.obligations());
    all.find(|it| validity::holds(it) != Ok(true)).map(|it| format!("{}/{}", it.component, it.name))
}

impl Family {
    pub fn run_flattened(&self, usual_cases: usize) -> &Self {
        let (mut passed, mut failed, cases) = (0, 0, scaled(usual_cases));
        for (seed, (case, flaw)) in (0..cases).filter_map(|seed| Some((seed, self.case(seed)?))) {
            let Some(original) = checked(&case.text).development else { continue };
            let shown = format!("{} flattened, seed {seed}, flaw {flaw:?}:\n{}", self.name, case.text);
            let components = read_file("case.eventb", case.text.as_bytes(), Format::Text).components;
            let flat = flatten(&components, Vec::new()).unwrap_or_else(|errors| panic!("{errors:?} in {shown}"));
            let flat = check(&flat.components, Vec::new());
            let flat = flat.development.unwrap_or_else(|| panic!("{:?} in {shown}", flat.diagnostics));
            match first_failure(&flat) {
                None => {
                    assert!(case.is_true, "all obligations hold, but the claim is false in {shown}");
                    passed += 1;
                }
                Some(name) => {
                    assert!(first_failure(&original).is_some(), "only the flat form fails, at {name}, in {shown}");
                    failed += 1;
                }
            }
        }
        println!("{} flattened: {passed} pass and {failed} fail", self.name);
        assert!(passed * 4 >= cases && failed * 4 >= cases, "fewer than a quarter pass, or fail");
        self
    }
}
