//! The open productions, linked through the machine's own stack, so that keeping them costs no
//! allocation and a lookahead or a repair can see them all.

use super::tables::StateId;

/// An open production.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Call {
    /// The state that called it.
    pub state: StateId,
    pub flags: u32,
    /// How many of the open calls, this one too, count towards the nesting limit.
    pub depth: u32,
}

/// The open productions, innermost first.
pub type Calls<'a> = dyn Iterator<Item = Call> + 'a;

pub struct Frame<'a> {
    call: StateId,
    pub depth: u32,
    // only with: conditions
    flags: u32,
    caller: Option<&'a Frame<'a>>,
}

// What productions call is not in line in a debug build, where each copy would take stack of its own.
impl Frame<'_> {
    #[inline(always)]
    pub fn root(call: u32) -> Frame<'static> {
        Frame::new(call, 0, None)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn call(&self, call: u32) -> Frame<'_> {
        Frame::new(call, self.depth, Some(self))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn nest(&self, call: u32) -> Frame<'_> {
        Frame::new(call, self.depth + 1, Some(self))
    }

    #[inline(always)]
    fn new<'a>(call: u32, depth: u32, caller: Option<&'a Frame<'a>>) -> Frame<'a> {
        Frame {
            call: StateId(call),
            depth,
            // only with: conditions
            flags: 0,
            caller,
        }
    }

    // only with: conditions
    /// Gives it the flags that its call passes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn with_flags(mut self, tables: &super::tables::Tables<'_>) -> Self {
        self.flags = tables.flags(self.call, self.caller.map_or(0, |caller| caller.flags));
        self
    }

    // only with: conditions
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn flag(&self, flag: u8) -> bool {
        self.flags >> flag & 1 != 0
    }

    #[inline(always)]
    pub fn calls(&self) -> impl Iterator<Item = Call> + Clone + '_ {
        std::iter::successors(Some(self), |frame| frame.caller).map(|frame| {
            let mut call = Call { state: frame.call, flags: 0, depth: frame.depth };
            // only with: conditions
            call.flags |= frame.flags;
            call
        })
    }

    /// Its place on the stack, which tells how much of that is in use.
    #[inline(always)]
    pub fn address(&self) -> usize {
        std::ptr::from_ref(self) as usize
    }
}
