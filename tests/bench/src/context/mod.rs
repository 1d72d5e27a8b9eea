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

const NAMES: &[&str] =
    &["i", "x", "key", "item", "order", "price", "weight", "customer", "subtotal2"];

type Recogniser = fn(&str) -> bool;

pub fn compare() -> Result<()> {
    print_head("Scanning in context, MB/s", "grammar", &["without", "with", "ratio"]);
    let program = {
        let mut writer = Writer { text: String::new(), seed: 1 };
        while writer.text.len() < 1 << 20 {
            writer.statement(0);
        }
        writer.text
    };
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

/// Writes a program at random, so that the processor cannot learn it by heart.
struct Writer {
    text: String,
    seed: u64,
}

impl Writer {
    fn statement(&mut self, depth: usize) {
        let margin = "    ".repeat(depth);
        self.text += &margin;
        match self.below(if depth < 3 { 12 } else { 10 }) {
            0 => self.put("// Adds up what each order is worth.\n").statement(depth),
            1 | 2 => _ = self.put("return ").value(3).put(";\n"),
            3..10 => _ = self.put("let ").pick(NAMES).put(" = ").value(3).put(";\n"),
            _ => {
                self.put("for ").pick(NAMES).put(" of ").value(1).put(" {\n");
                (0..=self.below(5)).for_each(|_| self.statement(depth + 1));
                self.put(&margin).put("}\n");
            }
        }
    }

    fn value(&mut self, depth: usize) -> &mut Self {
        match self.below(if depth == 0 { 5 } else { 16 }) {
            0..4 => self.pick(NAMES),
            4 => self.pick(&["0", "1", "64", "2024"]),
            5..10 => self
                .value(depth - 1)
                .pick(&[" + ", " - ", " * ", " / ", " > ", " >> "])
                .value(depth - 1),
            10..12 => self.pick(NAMES).put("(").value(depth - 1).put(")"),
            12 | 13 => self.pick(NAMES).put("(").value(depth - 1).put(", ").value(0).put(")"),
            14 => self.put("(").value(depth - 1).put(")"),
            _ => self.put("`").pick(NAMES).put("${").value(0).put("}").pick(NAMES).put("`"),
        }
    }

    fn pick(&mut self, texts: &[&str]) -> &mut Self {
        let index = self.below(texts.len());
        self.put(texts[index])
    }

    fn put(&mut self, text: &str) -> &mut Self {
        self.text += text;
        self
    }

    fn below(&mut self, limit: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.seed >> 33) as usize % limit
    }
}
