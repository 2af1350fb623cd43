//! The help is complete.

use knap::inside::{COMMANDS, help, keywords};

#[test]
fn every_keyword_and_command_has_a_page() {
    let all = keywords::all().chain(COMMANDS.iter().copied());
    assert_eq!(
        all.filter(|name| help::page(name).is_err())
            .collect::<Vec<_>>(),
        [""; 0]
    );
}
