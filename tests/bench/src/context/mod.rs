//! One program, recognised with soft tokens, with modes and with indentation, beside a like grammar
//! that has none of them.

use anyhow::{Result, ensure};

use crate::measure::{print_head, print_row, race, ratio, speed};

macro_rules! grammars {
    ($($name:ident)*) => {
        $(mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
        })*
    };
}

grammars!(plain soft text modes lines layout);

const PROGRAM: &str = "\
// Adds up what each order is worth.
for order of orders(customer, 2024) {
    let price = base(order) * (100 - rebate) / 100;
    let label = `order${number(order)}by${customer}`;
    for item of items(order) {
        let weight = volume(item) * density >> 4;
        let total = total + price * count(item) / weight;
    }
    return report(label, total > limit);
}
";

type Recogniser = fn(&str) -> bool;

pub fn compare() -> Result<()> {
    print_head("Scanning in context, MB/s", "grammar", &["without", "with", "ratio"]);
    let program = PROGRAM.repeat(3000);
    let with_lines = program.replace(';', " ");
    let with_layout = with_lines.replace(" {\n", "  \n").replace("}\n", " \n");
    let divisions = |count| format!("return a{};", "/a".repeat(count));
    let (some, many) = (divisions(200_000), divisions(2_000_000));
    let rows: [(&str, Recogniser, &str, &str); 7] = [
        ("a soft regex, shift and keyword", |it| soft::parse(it).is_ok(), &program, &program),
        ("soft text in strings", |it| text::parse(it).is_ok(), &program, &program),
        ("modes for strings and braces", |it| modes::parse(it).is_ok(), &program, &program),
        ("soft line ends", |it| lines::parse(it).is_ok(), &program, &with_lines),
        ("indentation", |it| layout::parse(it).is_ok(), &program, &with_layout),
        ("a soft regex; a line of 200,000 divisions", |it| soft::parse(it).is_ok(), &some, &some),
        ("a soft regex; a line of 2,000,000", |it| soft::parse(it).is_ok(), &many, &many),
    ];
    for (name, recogniser, plain_source, source) in rows {
        let plain: Recogniser = |it| plain::parse(it).is_ok();
        ensure!(plain(plain_source) && recogniser(source), "{name}: refused");
        let both = [(plain, plain_source), (recogniser, source)];
        let times = race(&both.map(|(parse, source)| move || parse(source)));
        let speeds = times.iter().map(|&time| speed(source, time));
        print_row(name, speeds.chain([ratio(times[0] / times[1])]));
    }
    Ok(())
}
