//! Templates as written: productions that take pieces of grammar, and their uses.

use super::{Actual, Alternative, Production};
use crate::source::Text;

/// `Name!(A, B)<formals> = alternatives.`
#[derive(Clone, Debug)]
pub struct Template {
    pub parameters: Vec<Text>,
    pub production: Production,
}

/// `Name!(a, b | c)<actuals>`
#[derive(Clone, Debug)]
pub struct Use {
    pub name: Text,
    pub arguments: Vec<Vec<Alternative>>,
    pub actuals: Vec<Actual>,
}
