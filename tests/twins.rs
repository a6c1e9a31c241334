//! Each example of liveness or reuse has faulty twins, which fail at just the expected obligations.

use std::fs;

use crate::{Folder, Run, examples};

/// A copy of the example in `p`, with one passage of one file changed.
fn twin(example: &str, file: &str, right: &str, wrong: &str) -> Folder {
    let folder = examples::copy(example);
    let text = fs::read_to_string(folder.0.path().join("p").join(file)).unwrap();
    assert_eq!(text.matches(right).count(), 1, "{right}");
    folder.write(&format!("p/{file}"), text.replace(right, wrong).as_bytes());
    folder
}

#[track_caller]
fn fails(folder: &Folder, expected: &[&str]) -> Run {
    let run = folder.run("prove p --format json").exits(1);
    assert_eq!(run.undischarged(), expected);
    run
}

#[test]
fn a_queue_that_can_be_jumped_does_not_deliver() {
    let jump = "event jump any x where @x x ≠ none ∧ x ≠ output ∧ seq_size(queue) > 0 ∧ x ≠ queue(1)
        then @queue queue ≔ seq_prepend(x, queue) end event dequeue\n";
    let folder = twin("queue", "fifo.eventb", "event dequeue\n", jump);
    fs::remove_file(folder.0.path().join("p/buffered.eventb")).unwrap();
    let run = fails(&folder, &["fifo/advances/jump/STAY"]);
    assert_eq!(
        run.properties(),
        ["fifo/visible proved", "fifo/advances open", "fifo/leaves open", "fifo/delivered open"]
    );
}

#[test]
fn a_refinement_that_can_unload_its_register_does_not_inherit_delivery() {
    let spill = "event spill where @full loaded = TRUE then @drop loaded ≔ FALSE end event fetch";
    let run = fails(&twin("queue", "buffered.eventb", "event fetch", spill), &["buffered/fairness.dequeue/spill/VAR"]);
    let properties = run.properties();
    for expected in ["fifo/delivered proved", "buffered/visible proved", "buffered/delivered not inherited"] {
        assert!(properties.contains(&expected.into()), "{properties:?}");
    }
}

#[test]
fn weak_fairness_lets_a_process_starve() {
    let folder = twin("mutex", "semaphore.eventb", "strong fairness", "weak fairness");
    let run = fails(&folder, &["semaphore/no_starvation/enter/ENB"]).says("only weakly fair");
    let out = folder.run("prove p").out;
    assert!(out.contains("repeat for ever.") && !out.contains("This breaks the argument."), "{out}");
    assert_eq!(run.properties(), ["semaphore/released proved", "semaphore/no_starvation open"]);
}

#[test]
fn fairness_to_all_processes_together_lets_one_starve() {
    let folder = twin("mutex", "semaphore.eventb", "enter(who)", "enter");
    let text = fs::read_to_string(folder.0.path().join("p/semaphore.eventb")).unwrap();
    folder.write("p/semaphore.eventb", text.replace("enter(p)", "enter").as_bytes());
    fails(&folder, &["semaphore/no_starvation/enter/HELP"]);
}

#[test]
fn devices_that_disagree_do_not_refine_the_vending_machine() {
    let paid = "coins_amount = price(shelf_item)";
    fails(&twin("vending-composed", "assembled.eventb", paid, "coins_amount > 0"), &["assembled/purchase/cash/INV"]);
    let alone = "event jam synchronises shelf.drop end event refund";
    fails(&twin("vending-composed", "assembled.eventb", "event refund", alone), &["assembled/jam/supply/INV"]);
}

#[test]
fn a_sender_cannot_count_on_what_the_receiver_changes() {
    let folder = twin("channel", "reading_sender.eventb", "invariants", "invariants @mine sent > 0 ⇒ full = TRUE");
    fails(&folder, &["reading_sender/receive/mine/INV"]);
}

#[test]
fn a_step_that_leaves_the_naturals_is_no_instance() {
    let folder = twin("arithmetic", "addition.eventb", "z + 1", "z − 1");
    let text = fs::read_to_string(folder.0.path().join("p/addition.eventb")).unwrap();
    let bare = Vec::from_iter(text.lines().filter(|line| !line.contains("theorem"))).join("\n");
    folder.write("p/addition.eventb", bare.as_bytes());
    fails(&folder, &["addition/sum.step/AXM"]);
}
