//! A list for each index, all in one allocation.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use crate::ir::Id;

pub struct Lists<I, T> {
    starts: Vec<u32>,
    items: Vec<T>,
    index: PhantomData<I>,
}

impl<I: Id, T: Copy> Lists<I, T> {
    /// Sorts the items into `len` lists, each in the order given.
    pub fn new(len: usize, pairs: &[(I, T)]) -> Self {
        let mut starts = vec![0; len + 1];
        for (id, _) in pairs {
            starts[id.index()] += 1;
        }
        for index in 0..len {
            starts[index + 1] += starts[index];
        }
        let mut items: Vec<T> = pairs.iter().map(|pair| pair.1).collect();
        for &(id, item) in pairs.iter().rev() {
            starts[id.index()] -= 1;
            items[starts[id.index()] as usize] = item;
        }
        Self { starts, items, index: PhantomData }
    }
}

impl<I: Id, T> Index<I> for Lists<I, T> {
    type Output = [T];
    fn index(&self, id: I) -> &[T] {
        &self.items[self.starts[id.index()] as usize..self.starts[id.index() + 1] as usize]
    }
}

impl<I: Id, T> IndexMut<I> for Lists<I, T> {
    fn index_mut(&mut self, id: I) -> &mut [T] {
        &mut self.items[self.starts[id.index()] as usize..self.starts[id.index() + 1] as usize]
    }
}
