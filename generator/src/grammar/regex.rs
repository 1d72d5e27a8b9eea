//! What a token's right-hand side matches, with names resolved: a regular expression over sets of
//! characters, and the few constructs beyond one.

use std::collections::BTreeSet;
use std::sync::Arc;

use regex_syntax::hir::ClassUnicode;

use super::Repetition;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Regex {
    /// One character. A Unicode set is large and used often, so it is shared.
    Set(Arc<ClassUnicode>),
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    /// An option or a loop.
    Repeat {
        repetition: Repetition,
        is_lazy: bool,
        inner: Box<Regex>,
    },
    /// The recursive pattern with this index in the lexicon.
    Call(usize),
    Capture(Box<Regex>),
    /// The captured text.
    Again,
    /// Nothing, where this does not follow.
    Unless(Box<Regex>),
}

impl Regex {
    pub fn set(set: ClassUnicode) -> Regex {
        Regex::Set(Arc::new(set))
    }

    pub fn sequence(parts: Vec<Regex>) -> Regex {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Regex::Sequence(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Regex::Sequence(flat) }
    }

    /// A choice among single characters is a set.
    pub fn choice(mut parts: Vec<Regex>) -> Regex {
        if parts.len() == 1 {
            return parts.remove(0);
        } else if !parts.iter().all(|part| matches!(part, Regex::Set(_))) {
            return Regex::Choice(parts);
        }
        let mut ranges = Vec::new();
        for part in &parts {
            part.for_each_set(&mut |set| ranges.extend(set.iter()));
        }
        Regex::set(ClassUnicode::new(ranges))
    }

    pub fn unless(context: Regex) -> Regex {
        Regex::Unless(Box::new(context))
    }

    pub fn parts(&self) -> &[Regex] {
        match self {
            Regex::Set(_) | Regex::Call(_) | Regex::Again => &[],
            Regex::Sequence(parts) | Regex::Choice(parts) => parts,
            Regex::Repeat { inner, .. } | Regex::Capture(inner) | Regex::Unless(inner) => {
                std::slice::from_ref(inner)
            }
        }
    }

    /// Whether it, or any part of it, is one that `is_wanted` picks. Calls are not followed.
    pub fn has(&self, is_wanted: &impl Fn(&Regex) -> bool) -> bool {
        is_wanted(self) || self.parts().iter().any(|part| part.has(is_wanted))
    }

    pub fn for_each_set<'a>(&'a self, visit: &mut impl FnMut(&'a Arc<ClassUnicode>)) {
        match self {
            Regex::Set(set) => visit(set),
            _ => self.parts().iter().for_each(|part| part.for_each_set(visit)),
        }
    }

    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(Regex::size).sum::<usize>()
    }

    pub fn is_lazy(&self) -> bool {
        self.has(&|part| matches!(part, Regex::Repeat { is_lazy: true, .. }))
    }

    /// Whether a DFA can match it, with at most a test of what follows a whole match.
    pub fn is_regular(&self) -> bool {
        !self.has(&|part| matches!(part, Regex::Call(_) | Regex::Capture(_)))
            && self.tests_only_at_end(self.is_lazy())
    }

    /// A lazy match stops at the first end whose test holds, so only a test for the end of the input
    /// leaves a DFA nothing to decide.
    fn tests_only_at_end(&self, is_lazy: bool) -> bool {
        let has_no_test = |part: &Regex| !part.has(&|it| matches!(it, Regex::Unless(_)));
        match self {
            Regex::Unless(context) => {
                let is_any = |set: &ClassUnicode| matches!(set.ranges(), [all] if (all.start(), all.end()) == ('\0', char::MAX));
                has_no_test(context)
                    && (!is_lazy || matches!(&**context, Regex::Set(set) if is_any(set)))
            }
            Regex::Sequence(parts) => parts.split_last().is_none_or(|(last, others)| {
                others.iter().all(has_no_test) && last.tests_only_at_end(is_lazy)
            }),
            Regex::Choice(_) | Regex::Repeat { repetition: Repetition::Optional, .. } => {
                self.parts().iter().all(|part| part.tests_only_at_end(is_lazy))
            }
            _ => has_no_test(self),
        }
    }

    /// Whether some way through it reads all of `text`, without a call or a capture.
    pub fn matches(&self, text: &str) -> bool {
        self.ends(text, BTreeSet::from([0])).contains(&text.len())
    }

    /// Where in `text` it can end, if it starts at one of `starts`.
    fn ends(&self, text: &str, starts: BTreeSet<usize>) -> BTreeSet<usize> {
        match self {
            _ if starts.is_empty() => starts,
            Regex::Set(set) => {
                let end = |at: usize| {
                    let character = text[at..].chars().next().filter(|&it| contains(set, it))?;
                    Some(at + character.len_utf8())
                };
                starts.into_iter().filter_map(end).collect()
            }
            Regex::Sequence(parts) => parts.iter().fold(starts, |at, part| part.ends(text, at)),
            Regex::Choice(parts) => {
                parts.iter().flat_map(|part| part.ends(text, starts.clone())).collect()
            }
            Regex::Repeat { repetition, inner, .. } => {
                let (mut all, mut fresh) = (starts.clone(), starts);
                while !fresh.is_empty() {
                    fresh = inner.ends(text, fresh);
                    fresh.retain(|&end| all.insert(end) && *repetition == Repetition::Repeated);
                }
                all
            }
            Regex::Unless(context) => {
                let holds = |&at: &usize| context.ends(text, BTreeSet::from([at])).is_empty();
                starts.into_iter().filter(holds).collect()
            }
            Regex::Call(_) | Regex::Capture(_) | Regex::Again => BTreeSet::new(),
        }
    }

    /// Whether its first character can be one of `set`. Calls are not followed.
    pub fn can_begin_in(&self, set: &ClassUnicode) -> bool {
        match self {
            Regex::Set(own) => {
                let mut common = set.clone();
                common.intersect(own);
                !common.ranges().is_empty()
            }
            Regex::Sequence(parts) => {
                let sure = parts.iter().position(|part| !part.matches(""));
                parts
                    .iter()
                    .take(sure.map_or(parts.len(), |at| at + 1))
                    .any(|it| it.can_begin_in(set))
            }
            Regex::Unless(_) => false,
            _ => self.parts().iter().any(|part| part.can_begin_in(set)),
        }
    }

    /// The bytes in a match, if they are always as many.
    pub fn byte_length(&self) -> Option<usize> {
        match self {
            Regex::Set(set) => set.minimum_len().filter(|&least| set.maximum_len() == Some(least)),
            Regex::Sequence(parts) => parts.iter().map(Regex::byte_length).sum(),
            Regex::Choice(parts) => {
                let length = parts.first()?.byte_length()?;
                parts.iter().all(|part| part.byte_length() == Some(length)).then_some(length)
            }
            _ => None,
        }
    }
}

pub fn contains(set: &ClassUnicode, character: char) -> bool {
    let ranges = set.ranges();
    let range = ranges.get(ranges.partition_point(|range| range.end() < character));
    range.is_some_and(|range| range.start() <= character)
}
