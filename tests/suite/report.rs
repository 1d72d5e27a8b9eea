//! `cocors report`, as a browser shows its page.

use serde_json::{Value, json};

use crate::support::{Sandbox, needs_program, root, run};

const CONFLICTS: &str = r#"COMPILER Block
TOKENS name = 'a' { 'a' }. tag = "<b>" { '&' | '"' }.
PRODUCTIONS
  Block = { Statement }.
  Statement
  = name '=' Value
  | name '(' ')'
  | "if" Value Statement [ "else" Statement ]. // </pre><img src=x>
  Value = tag | "</script>" | "<img src=x>" | "\" onclick=\"" | "&lt;" (. /* </pre><img src=x> */ .).
END Block."#;

/// What is asked of every page. Each is an expression that the browser evaluates.
const SOUND: [(&str, &str); 5] = [
    ("loose links", "all('a').map(href).filter(it => !document.getElementById(it.slice(1)))"),
    ("double ids", "all('[id]').map(it => it.id).filter((it, at, ids) => ids.indexOf(it) < at)"),
    ("foreign elements", "all('img, link, iframe, [src], [onclick], main script').map(text)"),
    (
        "cut labels",
        "all('rect + text').filter(it => wide(it) > wide(it.previousSibling)).map(text)",
    ),
    (
        "wide parts",
        "all('html').filter(it => it.scrollWidth > it.clientWidth).map(it => it.tagName)",
    ),
];

/// Loads `page.html`, checks that it is sound, and gives the values of `questions`, in order.
fn ask(sandbox: &Sandbox, questions: &[&str]) -> Vec<Value> {
    let questions = SOUND.iter().map(|it| it.1).chain(questions.iter().copied());
    let probe = format!(
        "<script>
        const all = selector => [...document.querySelectorAll(selector)];
        const text = it => it.textContent, wide = it => it.getBBox().width;
        const href = it => it.getAttribute('href') ?? it.getAttribute('xlink:href');
        const find = words => (search.value = words, search.dispatchEvent(new Event('input')),
            all('article[id]').filter(it => it.checkVisibility()).map(it => it.id));
        document.documentElement.textContent = encodeURIComponent(JSON.stringify([{}])).replaceAll('%', '=');
        </script>",
        questions.collect::<Vec<_>>().join(", ")
    );
    sandbox.write("probed.html", sandbox.read("page.html") + &probe);

    let mut chromium = sandbox.command("chromium");
    chromium.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]);
    chromium.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]);
    // It does not start as root with its sandbox.
    let is_root = run(sandbox.command("id").arg("-u"), "").success().trim() == "0";
    chromium.args(is_root.then_some("--no-sandbox"));
    chromium.arg(format!("--user-data-dir={}", sandbox.path("profile").display()));
    chromium.args(["--window-size=1280,900", "--dump-dom"]).arg(sandbox.path("probed.html"));
    let dom = run(&mut chromium, "").success();

    let (_, rest) = dom.split_once("<html lang=\"en\">").unwrap();
    let mut parts = rest.split_once("</html>").unwrap().0.split('=');
    let mut bytes = parts.next().unwrap().as_bytes().to_vec();
    for part in parts {
        bytes.push(u8::from_str_radix(&part[..2], 16).expect("the probe has run"));
        bytes.extend(part[2..].bytes());
    }
    let mut answers: Vec<Value> = serde_json::from_slice(&bytes).unwrap();
    for ((what, _), found) in SOUND.iter().zip(answers.drain(..SOUND.len())) {
        assert_eq!(found, json!([]), "{what}");
    }
    answers
}

#[test]
fn the_page_of_inger_has_every_production_and_can_be_searched() {
    let (sandbox, grammar) = (Sandbox::new(), root().join("grammars/inger.atg"));
    let grammar = grammar.to_str().unwrap();
    sandbox.cocors(&["report", grammar, "-o", "page.html"]).success();
    assert_eq!(
        sandbox.cocors(&["report", grammar, "-o", "-"]).success(),
        sandbox.read("page.html")
    );
    if !needs_program("chromium") {
        return;
    }
    let sets = sandbox.cocors(&["sets", grammar, "--format", "json"]).json();
    let names = sets["productions"].as_array().unwrap().iter().map(|it| it["name"].clone());
    let names = names.chain([json!("Place")]); // A template is drawn, but has no sets.
    let colour = "getComputedStyle(document.body).backgroundColor";
    let answers = ask(
        &sandbox,
        &[
            "all('#productions article:has(svg.railroad) h3 a').map(text)",
            "all('[data-kind=conflict]').length",
            "find('WHILE').length",
            "find('no such word')",
            colour,
            &format!("(theme.click(), {colour})"),
        ],
    );
    assert_eq!(answers[0], names.collect::<Value>());
    assert_eq!(answers[1], 0);
    assert!((1..5).contains(&answers[2].as_u64().unwrap()), "{}", answers[2]);
    assert_eq!(answers[3..], [json!([]), json!("rgb(246, 245, 241)"), json!("rgb(20, 23, 28)")]);
}

#[test]
fn lookahead_guards_ranks_and_labels_are_drawn() {
    let grammar = r#"COMPILER Value
        PRODUCTIONS LOOKAHEAD(ANY)
          Value = left:Value "+" Value #Sum
                | '(' "x" ')' SAME_LINE "=>" NOT( '{' ) Value #Lambda
                | '(' Value ')' #Group
                | '-' ABOVE("+") Value '!' #Odd
                | "x" #Name.
        END Value."#;
    let sandbox = Sandbox::new();
    sandbox.write("page.atg", grammar).cocors(&["report", "page.atg", "--deny-warnings"]).success();
    if !needs_program("chromium") {
        return;
    }
    let answers = ask(
        &sandbox,
        &[
            "all('[data-kind=predicted] > text').map(text)",
            "all('[data-kind=guard] text, [data-kind=field] > text').map(text)",
            "all('[data-kind=label] text').map(text)",
            "all('#p-Value text.comment').map(text).filter(it => /SAME|ABOVE/.test(it))",
            "all('td.predicted').map(it => text(it).trim())",
        ],
    );
    let expected = [
        json!(["looks ahead on \"(\""]),
        json!(["left", "NOT", "{"]),
        json!(["#Sum", "#Lambda", "#Group", "#Odd", "#Name"]),
        json!(["SAME_LINE", "ABOVE(\"+\")"]),
        json!(["2/3"]),
    ];
    assert_eq!(answers, expected);
}

#[test]
fn conflicts_are_marked_and_grammar_text_stays_text() {
    let sandbox = Sandbox::new();
    sandbox.write("page.atg", CONFLICTS).cocors(&["report", "page.atg"]).success();
    if !needs_program("chromium") {
        return;
    }
    let answers = ask(
        &sandbox,
        &[
            "all('#p-Statement [data-kind=conflict] > text').map(text)",
            "all('#p-Statement pre.diagnostic').length",
            "all('#p-Value svg text').map(text)",
            "all('#p-Statement dd').map(text)",
            "all('#p-Statement svg a:has(.nonterminal)').map(href)",
            "all('td.conflict').map(it => [text(all('thead tr > *')[it.cellIndex]).trim(), text(it).trim()])",
            "all('.dfa text.accepts').map(text).includes('\"<' + '/script>\"')",
            "find('<' + '/scr')",
        ],
    );
    let expected = [
        json!(["conflict on name", "conflict on name", "conflict on \"else\""]),
        json!(2),
        json!(["tag", "</script>", "<img src=x>", "\" onclick=\"", "&lt;"]),
        json!(["name \"if\"", "EOF name \"if\" \"else\"", "Block Statement"]),
        json!(["#p-Value", "#p-Value", "#p-Statement", "#p-Statement"]),
        json!([["name", "1/2"], ["\"else\"", "1/ε"]]),
        json!(true),
        json!(["p-Value"]),
    ];
    assert_eq!(answers, expected);
}

#[test]
fn a_grammar_with_errors_gets_a_page_of_what_was_read() {
    let cases = [
        ("S = Missing T. T = 'a'. T = 'b'.", "undefined", true),
        ("S = T 'a' | 'b'. T = S.", "left-recursion", true),
        ("S = T ( 'a'. T = 'b'.", "syntax", false),
    ];
    for (productions, code, has_sets) in cases {
        let grammar = format!("COMPILER S PRODUCTIONS {productions} END S.");
        let run = Sandbox::new().cocors_on(&["report", "-"], grammar);
        assert_eq!(run.status, Some(1));
        assert_eq!(run.stdout.matches("id=\"p-T\"").count(), 1, "{productions}");
        assert!(run.stdout.contains(&format!("error[{code}]")), "{productions}");
        assert_eq!(run.stdout.contains(">FOLLOW<"), has_sets, "{productions}");
    }
}

#[test]
fn the_page_of_a_large_grammar_is_linear_in_size() {
    // Each production can begin with the tokens of all the later ones.
    let size = |count: usize| {
        let chain = (0..count).map(|it| format!("P{it} = \"t{it}\" | P{}.\n", it + 1));
        let chain: String = chain.collect();
        let grammar = format!("COMPILER P0 PRODUCTIONS {chain} P{count} = '.'. END P0.");
        let page = Sandbox::new().cocors_on(&["report", "-"], grammar).success();
        assert!(page.contains("too large to draw") && page.contains("<table class=\"list\">"));
        page.len()
    };
    assert!(size(1200) < 2 * size(600));
}

#[test]
fn the_page_never_replaces_the_grammar() {
    let sandbox = Sandbox::new();
    let said = sandbox.write("g.html", CONFLICTS).cocors(&["report", "g.html"]).failure(2);
    assert!(said.contains("would overwrite the grammar"), "{said}");
    assert_eq!(sandbox.read("g.html"), CONFLICTS);
}
