//! The open productions, linked through the machine's own stack, so that keeping them costs no
//! allocation and a repair can see them all.

pub struct Frame<'a> {
    /// The state that called the production.
    call: u32,
    /// How many of the open calls count towards the nesting limit.
    pub depth: u32,
    caller: Option<&'a Frame<'a>>,
}

impl Frame<'_> {
    #[inline(always)]
    pub fn root(call: u32) -> Frame<'static> {
        Frame { call, depth: 0, caller: None }
    }

    #[inline(always)]
    pub fn call(&self, call: u32) -> Frame<'_> {
        Frame { call, depth: self.depth, caller: Some(self) }
    }

    #[inline(always)]
    pub fn nest(&self, call: u32) -> Frame<'_> {
        Frame { call, depth: self.depth + 1, caller: Some(self) }
    }

    /// The open calls, innermost first.
    #[inline(always)]
    pub fn calls(&self) -> impl Iterator<Item = u32> + '_ {
        std::iter::successors(Some(self), |frame| frame.caller).map(|frame| frame.call)
    }

    /// Its place on the stack, which tells how much of that is in use.
    #[inline(always)]
    pub fn address(&self) -> usize {
        std::ptr::from_ref(self) as usize
    }
}
