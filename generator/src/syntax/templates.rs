//! Templates, which are productions that take pieces of grammar; their uses; and what is left of
//! both once they are expanded.

use super::{Actual, Alternative, Formal, Production};
use crate::source::{ExpansionId, Text};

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

/// Variables that live as long as a sequence does. They concern the emitter alone.
#[derive(Clone, Debug)]
pub enum Scope {
    /// The list or option of this `push` or `some` is declared at the start of the sequence.
    Collector(Actual),
    /// The sequence is the body of a template.
    Instance(Box<Instance>),
    /// The sequence is an argument that gives one value, the tuple of these variables, to `receiver`.
    Argument { variables: Vec<Text>, receiver: Actual },
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub id: ExpansionId,
    pub formals: Vec<Formal>,
    pub locals: Option<Text>,
    /// One for each formal attribute. They are code of the caller.
    pub actuals: Vec<Actual>,
}
