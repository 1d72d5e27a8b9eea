//! Binds the parameters of a template to the arguments of a use. An argument is a closure: a piece
//! of grammar together with the environment that it was written in.
//!
//! Host code keeps its meaning in a copy. A variable of the template is renamed where an argument
//! names one like it, and a parameter in a type gives way to the type of its argument.

use std::rc::Rc;

use super::survey::{Survey, lone_item, lone_name, parameters_in};
use crate::read::lexeme::{Kind, Lexeme, lexemes};
use crate::read::variables;
use crate::resolve::collectors::bound_by;
use crate::sorted::{SortedMap, SortedSet};
use crate::source::{ExpansionId, Text};
use crate::syntax::{
    Actual, Alternative, Formal, Item, ItemKind, Production, Symbol, Template, Use, walk,
};

/// In characters: of an argument where a message names it, and of a type.
const LONGEST_SPELLING: usize = 40;
pub const LONGEST_TYPE: usize = 10_000;
const TOKEN_TYPE: &str = "&'src str";

/// What the names in a production, or in one instance of a template, stand for.
pub struct Environment<'a> {
    pub production: &'a Production,
    parameters: &'a [Text],
    pub arguments: Vec<Rc<Argument<'a>>>,
    /// The new names of the variables that would have hidden one of the caller's.
    renamed: SortedMap<&'a str, String>,
    pub id: ExpansionId,
}

pub struct Argument<'a> {
    pub alternatives: &'a [Alternative],
    pub caller: Rc<Environment<'a>>,
    /// Arguments with one key give the same instance.
    pub key: usize,
    /// Of its outputs.
    pub ty: String,
    pub spelling: String,
    /// The variables that its code names, as they are called in a copy.
    mentioned: SortedSet<String>,
}

/// Makes arguments, and knows the productions and templates that they can name.
pub struct Binder<'a> {
    productions: SortedMap<&'a str, &'a Production>,
    templates: &'a [Template],
    survey: &'a Survey<'a>,
    keys: SortedMap<String, usize>,
}

impl<'a> Binder<'a> {
    pub fn new(
        productions: &'a [Production],
        templates: &'a [Template],
        survey: &'a Survey,
    ) -> Self {
        let productions = productions.iter().rev().map(|it| (it.name.text.as_str(), it)).collect();
        Binder { productions, templates, survey, keys: SortedMap::default() }
    }

    pub fn template(&self, used: &Use) -> &'a Template {
        &self.templates[self.survey.numbers[used.name.text.as_str()]]
    }

    pub fn is_recursive(&self, used: &Use) -> bool {
        self.survey.is_recursive[self.survey.numbers[used.name.text.as_str()]]
    }

    /// The production or template that `item` calls. The item is no parameter.
    pub fn callee(&self, item: &Item) -> Option<&'a Production> {
        match &item.kind {
            ItemKind::Use(used) => Some(&self.template(used).production),
            _ => self.productions.get(item.name()?.text.as_str()).copied(),
        }
    }

    pub fn arguments(
        &mut self,
        used: &'a Use,
        caller: &Rc<Environment<'a>>,
    ) -> Vec<Rc<Argument<'a>>> {
        used.arguments.iter().map(|argument| self.argument(argument, caller)).collect()
    }

    fn argument(
        &mut self,
        alternatives: &'a [Alternative],
        caller: &Rc<Environment<'a>>,
    ) -> Rc<Argument<'a>> {
        if let Some(passed_on) = lone_name(alternatives).and_then(|name| caller.argument(name)) {
            return Rc::clone(passed_on);
        }
        let code = walk::items(alternatives).into_iter().flat_map(Item::code);
        let names = code.flat_map(|code| variables::mentioned(&code.text));
        let mut mentioned: SortedSet<String> =
            names.map(|it| caller.variable(it).to_owned()).collect();
        let mut inner_keys = Vec::new();
        for inner in caller.arguments_in(alternatives) {
            mentioned.extend(inner.mentioned.iter().cloned());
            inner_keys.push(inner.key);
        }
        let key = match lone_name(alternatives) {
            Some(name) => name.text.clone(),
            None => format!("{} {inner_keys:?} {mentioned:?}", alternatives[0].id.0),
        };
        let next_key = self.keys.len();
        let key = *self.keys.entry(key).or_insert(next_key);

        let (mut ty, mut spelling) = match lone_item(alternatives) {
            Some(item) => self.describe(item, caller),
            None => ("()".to_owned(), "…".to_owned()),
        };
        if lone_item(alternatives).is_some_and(|item| item.actuals().iter().any(Actual::is_output))
        {
            ty = "()".to_owned();
        }
        if spelling.len() > LONGEST_SPELLING {
            spelling = "…".to_owned();
        }
        Rc::new(Argument { alternatives, caller: Rc::clone(caller), key, ty, spelling, mentioned })
    }

    /// The type of an item's outputs, and its spelling.
    fn describe(&mut self, item: &'a Item, caller: &Rc<Environment<'a>>) -> (String, String) {
        match &item.kind {
            ItemKind::Symbol { symbol: Symbol::Literal(literal), .. } => {
                (TOKEN_TYPE.to_owned(), format!("{:?}", literal.text))
            }
            ItemKind::Symbol { symbol: Symbol::Name(name), .. } => match caller.argument(name) {
                Some(inner) => (inner.ty.clone(), inner.spelling.clone()),
                None => {
                    let outputs = self.callee(item).map(|it| Environment::of(it).output_type());
                    (outputs.unwrap_or(TOKEN_TYPE.to_owned()), name.text.clone())
                }
            },
            ItemKind::Use(used) => {
                let instance =
                    Environment::instance(self.template(used), self.arguments(used, caller), &[]);
                (instance.output_type(), instance.spelling())
            }
            _ => ("()".to_owned(), "…".to_owned()),
        }
    }
}

impl<'a> Environment<'a> {
    pub fn of(production: &'a Production) -> Self {
        let (arguments, renamed, id) = Default::default();
        Environment { production, parameters: &[], arguments, renamed, id }
    }

    /// Its variables hide none that an argument names, and none of `kept`.
    pub fn instance(
        template: &'a Template,
        arguments: Vec<Rc<Argument<'a>>>,
        kept: &[String],
    ) -> Self {
        let Template { parameters, production } = template;
        let is_taken = |name: &str| {
            kept.iter().any(|it| it == name)
                || arguments.iter().any(|it| it.mentioned.contains(name))
        };
        let formals = production.formals.iter().map(Formal::variable);
        let mut renamed = SortedMap::default();
        for name in formals.chain(locals(production)).filter(|name| is_taken(name)) {
            let bare = name.trim_start_matches('_');
            let underscores = &name[..name.len() - bare.len()];
            let mut candidates = (1..).map(|number| format!("{underscores}co_{bare}_{number}"));
            renamed.extend(candidates.find(|it| !is_taken(it)).map(|free| (name, free)));
        }
        Environment { production, parameters, arguments, renamed, id: ExpansionId::default() }
    }

    /// `List!(Expr, ",")`
    pub fn spelling(&self) -> String {
        let arguments: Vec<&str> = self.arguments.iter().map(|it| it.spelling.as_str()).collect();
        format!("{}!({})", self.production.name.text, arguments.join(", "))
    }

    /// What `name` stands for, if it is a parameter.
    pub fn argument(&self, name: &Text) -> Option<&Rc<Argument<'a>>> {
        Some(&self.arguments[self.parameters.iter().position(|it| it.text == name.text)?])
    }

    fn arguments_in(&self, alternatives: &[Alternative]) -> Vec<&Argument<'a>> {
        let places = parameters_in(alternatives, self.parameters);
        places.into_iter().map(|place| &*self.arguments[place]).collect()
    }

    fn variable<'n>(&'n self, name: &'n str) -> &'n str {
        self.renamed.get(name).map_or(name, String::as_str)
    }

    /// Host code as it reads in a copy. A parameter in lower case could be a variable here.
    pub fn code(&self, code: &str) -> String {
        let code = variables::renamed(code, |name| self.renamed.get(name).map(String::as_str));
        self.with_types(&code, |name| name.starts_with(char::is_uppercase))
    }

    pub fn formal(&self, formal: &Formal) -> Formal {
        let mut copy = formal.clone();
        copy.name.text = self.code(&formal.name.text);
        copy.ty.text = self.with_types(&formal.ty.text, |_| true);
        copy
    }

    /// Cut short beyond the limit, since each level of nesting may double it.
    fn output_type(&self) -> String {
        let outputs = self.production.formals.iter().filter(|formal| formal.is_output);
        let types: Vec<String> = outputs.map(|formal| self.formal(formal).ty.text).collect();
        let ty =
            if let [only] = &types[..] { only.clone() } else { format!("({})", types.join(", ")) };
        ty.chars().take(LONGEST_TYPE + 1).collect()
    }

    fn with_types(&self, code: &str, may_be_type: impl Fn(&str) -> bool) -> String {
        let words: Vec<Lexeme> = lexemes(code).filter(Lexeme::is_code).collect();
        let (mut replaced, mut done) = (String::new(), 0);
        for word in words.iter().filter(|it| it.kind == Kind::Word && may_be_type(it.text)) {
            let Some(place) = self.parameters.iter().position(|it| it.text == word.text) else {
                continue;
            };
            let (before, after) = (code[..word.start].trim_end(), code[word.end()..].trim_start());
            // As in `TokenKind::Item`, `Iterator<Item = u8>` and `Item(1)`.
            let is_member = before.ends_with("::") || before.ends_with(['.', '\'']);
            let is_associated = before.ends_with(['<', ',']) && after.starts_with('=');
            if is_member || is_associated || after.starts_with('(') {
                continue;
            }
            let ty = &self.arguments[place].ty;
            replaced += &code[done..word.start];
            replaced += &if after.starts_with("::") { format!("<{ty}>") } else { ty.clone() };
            done = word.end();
        }
        replaced + &code[done..]
    }
}

impl Argument<'_> {
    /// Adds the inputs of its callers that it names, which a production can be handed. Any other
    /// variable of theirs has no known type, and is the error.
    pub fn captures(&self, inputs: &mut Vec<Formal>) -> Result<(), Text> {
        let (items, home) = (walk::items(self.alternatives), self.caller.production);
        let own: Vec<&str> = items.iter().flat_map(|item| bound_by(item)).collect();
        let locals = locals(home);
        for code in items.into_iter().flat_map(Item::code) {
            for name in variables::mentioned(&code.text).filter(|name| !own.contains(name)) {
                let formal = home.formals.iter().find(|formal| formal.variable() == name);
                let is_changeable = formal.is_some_and(|it| it.is_output || it.name.text != name);
                if is_changeable || locals.contains(&name) {
                    return Err(Text { text: name.to_owned(), span: code.span });
                }
                let input = formal.map(|formal| self.caller.formal(formal));
                inputs.extend(
                    input.filter(|new| inputs.iter().all(|it| it.name.text != new.name.text)),
                );
            }
        }
        self.caller.arguments_in(self.alternatives).iter().try_for_each(|it| it.captures(inputs))
    }
}

/// The variables that its actions and attributes declare.
fn locals(production: &Production) -> Vec<&str> {
    let first = production.locals.iter().flat_map(|code| variables::declared(&code.text));
    first.chain(walk::items(&production.alternatives).into_iter().flat_map(bound_by)).collect()
}
