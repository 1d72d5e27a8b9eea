//! Pieces of webs, and how one that finds no register is cut into smaller ones: at the edges of
//! loops, then around calls, then between its uses, down to single instructions.

use super::positions::{Map, Position, Range, Ranges, clip};
use super::webs::{Use, WebId, Webs};
use crate::flow::LoopId;
use crate::machine::Register;

/// A part of a web's life that is spent in one register.
pub struct Piece<'w> {
    pub web: WebId,
    pub ranges: Ranges,
    pub uses: &'w [Use],
    pub register: Option<Register>,
    /// How much it deserves a register: its uses for each position. Infinite if it must have one.
    pub weight: f32,
    /// How many more times it may drive out lighter pieces.
    pub evictions: u8,
    skips_calls: bool,
}

impl Piece<'_> {
    pub fn extent(&self) -> Range {
        Range { start: self.ranges[0].start, end: self.ranges[self.ranges.len() - 1].end }
    }
}

pub struct Splitter<'w> {
    pub map: &'w Map<'w>,
    pub webs: &'w Webs,
    /// The instructions that destroy registers, ascending.
    pub calls: Vec<u32>,
}

impl<'w> Splitter<'w> {
    /// The pieces that a web begins as.
    pub fn first_pieces(&self, web: WebId, pieces: &mut Vec<Piece<'w>>) {
        let (life, uses) = (&self.webs.lives[web], &self.webs.uses[web]);
        if life.stays_in_memory {
            for uses in uses.chunk_by(|a, b| a.at.instruction() == b.at.instruction()) {
                pieces.extend(self.around(web, &life.ranges, uses));
            }
        } else if !life.ranges.is_empty() {
            pieces.push(self.piece(web, life.ranges.clone(), uses, 2));
        }
    }

    /// Adds smaller pieces that cover every use that needs a register.
    pub fn split(&self, piece: &Piece<'w>, pieces: &mut Vec<Piece<'w>>) {
        if piece.uses.is_empty() || self.split_at_loops(piece, pieces) {
            return;
        }
        match self.without_calls(piece) {
            Some(smaller) => pieces.push(smaller),
            None => self.split_between_uses(piece, pieces),
        }
    }

    /// Gives a piece to each of the outermost loops that use the web, and to each run of uses
    /// between loops. Moves then stand outside the loops. Fails if there is no loop to cut at.
    fn split_at_loops(&self, piece: &Piece<'w>, pieces: &mut Vec<Piece<'w>>) -> bool {
        let (loops, extent) = (&self.map.layout.loops, piece.extent());
        let mut outer = self.map.loop_at(extent.start);
        while self.map.loop_range(outer).end < extent.end {
            outer = loops.loops[outer].parent;
        }
        let inner_loop_at = |position| {
            let mut inner: LoopId = self.map.loop_at(position);
            while inner != outer && loops.loops[inner].parent != outer {
                inner = loops.loops[inner].parent;
            }
            (inner != outer && loops.encloses(outer, inner)).then_some(inner)
        };
        let loops_before = |at| self.map.layout.headers_so_far[self.map.block(at)];
        if loops_before(extent.start) == loops_before(extent.end.previous())
            && inner_loop_at(extent.start).is_none()
        {
            return false;
        }
        let mut rest = piece.uses;
        while let Some(first) = rest.first() {
            let inner = inner_loop_at(first.at).map(|inner| self.map.loop_range(inner));
            let count = rest.partition_point(|each| match inner {
                Some(window) => each.at < window.end,
                None => loops_before(each.at) == loops_before(first.at),
            });
            let uses = rest.split_off(..count).expect("a count within the slice");
            pieces.extend(match inner {
                Some(window) => self.within(piece.web, &piece.ranges, window, uses, 2),
                None => self.around(piece.web, &piece.ranges, uses),
            });
        }
        true
    }

    /// The piece with a hole at each call, if saving it there costs less than spilling it.
    fn without_calls(&self, piece: &Piece<'w>) -> Option<Piece<'w>> {
        if piece.skips_calls {
            return None;
        }
        let mut budget: f32 =
            piece.uses.iter().map(|each| self.map.frequency(each.at.instruction())).sum();
        let mut ranges = Ranges::new();
        for &(mut range) in &piece.ranges {
            let first = self.calls.partition_point(|&call| Position::read(call) <= range.start);
            for &call in &self.calls[first..] {
                let hole = Range::over(call, call);
                if hole.end >= range.end {
                    break;
                }
                let next_use =
                    piece.uses.get(piece.uses.partition_point(|each| each.at < hole.start));
                budget -= 2.0 * self.map.frequency(call);
                if budget <= 0.0 || next_use.is_some_and(|each| each.at < hole.end) {
                    return None;
                }
                ranges.push(Range { start: range.start, end: hole.start });
                range.start = hole.end;
            }
            ranges.push(range);
        }
        (ranges.len() > piece.ranges.len())
            .then(|| Piece { skips_calls: true, ..self.piece(piece.web, ranges, piece.uses, 1) })
    }

    /// Cuts at the widest gap between uses, but near the middle, so that cutting ends soon.
    fn split_between_uses(&self, piece: &Piece<'w>, pieces: &mut Vec<Piece<'w>>) {
        let uses = piece.uses;
        let gap = |cut: &usize| uses[*cut].at.instruction() - uses[cut - 1].at.instruction();
        let widest = |margin: usize| {
            (margin + 1..uses.len() - margin).filter(|cut| gap(cut) > 0).max_by_key(gap)
        };
        let cut = widest(uses.len() / 5).or_else(|| widest(0)).unwrap_or(0);
        for uses in [&uses[..cut], &uses[cut..]] {
            let smaller = self.around(piece.web, &piece.ranges, uses);
            pieces.extend(smaller.map(|smaller| Piece { skips_calls: true, ..smaller }));
        }
    }

    /// The piece from the first of some uses to the last, unless memory serves them as well.
    fn around(&self, web: WebId, ranges: &[Range], uses: &'w [Use]) -> Option<Piece<'w>> {
        let (first, last) = (uses.first()?.at, uses.last()?.at);
        let mut window = Range::over(first.instruction(), last.instruction());
        if first.instruction() == last.instruction() {
            if uses.iter().all(|each| each.needs.is_empty()) {
                return None;
            }
        } else {
            window.start = window.start.min(first);
            if last == Position::rest(last.instruction()) {
                window.end = last.next();
            }
        }
        self.within(web, ranges, window, uses, 0)
    }

    fn within(
        &self,
        web: WebId,
        ranges: &[Range],
        window: Range,
        uses: &'w [Use],
        evictions: u8,
    ) -> Option<Piece<'w>> {
        let ranges: Ranges = clip(ranges, window).collect();
        (!ranges.is_empty()).then(|| self.piece(web, ranges, uses, evictions))
    }

    fn piece(&self, web: WebId, ranges: Ranges, uses: &'w [Use], evictions: u8) -> Piece<'w> {
        let length: u32 = ranges.iter().map(|range| range.len()).sum();
        let cost = |each: &Use| {
            // A spilled value that is written, or that must be in a register, takes a move.
            let moves = if each.writes {
                2.0
            } else if each.needs.is_empty() {
                0.6
            } else {
                1.0
            };
            moves * self.map.frequency(each.at.instruction())
        };
        let weight = uses.iter().map(cost).sum::<f32>() / (length + 12) as f32;
        let mut piece =
            Piece { web, ranges, uses, register: None, weight, evictions, skips_calls: false };
        let extent = piece.extent();
        let least = Range::over(extent.start.instruction(), extent.start.instruction());
        if least.start <= extent.start
            && extent.end <= least.end
            && uses.iter().any(|each| !each.needs.is_empty())
        {
            (piece.weight, piece.evictions) = (f32::INFINITY, 1);
        }
        piece
    }
}
