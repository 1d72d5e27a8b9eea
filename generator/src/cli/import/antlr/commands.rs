//! What the commands after a lexer rule's `->` come to in Cocol.

use super::syntax::{Alternative, Command, DEFAULT_MODE};
use crate::cli::import::Findings;
use crate::cli::import::model::Mode;
use crate::cli::import::names::Names;
use crate::diagnostic::Code;
use crate::source::Text;

#[derive(Default)]
pub struct Effect<'a> {
    /// `SKIP` or `MORE`, if the parser does not see the token.
    pub hiding: Option<&'static str>,
    /// `type(X)`
    pub kind: Option<&'a str>,
    pub mode_changes: Vec<String>,
}

pub fn effect<'a>(
    alternative: &'a Alternative,
    modes: &[Mode],
    names: &Names,
    findings: &mut Findings,
) -> Effect<'a> {
    let mut effect = Effect::default();
    for command @ Command { name, argument } in &alternative.commands {
        effect.hiding = hiding(command).or(effect.hiding);
        match (name.text.as_str(), argument) {
            ("skip" | "more", None) | ("channel", Some(_)) => {}
            ("popMode", None) => effect.mode_changes.push("POP".to_owned()),
            ("type", Some(kind))
                if kind.text != "EOF" && kind.text.starts_with(char::is_uppercase) =>
            {
                effect.kind = Some(&kind.text);
            }
            ("pushMode" | "mode", Some(mode)) => {
                let target = mode_name(&mode.text, names);
                if !modes.iter().any(|it| it.name == target) {
                    let message = format!("there is no mode `{}`", mode.text);
                    findings.error(Code::Undefined, mode.span, message);
                }
                let option = if name.text == "mode" { "SET" } else { "PUSH" };
                effect.mode_changes.push(format!("{option}({target})"));
            }
            (_, argument) => {
                let argument =
                    argument.as_ref().map_or(String::new(), |it| format!("({})", it.text));
                let construct = format!("the command `{}{argument}`", name.text);
                let help = "there are `skip`, `more`, `type(TOKEN)`, `channel`, and those of modes";
                findings.no_counterpart(name.span, &construct, help);
            }
        }
    }
    effect
}

/// The option that keeps the token from the parser, if the command does.
pub fn hiding(command: &Command) -> Option<&'static str> {
    let is_default = |it: &Text| matches!(it.text.as_str(), "DEFAULT_TOKEN_CHANNEL" | "0");
    match command.name.text.as_str() {
        "skip" => Some("SKIP"),
        "channel" if !command.argument.as_ref().is_some_and(is_default) => Some("SKIP"),
        "more" => Some("MORE"),
        _ => None,
    }
}

pub fn mode_name(original: &str, names: &Names) -> String {
    if matches!(original, DEFAULT_MODE | "0") { "DEFAULT".to_owned() } else { names.get(original) }
}
