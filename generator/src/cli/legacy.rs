//! Coco/R's flags, so that its scripts keep working. Each does its job or says why there is none.

use std::ffi::OsString;

use super::console::{Failure, complain};

struct Flag {
    name: &'static str,
    has_value: bool,
    remark: &'static str,
}

const MODULE: &str = "is not needed: the code belongs to the module that includes it";

const FLAGS: &[Flag] = &[
    Flag {
        name: "-trace",
        has_value: true,
        remark: "writes no file: `F` prints the sets, and `cocors report` shows the rest",
    },
    Flag { name: "-namespace", has_value: true, remark: MODULE },
    Flag { name: "-package", has_value: true, remark: MODULE },
    Flag { name: "-frames", has_value: true, remark: "is not needed: there are no frame files" },
    Flag {
        name: "-lines",
        has_value: false,
        remark: "is not needed: every action carries its line of the grammar",
    },
    Flag {
        name: "-checkEOF",
        has_value: false,
        remark: "is not needed: a parser always reads its whole input",
    },
];

/// Those that were given, with their values.
pub struct Flags(Vec<(&'static Flag, Option<OsString>)>);

/// Takes Coco/R's flags out of a command line, since their single dash would not pass clap.
pub fn split(mut words: impl Iterator<Item = OsString>) -> (Vec<OsString>, Flags) {
    let (mut others, mut flags) = (Vec::new(), Vec::new());
    while let Some(word) = words.next() {
        match FLAGS.iter().find(|flag| word == flag.name) {
            Some(flag) => flags.push((flag, if flag.has_value { words.next() } else { None })),
            None if word == "--" => others.extend([word].into_iter().chain(words.by_ref())),
            None => others.push(word),
        }
    }
    (others, Flags(flags))
}

impl Flags {
    pub fn remark(&self) -> Result<(), Failure> {
        for (Flag { name, has_value, remark }, value) in &self.0 {
            if *has_value && value.is_none() {
                return Err(Failure(format!("`{name}` needs a value")));
            }
            complain(&format!("note: `{name}` {remark}\n"));
        }
        Ok(())
    }

    pub fn traces_sets(&self) -> bool {
        let traces = self.0.iter().filter(|(flag, _)| flag.name == "-trace");
        traces
            .filter_map(|(_, value)| value.as_ref())
            .any(|value| value.to_string_lossy().contains(['F', 'f', '1']))
    }
}
