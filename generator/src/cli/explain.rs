//! `cocors explain`: one article of the catalogue of diagnostics, or its index.

use std::process::ExitCode;

use super::console::{Failure, print};
use crate::diagnostic::{Code, catalogue};

pub fn explain(name: Option<&str>) -> Result<ExitCode, Failure> {
    let code = Code::ALL.iter().copied().find(|code| Some(code.name()) == name);
    let text = code.map_or_else(catalogue::index, catalogue::explanation);
    print(|out| out.write_all(text.as_bytes()))?;
    Ok(ExitCode::SUCCESS)
}
