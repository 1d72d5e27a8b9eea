//! Random modules must do the same before and after the optimiser, as an interpreter sees it.

mod interpret;
mod random;
mod vectors;

use super::optimise;
use interpret::interpret;

#[test]
fn random_modules_keep_their_meaning() {
    let count = std::env::var("OPTIMISER_SEEDS").map_or(1000, |count| count.parse().unwrap());
    let (mut steps_before, mut steps_after) = (0, 0);
    for seed in 0..count {
        let original = random::module(seed);
        let mut optimised = original.clone();
        optimise(&mut optimised);
        let (before, after) = (interpret(&original), interpret(&optimised));
        assert!(before.effects == after.effects, "seed {seed}:\n{original}\nbecame\n\n{optimised}");
        steps_before += before.steps;
        steps_after += after.steps;
    }
    assert!(3 * steps_after < 2 * steps_before, "{steps_before} steps became {steps_after}");
}
