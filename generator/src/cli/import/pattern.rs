//! The right-hand sides of imported tokens. The constructors simplify as they go, since Cocol has no
//! way to write a part that is empty or that matches nothing.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

#[derive(Clone, PartialEq, Eq)]
pub enum Pattern {
    Text(String),
    Set(Set),
    /// A set, a part or a token.
    Name(String),
    EndOfInput,
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Option {
        body: Box<Pattern>,
        is_lazy: bool,
    },
    Loop {
        body: Box<Pattern>,
        is_lazy: bool,
    },
}

impl Pattern {
    pub const EMPTY: Pattern = Pattern::Sequence(Vec::new());
    /// It matches no text at all.
    pub const NEVER: Pattern = Pattern::Choice(Vec::new());

    pub fn text(text: &str) -> Pattern {
        if text.is_empty() { Pattern::EMPTY } else { Pattern::Text(text.to_owned()) }
    }

    pub fn set(set: Set) -> Pattern {
        match set.class().ranges() {
            [] => Pattern::NEVER,
            [only] if only.start() == only.end() => Pattern::Text(only.start().into()),
            _ => Pattern::Set(set),
        }
    }

    pub fn sequence(parts: impl IntoIterator<Item = Pattern>) -> Pattern {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Pattern::Sequence(inner) => flat.extend(inner),
                _ if part == Pattern::NEVER => return part,
                _ => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Pattern::Sequence(flat) }
    }

    pub fn choice(ways: impl IntoIterator<Item = Pattern>) -> Pattern {
        let (mut flat, mut may_be_empty) = (Vec::new(), false);
        for way in ways {
            match way {
                Pattern::Choice(inner) => flat.extend(inner),
                _ if way == Pattern::EMPTY => may_be_empty = true,
                _ => flat.push(way),
            }
        }
        let choice = if flat.len() == 1 { flat.remove(0) } else { Pattern::Choice(flat) };
        if may_be_empty { choice.optional(false) } else { choice }
    }

    pub fn optional(self, is_lazy: bool) -> Pattern {
        match self.is_degenerate() {
            true => Pattern::EMPTY,
            false => Pattern::Option { body: Box::new(self), is_lazy },
        }
    }

    pub fn repeated(self, is_lazy: bool) -> Pattern {
        match self.is_degenerate() {
            true => Pattern::EMPTY,
            false => Pattern::Loop { body: Box::new(self), is_lazy },
        }
    }

    pub fn is_degenerate(&self) -> bool {
        *self == Pattern::EMPTY || *self == Pattern::NEVER
    }

    pub fn children(&self) -> &[Pattern] {
        match self {
            Pattern::Sequence(parts) | Pattern::Choice(parts) => parts,
            Pattern::Option { body, .. } | Pattern::Loop { body, .. } => std::slice::from_ref(body),
            _ => &[],
        }
    }

    /// How many texts, sets and names it has.
    pub fn size(&self) -> usize {
        match self {
            Pattern::Set(set) => set.plus.len() + set.minus.len(),
            _ => self.children().iter().map(Pattern::size).sum::<usize>().max(1),
        }
    }

    /// The same as a set, if it always matches one character and uses no name.
    pub fn as_set(&self) -> Option<Set> {
        match self {
            Pattern::Set(set) => Some(set.clone()),
            Pattern::Text(text) => Some(Set::of([text.parse().ok()?])),
            Pattern::Choice(ways) if !ways.is_empty() => {
                let sets: Option<Vec<Set>> = ways.iter().map(Pattern::as_set).collect();
                sets?.into_iter().reduce(Set::union)
            }
            _ => None,
        }
    }
}

/// The characters of `plus` that are not in `minus`, in the order that the author gave them.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Set {
    pub plus: Vec<Member>,
    pub minus: Vec<Member>,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Member {
    Any,
    Range(char, char),
    /// `\p{name}`
    Property(String, ClassUnicode),
}

impl Set {
    pub fn new(plus: Vec<Member>) -> Set {
        Set { plus, minus: Vec::new() }
    }

    pub fn of(characters: impl IntoIterator<Item = char>) -> Set {
        Set::new(characters.into_iter().map(|it| Member::Range(it, it)).collect())
    }

    pub fn from_class(class: &ClassUnicode) -> Set {
        Set::new(class.iter().map(|range| Member::Range(range.start(), range.end())).collect())
    }

    pub fn class(&self) -> ClassUnicode {
        let mut class = union(&self.plus);
        class.difference(&union(&self.minus));
        class
    }

    pub fn contains(&self, character: char) -> bool {
        self.class().iter().any(|range| (range.start()..=range.end()).contains(&character))
    }

    pub fn union(self, other: Set) -> Set {
        Set::new([self.members(), other.members()].concat())
    }

    pub fn complement(self) -> Set {
        match self.plus == [Member::Any] {
            true => Set::new(self.minus),
            false => Set { plus: vec![Member::Any], minus: self.members() },
        }
    }

    /// With the other case of each letter.
    pub fn in_both_cases(self) -> Set {
        let widen = |members: Vec<Member>| {
            let (known, mut others) = (union(&members), union(&members));
            others.case_fold_simple();
            others.difference(&known);
            [members, Set::from_class(&others).plus].concat()
        };
        Set { plus: widen(self.plus), minus: widen(self.minus) }
    }

    /// A list of what it holds. A difference has to be worked out for that.
    fn members(self) -> Vec<Member> {
        if self.minus.is_empty() { self.plus } else { Set::from_class(&self.class()).plus }
    }
}

impl Member {
    /// `None` if cocors does not know it.
    pub fn property(name: &str) -> Option<Member> {
        let is_spelled = name.chars().all(|it| it.is_ascii_alphanumeric() || "_=- ".contains(it));
        let parsed = regex_syntax::parse(&format!("\\p{{{name}}}")).ok().filter(|_| is_spelled)?;
        let class = match parsed.into_kind() {
            HirKind::Class(Class::Unicode(class)) => class,
            HirKind::Literal(only) => Set::of(String::from_utf8_lossy(&only.0).chars()).class(),
            _ => return None,
        };
        Some(Member::Property(name.to_owned(), class))
    }
}

fn union(members: &[Member]) -> ClassUnicode {
    ClassUnicode::new(members.iter().flat_map(|member| match member {
        Member::Any => vec![ClassUnicodeRange::new('\0', char::MAX)],
        &Member::Range(first, last) => vec![ClassUnicodeRange::new(first, last)],
        Member::Property(_, class) => class.ranges().to_vec(),
    }))
}
