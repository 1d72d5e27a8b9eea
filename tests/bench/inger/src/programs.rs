//! Large programs of about a given number of lines, the same on every run.

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    Inger,
    C,
}

/// Code that both languages read alike, over the variables `a`, `b`, `total` and `x`. `#` stands
/// for a number, `@` for an earlier function, and `$` for the end of a case.
const PARAGRAPHS: [&str; 6] = [
    "{
        int i = 0;
        while (i < (a & 15)) {
            table[(i + #) & 255] = table[i] * # + b;
            total = total + (table[i] >> 3);
            i = i + 1;
        }
    }",
    "if (a > b && total % # != 0) {
        total = total - a * # + (b ^ #);
    } else if (a == # || b < 0) {
        b = b + total / #;
    } else {
        a = (a << 2) | (b & #);
    }",
    "switch (total & 7) {
        case 0 { a = a + #; $}
        case 1 { b = b - a; $}
        case 2 { total = total * #; $}
        case 5 { text[a & 63] = b; $}
        default { total = total + text[b & 63]; $}
    }",
    "x = x * 0.5 + (a & 255) / #.0;
    if (x > #.25) {
        x = x - b % #;
        total = total + 1;
    }",
    "if ((total & 31) == 0) {
        total = total + @(a - #, b + total);
    }
    b = b + limit(total, #);",
    "{
        int row = 0;
        while (row < 4) {
            int column = 0;
            while (column < 4) {
                grid[row][column] = grid[column][row] + a * row - #;
                column = column + 1;
            }
            total = total ^ grid[row][b & 3];
            row = row + 1;
        }
    }",
];

const GLOBALS: &str = "int table[256], grid[4][4];\n";
const LOCALS: &str = "    int total = a + b;\n    float x = 1.5;\n";

/// Functions of about 35 lines, which call earlier ones. The program prints a checksum.
pub fn many_functions(language: Language, lines: usize) -> String {
    let mut writer = Writer::new(language);
    let mut count = 1;
    while writer.lines < lines {
        writer.function(count, |writer| (0..4).for_each(|_| writer.paragraph(count)));
        count += 1;
    }
    writer.add(match language {
        Language::Inger => "start main: void -> int\n{\n    int sum = 0;\n",
        Language::C => "int main(void)\n{\n    int sum = 0;\n",
    });
    for number in (0..count).step_by(4) {
        writer.add(&format!("    sum = sum * 31 + f{number}(sum, {number});\n"));
    }
    writer.text + "    printf(\"%d\\n\", sum);\n    return 0;\n}\n"
}

pub fn one_function(lines: usize) -> String {
    let mut writer = Writer::new(Language::Inger);
    writer.function(1, |writer| {
        while writer.lines < lines {
            writer.paragraph(1);
        }
    });
    writer.text
}

pub fn ifs(lines: usize) -> String {
    let line =
        |n| format!("if (a % 1000 == {}) {{ total = total + {n}; a = a ^ total; }}\n", n % 1000);
    function_of((0..lines).map(line))
}

/// The worst case of liveness: as many values as blocks, each live across half of them.
pub fn live_variables(lines: usize) -> String {
    let make = |n| format!("int v{n} = a + {n}; if (b > {n}) {{ v{n} = table[v{n} & 255]; }}\n");
    let add =
        |n| format!("if (v{n} > total) {{ table[total & 255] = v{n}; total = total + v{n}; }}\n");
    function_of((0..lines / 2).map(make).chain((0..lines / 2).map(add)))
}

fn function_of(lines: impl Iterator<Item = String>) -> String {
    let mut writer = Writer::new(Language::Inger);
    writer.function(1, |writer| writer.text.extend(lines));
    writer.text
}

struct Writer {
    language: Language,
    text: String,
    lines: usize,
    seed: u32,
}

impl Writer {
    fn new(language: Language) -> Self {
        let mut writer = Writer { language, text: String::new(), lines: 0, seed: 1 };
        writer.add(match language {
            Language::Inger => {
                "module large;\n#import \"stdio.ih\"\nchar text[64];\nlimit: int n, most -> int\n"
            }
            // A real header would only add to the time of C.
            Language::C => {
                "int printf(const char *, ...);\nunsigned char text[64];\nint limit(int n, int most)\n"
            }
        });
        writer.add("{ return n > most ? most : n; }\n");
        writer.add(GLOBALS);
        writer.function(0, |_| {});
        writer
    }

    fn function(&mut self, number: usize, body: impl FnOnce(&mut Self)) {
        self.add(&match self.language {
            Language::Inger => format!("\nf{number}: int a, b -> int\n{{\n{LOCALS}"),
            Language::C => format!("\nint f{number}(int a, int b)\n{{\n{LOCALS}"),
        });
        body(self);
        self.add("    return x > 2.0 ? total + a : total - b;\n}\n");
    }

    fn paragraph(&mut self, functions: usize) {
        let mut text = String::from("    ");
        for letter in PARAGRAPHS[self.below(PARAGRAPHS.len())].chars() {
            match letter {
                '#' => text += &(3 + self.below(200)).to_string(),
                '@' => text += &format!("f{}", self.below(functions)),
                '$' if self.language == Language::C => text += "break; ",
                '$' => {}
                _ => text.push(letter),
            }
        }
        for line in text.lines() {
            let is_case = self.language == Language::C && line.contains("break;");
            self.add(&(if is_case { line.replacen(" {", ": {", 1) } else { line.into() } + "\n"));
        }
    }

    fn add(&mut self, text: &str) {
        self.lines += text.matches('\n').count();
        self.text += text;
    }

    fn below(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (self.seed >> 8) as usize % bound
    }
}
