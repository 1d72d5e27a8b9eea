//! Checks what the optimiser makes of the modules of `tests/optimised`. That it keeps their
//! meaning is for other tests; these see that it does its work.

use crate::support::{self, Folder};

#[test]
fn the_intermediate_form_is_as_expected() {
    support::check_all(&support::modules_in("tests/optimised"), |path| {
        let printed = Folder::new().inger(&["--ir", path.to_str().unwrap()]).succeeds().stdout;
        support::expect_file(&path.with_extension("out"), &printed)
    });
}
