//! How often a typo gives exactly one error. `cargo test recovery -- --nocapture` prints the rates.

use std::ops::Range;
use std::path::Path;

use fastrand::Rng;

use crate::support::{Sandbox, files, root, shared};

/// So many tokens lie between two distant typos.
const DISTANT: usize = 30;

struct Sample {
    text: String,
    /// Each token's bytes and line.
    tokens: Vec<(Range<usize>, usize)>,
}

/// One token deleted, inserted or replaced. Lines stay where they are.
#[derive(Clone)]
struct Typo {
    token: usize,
    range: Range<usize>,
    text: String,
}

impl Sample {
    fn new(tokens_by: &Path, text: String) -> Sample {
        let json = Sandbox::new()
            .cocors_on(&["tokens", tokens_by.to_str().unwrap(), "-", "--format=json"], &text)
            .json();
        let lines: Vec<&str> = text.split_inclusive('\n').collect();
        let token = |token: &serde_json::Value| {
            let [line, column] =
                ["line", "column"].map(|field| token[field].as_u64().unwrap() as usize);
            let before: usize = lines[..line - 1].iter().map(|line| line.len()).sum();
            let start = before + lines[line - 1].char_indices().nth(column - 1).unwrap().0;
            (start..start + token["text"].as_str().unwrap().len(), line)
        };
        let tokens = json["tokens"].as_array().unwrap().iter().map(token).collect();
        Sample { text, tokens }
    }

    /// What is typed is as likely to be a token drawn from the file as one drawn from all its marks and words.
    fn typo(&self, rng: &mut Rng, among: Range<usize>) -> Typo {
        let mut texts: Vec<&str> =
            self.tokens.iter().map(|(range, _)| &self.text[range.clone()]).collect();
        texts.retain(|text| !text.contains('\n'));
        if rng.bool() {
            texts.sort();
            texts.dedup();
        }
        let (token, typed) = (rng.usize(among), texts[rng.usize(..texts.len())]);
        let range = self.tokens[token].0.clone();
        let lines = "\n".repeat(self.text[range.clone()].matches('\n').count());
        match rng.u8(..3) {
            0 => Typo { token, range, text: format!(" {lines}") },
            1 => Typo { token, range: range.start..range.start, text: format!(" {typed} ") },
            _ => Typo { token, range, text: format!(" {typed} {lines}") },
        }
    }

    fn with(&self, typos: &[Typo]) -> String {
        let mut text = self.text.clone();
        typos.iter().rev().for_each(|typo| text.replace_range(typo.range.clone(), &typo.text));
        text
    }
}

/// The shares of single typos that give one error, and of triples that give three errors, each
/// between its typo and the next. `error_lines` takes many texts at once.
fn measure(
    samples: &[Sample],
    tries: usize,
    error_lines: impl Fn(&[String]) -> Vec<Vec<usize>>,
) -> (f64, f64) {
    let mut rng = Rng::with_seed(5);
    let (mut singles, mut triples) = (Vec::new(), Vec::new());
    for sample in samples {
        let typos: Vec<Typo> =
            (0..tries).map(|_| sample.typo(&mut rng, 0..sample.tokens.len())).collect();
        let texts: Vec<String> =
            typos.iter().map(|typo| sample.with(std::slice::from_ref(typo))).collect();
        let breaking: Vec<_> = typos
            .into_iter()
            .zip(error_lines(&texts))
            .filter(|(_, errors)| !errors.is_empty())
            .collect();
        singles.extend(breaking.iter().map(|(_, errors)| errors.len() == 1));

        let three = || {
            let mut typos = [(); 3].map(|()| breaking[rng.usize(..breaking.len())].0.clone());
            typos.sort_by_key(|typo| typo.token);
            typos
        };
        let are_distant = |typos: &[Typo; 3]| {
            typos.windows(2).all(|pair| pair[1].token - pair[0].token > DISTANT)
        };
        let trials: Vec<_> = std::iter::repeat_with(three)
            .take(50 * tries)
            .filter(are_distant)
            .take(tries / 2)
            .collect();
        let texts: Vec<String> = trials.iter().map(|typos| sample.with(typos)).collect();
        triples.extend(trials.iter().zip(error_lines(&texts)).map(|(typos, errors)| {
            // What is missing is reported where the token before it ends.
            let first_line = |index: usize| {
                typos.get(index).map(|typo| sample.tokens[typo.token.saturating_sub(1)].1)
            };
            let is_own = |index: usize| {
                first_line(index) <= Some(errors[index])
                    && first_line(index + 1).is_none_or(|next| errors[index] <= next)
            };
            errors.len() == 3 && (0..3).all(is_own)
        }));
    }
    let share = |verdicts: &[bool]| {
        100.0 * verdicts.iter().filter(|&&it| it).count() as f64 / verdicts.len() as f64
    };
    let (one, three) = (share(&singles), share(&triples));
    println!(
        "one typo: {one:.1}% of {}; three typos: {three:.1}% of {}",
        singles.len(),
        triples.len()
    );
    (one, three)
}

#[test]
fn typos_in_inger_give_one_error_each() {
    let Some(programs) = shared("inger/run") else { return };
    let grammar = root().join("tests/fixtures/recovery/inger.atg");
    let sandbox = Sandbox::new();
    sandbox.build_batch("inger", &[std::fs::read_to_string(&grammar).unwrap()]);
    let programs =
        files(&programs, "i").into_iter().map(|path| std::fs::read_to_string(path).unwrap());
    let mut samples: Vec<Sample> =
        programs.filter(|text| text.len() > 600).map(|text| Sample::new(&grammar, text)).collect();
    samples.retain(|sample| sample.tokens.len() >= 300);

    let (one, three) = measure(&samples, 120, |texts| {
        let results = sandbox.run_batch("inger", 0, texts);
        results
            .iter()
            .map(|(errors, _)| {
                errors.iter().map(|it| it.split(':').next().unwrap().parse().unwrap()).collect()
            })
            .collect()
    });
    assert!(one >= 93.0 && three >= 80.0);

    // The rates must not come from passing over errors that stand close together.
    let program = "module m; f: void -> void {\n a = 1\n b = 2\n g(a\n return a\n}";
    let (errors, _) = &sandbox.run_batch("inger", 0, &[program.to_owned()])[0];
    assert_eq!(errors.iter().map(|error| &error[..1]).collect::<String>(), "2345", "{errors:?}");
}

#[test]
fn typos_in_productions_give_one_error_each() {
    let sandbox = Sandbox::new();
    let sample = |path: &str| {
        let text = std::fs::read_to_string(root().join(path)).unwrap();
        let (_, productions) = text.split_once("\nPRODUCTIONS").unwrap();
        let productions =
            productions.split("\nEND").next().unwrap().split("\nTREE").next().unwrap();
        Sample::new(
            &root().join("tests/fixtures/recovery/cocol_tokens.atg"),
            productions.to_owned(),
        )
    };
    let samples = ["grammars/cocol.atg", "grammars/inger.atg", "tests/fixtures/recovery/inger.atg"]
        .map(sample);

    let error_lines = |text: &String| {
        // The include fails, which ends the run once all is read.
        let grammar = format!("COMPILER G INCLUDE 'none' PRODUCTIONS {text}\nEND G.");
        let json = sandbox.cocors_on(&["check", "-", "--format=json"], grammar).json();
        let errors =
            json["diagnostics"].as_array().unwrap().iter().filter(|it| it["code"] == "syntax");
        errors.map(|it| it["line"].as_u64().unwrap() as usize).collect()
    };
    let (one, three) = measure(&samples, 160, |texts| texts.iter().map(error_lines).collect());
    assert!(one >= 93.0 && three >= 80.0);
}
