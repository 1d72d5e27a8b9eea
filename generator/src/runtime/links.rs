//! Stacks that share their lower parts. A stack is a number, so it is copied and compared at no cost,
//! and equal stacks have equal numbers.

use std::cell::RefCell;

use super::token::Span;

pub const EMPTY: u32 = 0;

#[derive(Clone, Default)]
pub struct Links<T>(RefCell<Vec<Link<T>>>);

#[derive(Clone, Copy, Default)]
pub struct Link<T> {
    pub top: T,
    pub below: u32,
    pub depth: u32,
    /// The token that last led to this stack.
    pub opener: Span,
    /// The stacks that are one higher than this form a list.
    first_above: u32,
    next_beside: u32,
}

impl<T: Copy + Default + PartialEq> Links<T> {
    /// The top of the empty stack is the default.
    #[inline]
    pub fn get(&self, stack: u32) -> Link<T> {
        self.0.borrow().get(stack as usize).copied().unwrap_or_default()
    }

    pub fn push(&self, below: u32, top: T, opener: Span) -> u32 {
        let links = &mut *self.0.borrow_mut();
        if links.is_empty() {
            links.push(Link::default());
        }
        let Link { first_above, depth, .. } = links[below as usize];
        let mut stack = first_above;
        while stack != EMPTY {
            let link = &mut links[stack as usize];
            if link.top == top {
                link.opener = opener;
                return stack;
            }
            stack = link.next_beside;
        }
        let (stack, depth) = (links.len() as u32, depth + 1);
        links.push(Link {
            top,
            below,
            depth,
            opener,
            first_above: EMPTY,
            next_beside: first_above,
        });
        links[below as usize].first_above = stack;
        stack
    }
}
