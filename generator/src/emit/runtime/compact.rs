//! Puts the runtime's code on fewer lines. It stands at the end of every generated file, where it is
//! compiled and not read.

const WIDTH: usize = 160;

/// Joins what rustfmt has broken up for its width, and blocks of one line. It takes rustfmt's layout.
pub fn compact(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    let mut is_in_string = false;
    for line in text.lines() {
        let code = line.trim_start();
        let opens_or_closes_string = has_odd_quotes(code);
        if is_in_string || opens_or_closes_string {
            is_in_string ^= opens_or_closes_string;
            lines.push(line.to_owned());
            continue;
        }
        match &mut lines[..] {
            _ if code.is_empty() => {}
            [.., head, body] if code.starts_with('}') && is_short_block(head, body, code) => {
                *head = format!("{head} {} {code}", body.trim_start());
                lines.pop();
            }
            [.., last] if goes_on(last, code) => {
                let is_tight = code.starts_with(['.', ')', ']']) || last.ends_with(['(', '[']);
                last.extend([if is_tight { "" } else { " " }, code]);
            }
            _ => lines.push(line.to_owned()),
        }
    }
    lines.join("\n")
}

fn is_short_block(head: &str, body: &str, end: &str) -> bool {
    head.ends_with('{')
        && !body.ends_with('{')
        && !head.contains("//")
        && !body.contains("//")
        && head.len() + body.trim_start().len() + end.len() < WIDTH
}

fn goes_on(last: &str, code: &str) -> bool {
    !last.ends_with([';', '{', '}'])
        && !last.contains("//")
        && !has_odd_quotes(last)
        && !code.starts_with(['/', '}'])
        && last.len() + code.len() < WIDTH
}

fn has_odd_quotes(code: &str) -> bool {
    let plain = code.replace("\\\\", "").replace("\\\"", "").replace("'\"'", "");
    !code.trim_start().starts_with("//") && plain.matches('"').count() % 2 == 1
}

#[cfg(test)]
mod tests {
    use super::compact;

    #[test]
    fn chains_and_short_blocks_are_joined_and_strings_and_comments_are_not() {
        let text = "if a {\n    b(\n        c,\n    )\n    .d();\n}\n\n// e\nf(\"g\n\n  h\");";
        assert_eq!(compact(text), "if a { b(c,).d(); }\n// e\nf(\"g\n\n  h\");");
    }
}
