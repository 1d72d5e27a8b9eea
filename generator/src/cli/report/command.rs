//! `cocors report`: writes the page, also for a grammar with errors.

use std::path::Path;
use std::process::ExitCode;

use crate::check;
use crate::cli::arguments::Format;
use crate::cli::console::{self, Console, Failure, Input};
use crate::cli::generate::{destination, save};
use crate::cli::report;

pub fn report(
    grammar: &Path,
    output: Option<&Path>,
    console: &Console,
) -> Result<ExitCode, Failure> {
    let input = Input::read(grammar)?;
    let checked = check::check(&input.path, &input.text);
    let file = destination(grammar, output, &checked.syntax.name.text, "html");
    if file.is_none() && console.format == Format::Json {
        let message = "the page and the JSON cannot both be printed; name a file with `-o`";
        return Err(Failure(message.to_owned()));
    }
    let (status, page) = (console.report(&checked)?, report::page(&checked));
    match file {
        Some(file) => save(&checked.sources, output, &file, &page)?,
        None => console::print(|out| out.write_all(page.as_bytes()))?,
    }
    Ok(status)
}
