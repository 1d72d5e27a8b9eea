//! Writes `Lexer` for a grammar with soft tokens, modes, indentation or patterns for the matcher. It joins
//! the parts of the runtime that the grammar uses, as `scanner/interpret.rs` joins them all.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::entry::function_name;
use super::tables::lines;
use super::{Emitter, number};
use crate::grammar::{Change, TerminalId};
use crate::runtime::lexemes::{Role, Soft};
use crate::scanner::Action;

/// What the code says differently with modes, and with indentation.
struct Parts {
    /// The type of a context, and a pattern or expression of one with `stack` and `lines`.
    context_type: TokenStream,
    context: TokenStream,
    /// Whether `stack` is as at the start.
    is_initial: TokenStream,
    has_modes: bool,
    has_layout: bool,
}

impl Emitter<'_> {
    pub(super) fn contextual_lexer(&self) -> TokenStream {
        let (has_modes, has_layout) = (self.automaton.has_modes(), self.automaton.layout.is_some());
        let (context_type, context) = match (has_modes, has_layout) {
            (true, true) => (quote!((modes::Stack, indents::Lines)), quote!((stack, lines))),
            (true, false) => (quote!(modes::Stack), quote!(stack)),
            (false, true) => (quote!(indents::Lines), quote!(lines)),
            (false, false) => (quote!(()), quote!(())),
        };
        let is_initial = if has_modes { quote!(stack.is_initial()) } else { quote!(true) };
        let parts = Parts { context_type, context, is_initial, has_modes, has_layout };
        let (lexer, scan) = (self.lexer(&parts), self.scan(&parts));
        let (lexemes, changes) = (self.lexemes(), has_modes.then(|| self.changes()));
        quote! {
            #[allow(unused_imports)]
            use super::{scan, spelling, token};

            #lexer
            #scan
            #lexemes
            #changes
        }
    }

    fn lexer(&self, parts: &Parts) -> TokenStream {
        let Parts { context_type, context, is_initial, .. } = parts;
        let automaton = self.automaton;
        let (slots, machines) = (self.slots(), number(automaton.machines.len()));
        let (mut fields, mut values) = (Vec::new(), Vec::new());
        let mut slowly = quote!(lexemes::token(self, 0, offset, newline, wants));
        let (mut modes, mut roles) = (number(1), None);
        if parts.has_modes {
            fields.push(quote!(modes: modes::Modes));
            values.push(quote!(modes: modes::Modes::new()));
            slowly = quote!(self.modes.token(self, stack, offset, newline, wants));
            modes = number(automaton.modes.len());
        }
        let mut scan = quote!(scan(None));
        if let Some(layout) = &automaton.layout {
            let (kinds, newline) =
                (layout.tokens.map(|id| self.kind(id)), number(layout.tokens[0].0));
            let list = lines(layout.roles.iter().map(|role| format!("{role:?}")), 12);
            roles = Some(quote! {
                const ROLES: &[indents::Role] = {
                    use self::indents::Role::*;
                    &[#list]
                };
            });
            fields.push(quote!(indents: indents::Indents<'src, TokenKind>));
            values.push(quote!(indents: indents::Indents::new(source, ROLES, [#(#kinds),*])));
            scan = quote! {
                let scan = |ends_line: bool| Some(scan(ends_line.then_some(#newline)));
                self.indents.token(lines, #is_initial, scan).expect("the tables find every token")
            };
        }
        let in_mode = self.in_mode(parts);
        quote! {
            /// The grammar's scanner for one source.
            #[derive(Clone)]
            pub struct Lexer<'src> {
                source: &'src str,
                dead_ends: [RefCell<dfa::DeadEnds<[u16; #slots]>>; #machines],
                #(#fields,)*
            }

            #roles

            #[allow(unused_variables)]
            impl<'src> Lexer<'src> {
                pub fn new(source: &'src str) -> Self {
                    let dead_ends = [(); #machines].map(|()| RefCell::new(dfa::DeadEnds::new([0; #slots])));
                    Lexer { source, dead_ends, #(#values,)* }
                }

                /// What `scan` gives, with the tuned path in line.
                #[inline(always)]
                pub fn next(&self, offset: usize, context: #context_type, wants: &mut impl FnMut(u16, usize) -> bool) -> Token<TokenKind> {
                    let source = if offset == 0 || self.needs_table(offset) { "" } else { self.source };
                    let tuned = self.scan_by_code(source, offset, context, wants);
                    scan::tuned_or(tuned, || self.scan_slowly(offset, context, wants))
                }

                #in_mode

                #[cold]
                #[inline(never)]
                fn scan_slowly(&self, offset: usize, #context: #context_type, wants: &mut Wants<'_>) -> Token<TokenKind> {
                    let mut scan = |newline| {
                        let token = #slowly;
                        Token::new(TokenKind::from_index(token.kind), token.span)
                    };
                    #scan
                }

                /// The token at `start`, or else the end of the white space or comment there.
                #[allow(dead_code)]
                pub fn step(&self, start: usize) -> Result<Token<TokenKind>, usize> {
                    let token = lexemes::step(self, #modes, start)?;
                    Ok(Token::new(TokenKind::from_index(token.kind), token.span))
                }
            }
        }
    }

    /// The tuned path, but for indentation.
    fn in_mode(&self, parts: &Parts) -> TokenStream {
        let Parts { context_type, context, .. } = parts;
        let call = |vocabulary| {
            let name = function_name(vocabulary);
            quote!(#name(source, offset, ends_line, wants))
        };
        let (mut body, mut other_modes) = (call(0), None);
        if self.automaton.vocabularies.len() > 1 && parts.has_modes {
            let arms = (1..self.automaton.vocabularies.len()).map(|vocabulary| {
                let (modes, call) = (self.modes_of(vocabulary), call(vocabulary));
                quote!(#(#modes)|* => #call,)
            });
            other_modes = Some(quote! {
                /// Gives the kind and the start, which unlike a token fit in registers, and moves `at` to the end.
                #[inline(never)]
                fn scan_in_other_mode(source: &str, at: &mut usize, mode: u16, wants: &mut impl FnMut(u16, usize) -> bool) -> Option<(TokenKind, usize)> {
                    let (offset, ends_line) = (*at, false);
                    let token = match mode { #(#arms)* _ => None, };
                    *at = token?.span.end;
                    Some((token?.kind, token?.span.start))
                }
            });
            let first = self.modes_of(0);
            body = quote! {
                if matches!(stack.mode, #(#first)|*) {
                    #body
                } else {
                    let mut end = offset;
                    let (kind, start) = Self::scan_in_other_mode(source, &mut end, stack.mode, wants)?;
                    found(kind, start, end)
                }
            };
        }
        if parts.has_modes {
            body = quote! {
                let token = #body;
                let Token { kind, span, .. } = token?;
                if changes_mode(kind) && !self.modes.allows(self, stack, kind as u16, span) {
                    return None;
                }
                found(kind, span.start, span.end)
            };
        }
        quote! {
            #[inline(always)]
            fn scan_in_mode(&self, source: &str, offset: usize, #context: #context_type, ends_line: bool, wants: &mut impl FnMut(u16, usize) -> bool) -> Option<Token<TokenKind>> {
                #body
            }

            #other_modes
        }
    }

    fn scan(&self, parts: &Parts) -> TokenStream {
        let Parts { context_type, context, is_initial, has_modes, has_layout } = parts;
        let mut by_code = quote!(self.scan_in_mode(source, offset, #context, false, wants));
        let (mut after, mut dropped) = (Vec::new(), Vec::new());
        let (mut faults, mut limits) = (Vec::new(), Vec::new());
        if *has_layout {
            by_code = quote! {
                self.indents.token(lines, #is_initial, #[inline(always)] |ends_line| self.scan_in_mode(source, offset, #context, ends_line, wants))
            };
            after.push(quote!(let was_initial = #is_initial;));
        }
        if *has_modes {
            let may_join = self.automaton.modes.iter().any(|mode| mode.joins);
            let may_join = may_join.then(|| quote!(|| modes::Changes::joins(self, stack.mode)));
            after.push(quote! {
                let stack = if changes_mode(token.kind) #may_join { self.modes.after(self, stack, lexemes::numbered(token)) } else { stack };
            });
            dropped.push(quote!(let stack = self.modes.after_dropped(self, stack, lexemes::numbered(token));));
            faults.push(quote!(self.modes.fault(self, stack, lexemes::numbered(token))));
            limits.push(quote!(self.modes.limit = depth;));
        }
        if *has_layout {
            after.push(
                quote!(let lines = self.indents.after(lines, was_initial && #is_initial, ROLES[token.kind as usize], token);),
            );
            dropped.push(quote!(let lines = self.indents.after_dropped(lines, token);));
            faults.push(quote!(self.indents.fault(lines, token)));
            limits.push(quote!(self.indents.limit = depth;));
        }
        let recovery = faults.split_first().map(|(fault, others)| {
            quote! {
                fn after_dropped(&self, #context: Self::Context, token: Token<TokenKind>) -> Self::Context {
                    #(#dropped)*
                    #context
                }

                fn fault(&self, #context: Self::Context, token: Token<TokenKind>) -> Option<scan::Fault> {
                    #fault #(.or_else(|| #others))*
                }

                fn limit_depth(&mut self, depth: usize) {
                    #(#limits)*
                }
            }
        });
        let machines = self.automaton.machines.iter().enumerate();
        let mut retreating = machines.filter(|(_, it)| it.dead_end_slots > 0).map(|(index, _)| {
            let index = number(index);
            quote!(self.dead_ends[#index].borrow().covers(offset))
        });
        let first = retreating.next().unwrap_or(quote!(false));
        quote! {
            #[allow(unused_variables, clippy::all)]
            impl Scan for Lexer<'_> {
                type Kind = TokenKind;
                type Context = #context_type;

                fn scan(&self, offset: usize, context: Self::Context, mut wants: &mut Wants<'_>) -> Token<TokenKind> {
                    self.next(offset, context, &mut wants)
                }

                #[inline(always)]
                fn scan_by_code(&self, source: &str, offset: usize, #context: Self::Context, wants: &mut impl FnMut(u16, usize) -> bool) -> Option<Token<TokenKind>> {
                    #by_code
                }

                #[inline(always)]
                fn needs_table(&self, offset: usize) -> bool {
                    #first #(|| #retreating)*
                }

                #[inline(always)]
                fn after(&self, #context: Self::Context, token: Token<TokenKind>) -> Self::Context {
                    #(#after)*
                    #context
                }

                #recovery
            }
        }
    }

    fn lexemes(&self) -> TokenStream {
        let automaton = self.automaton;
        let vocabularies = automaton.vocabularies.iter().enumerate().rev().map(|(index, vocabulary)| {
            let modes = self.modes_of(index);
            let modes = if index == 0 { quote!(_) } else { quote!(#(#modes)|*) };
            let softs = vocabulary.softs.iter().map(|soft| {
                let Soft { begins_beyond_ascii, has_rivals, .. } = soft;
                let (kind, machine) = (number(soft.kind), number(soft.machine));
                let ascii: Literal = format!("{:#x}", soft.ascii).parse().expect("it is a number");
                quote!(lexemes::Soft { kind: #kind, machine: #machine, ascii: #ascii, begins_beyond_ascii: #begins_beyond_ascii, has_rivals: #has_rivals })
            });
            let (machine, line_ends) = (number(vocabulary.machine), vocabulary.line_ends.iter().map(|&it| number(it)));
            quote!(#modes => lexemes::Vocabulary { machine: #machine, softs: &[#(#softs),*], line_ends: &[#(#line_ends),*] },)
        });
        let tables = (0..automaton.machines.len()).map(|index| format_ident!("TABLE_{index}"));
        let first = usize::from(automaton.first_action);
        let (first, end) = (number(first), number(first + 1 + automaton.comments.len()));
        let (slots, optional) =
            (self.slots(), [self.accepted(), self.irregular(), self.roles(), self.ranks()]);
        quote! {
            #[allow(clippy::all)]
            impl lexemes::Lexemes for Lexer<'_> {
                type Slots = [u16; #slots];

                fn source(&self) -> &str {
                    self.source
                }

                fn vocabulary(&self, mode: u16) -> lexemes::Vocabulary<'_> {
                    match mode { #(#vocabularies)* }
                }

                fn machine(&self, machine: usize) -> (dfa::Table<'_>, &RefCell<dfa::DeadEnds<Self::Slots>>) {
                    (*[#(&#tables),*][machine], &self.dead_ends[machine])
                }

                fn skipped_accepts(&self) -> std::ops::Range<u16> {
                    #first..#end
                }

                fn settle(&self, accept: u16, start: usize, mut end: usize) -> Result<(u16, usize), usize> {
                    let token = settle(self.source, accept, start, end, &mut end);
                    token.map(|token| (token.kind.index(), token.span.end)).ok_or(end)
                }

                #(#optional)*
            }
        }
    }

    fn accepted(&self) -> Option<TokenStream> {
        let tests = (self.automaton.first_action..).zip(&self.automaton.actions).filter_map(
            |(accept, action)| {
                let &Action::Unless { context, then, otherwise, .. } = action else { return None };
                let ([accept, then, otherwise], context) =
                    ([accept, then, otherwise].map(number), number(context));
                Some(quote!(#accept => (#context, #then, #otherwise),))
            },
        );
        let tests = non_empty(tests)?;
        Some(quote! {
            fn accepted(&self, mut accept: u16, end: usize) -> u16 {
                loop {
                    let (context, then, otherwise) = match accept { #tests _ => return accept, };
                    accept = PROGRAM.longest(context, self.source, end).map_or(then, |_| otherwise);
                }
            }
        })
    }

    fn irregular(&self) -> Option<TokenStream> {
        let machines = self.automaton.machines.iter().enumerate();
        let arms = machines.filter(|(_, it)| !it.irregular.is_empty()).map(|(index, machine)| {
            let (kinds, firsts): (Vec<_>, Vec<_>) =
                machine.irregular.iter().map(|it| (number(it.0), number(it.1))).unzip();
            let index = number(index);
            quote!(#index => PROGRAM.token(&[#((#kinds, #firsts)),*], self.source, start),)
        });
        let arms = non_empty(arms)?;
        Some(quote! {
            fn irregular(&self, machine: usize, start: usize) -> Option<(u16, usize)> {
                match machine { #arms _ => None, }
            }
        })
    }

    fn roles(&self) -> Option<TokenStream> {
        let arms = self.lexicon.iter().filter_map(|(id, _)| {
            let role = match self.automaton.kinds[id.index()].role {
                Role::Plain => return None,
                Role::Skipped => quote!(Skipped),
                Role::Joined => quote!(Joined),
                Role::SoftKeyword(host) => {
                    let host = self.kind(TerminalId(host));
                    quote!(SoftKeyword(#host as u16))
                }
            };
            let kind = self.kind(id);
            Some(quote!(#kind => lexemes::Role::#role,))
        });
        let arms = non_empty(arms)?;
        Some(quote! {
            fn role(&self, kind: u16) -> lexemes::Role {
                match TokenKind::from_index(kind) { #arms _ => lexemes::Role::Plain, }
            }
        })
    }

    fn ranks(&self) -> Option<TokenStream> {
        let automaton = self.automaton;
        let has_rivals =
            automaton.vocabularies.iter().flat_map(|it| &it.softs).any(|it| it.has_rivals);
        if !has_rivals && automaton.machines.iter().all(|machine| machine.irregular.is_empty()) {
            return None;
        }
        let ranks = lines(automaton.kinds.iter().map(|kind| kind.rank), 16);
        Some(quote! {
            fn rank(&self, kind: u16) -> u16 {
                static RANKS: &[u16] = &[#ranks];
                RANKS[usize::from(kind)]
            }
        })
    }

    fn changes(&self) -> TokenStream {
        let automaton = self.automaton;
        let mut changing = vec![TerminalId::UNCLOSED];
        let mut arms = Vec::new();
        for (index, mode) in automaton.modes.iter().enumerate() {
            changing.extend(mode.changes.keys());
            for (&terminal, effect) in
                mode.changes.iter().flat_map(|(id, all)| all.iter().map(move |it| (id, it)))
            {
                let (mode, kind) = (number(index), self.kind(terminal));
                let test = effect
                    .test
                    .map(number)
                    .map(|first| quote!(if PROGRAM.spells(#first, self.source, token)));
                let changes = effect.changes.iter().map(|change| {
                    let (name, mode) = match *change {
                        Change::Push(mode) => (quote!(Push), number(mode)),
                        Change::Set(mode) => (quote!(Set), number(mode)),
                        Change::Pop => return quote!(modes::Change::Pop),
                    };
                    quote!(modes::Change::#name(#mode))
                });
                arms.push(quote!((#mode, #kind) #test => &[#(#changes),*],));
            }
        }
        changing.sort_by_cached_key(|id| id.index());
        changing.dedup();
        let pragmas =
            changing.iter().filter(|id| self.lexicon[**id].is_pragma).map(|id| number(id.0));
        let changing = changing.iter().map(|&id| self.kind(id));
        let joining = automaton
            .modes
            .iter()
            .enumerate()
            .filter(|(_, mode)| mode.joins)
            .map(|it| number(it.0));
        let exits = self.exits();
        quote! {
            #[inline(always)]
            fn changes_mode(kind: TokenKind) -> bool {
                matches!(kind, #(#changing)|*)
            }

            #[allow(clippy::all)]
            impl modes::Changes for Lexer<'_> {
                #[inline(always)]
                fn changes(&self, mode: u16, token: Token<u16>) -> &[modes::Change] {
                    match (mode, TokenKind::from_index(token.kind)) { #(#arms)* _ => &[], }
                }

                #[inline]
                fn is_pragma(&self, kind: u16) -> bool {
                    [#(#pragmas),*].contains(&kind)
                }

                #[inline]
                fn joins(&self, mode: u16) -> bool {
                    [#(#joining),*].contains(&mode)
                }

                #exits
            }
        }
    }

    fn exits(&self) -> Option<TokenStream> {
        let arms = self.automaton.modes.iter().enumerate().filter_map(|(index, mode)| {
            let (index, kind) = (number(index), number(mode.exit?.terminal.0));
            let place = if mode.exit?.is_only_at_end { quote!(true) } else { quote!(_) };
            Some(quote!((#index, #place) => Some(#kind),))
        });
        let arms = non_empty(arms)?;
        Some(quote! {
            fn exit(&self, mode: u16, is_at_end: bool) -> Option<u16> {
                match (mode, is_at_end) { #arms _ => None, }
            }
        })
    }

    fn modes_of(&self, vocabulary: usize) -> Vec<Literal> {
        let modes = self.automaton.modes.iter().enumerate();
        modes
            .filter(|(_, mode)| mode.vocabulary == vocabulary)
            .map(|(index, _)| number(index))
            .collect()
    }

    fn slots(&self) -> Literal {
        number(
            self.automaton.machines.iter().map(|machine| machine.dead_end_slots).max().unwrap_or(0),
        )
    }
}

fn non_empty(arms: impl Iterator<Item = TokenStream>) -> Option<TokenStream> {
    Some(arms.collect::<TokenStream>()).filter(|arms| !arms.is_empty())
}
