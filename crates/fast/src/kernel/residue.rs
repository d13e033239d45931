//! Numbers in a kernel's own form, alone and in tables.

#![allow(unsafe_code)]

use std::ops::{Deref, Index, Range};

use zeroize::{DefaultIsZeroes, Zeroizing};

use super::Kernel;

/// One line of the processor's cache, and one AVX-512 vector.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Block(pub(super) [u64; 8]);

impl DefaultIsZeroes for Block {}

/// A number modulo n, in a form that depends on nothing but n and the choice of kernel. It is wiped when dropped.
#[derive(Clone)]
pub struct Residue(pub(super) Zeroizing<Box<[Block]>>);

impl Residue {
    pub(super) fn zero(blocks: usize) -> Self {
        Self(Zeroizing::new(vec![Block::default(); blocks].into()))
    }
}

impl From<&[Block]> for Residue {
    fn from(entry: &[Block]) -> Self {
        Self(Zeroizing::new(entry.into()))
    }
}

impl Deref for Residue {
    type Target = [Block];

    fn deref(&self) -> &[Block] {
        &self.0
    }
}

/// Residues side by side in memory, which is wiped when dropped. Indexing is for public positions; a secret one
/// goes to [`Kernel::select`].
pub struct Residues {
    blocks: Zeroizing<Box<[Block]>>,
    width: usize,
    length: usize,
}

impl Residues {
    /// An empty table. It never grows past `capacity`, since moving it would leave a copy behind.
    pub fn with_capacity(kernel: &Kernel, capacity: usize) -> Self {
        let width = kernel.blocks();
        Self { blocks: Zeroizing::new(vec![Block::default(); width * capacity].into()), width, length: 0 }
    }

    pub fn push(&mut self, value: &[Block]) {
        self.blocks[self.length * self.width..][..self.width].copy_from_slice(value);
        self.length += 1;
    }

    pub fn len(&self) -> usize {
        self.length
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&**self.blocks)
    }

    pub(super) fn entries(&self, range: Range<usize>) -> &[Block] {
        &self.blocks[..self.length * self.width][range.start * self.width..range.end * self.width]
    }
}

impl Index<usize> for Residues {
    type Output = [Block];

    fn index(&self, at: usize) -> &[Block] {
        self.entries(at..at + 1)
    }
}

/// The blocks' memory as limbs of either width.
pub(super) fn limbs<L: Limb>(blocks: &[Block]) -> &[L] {
    // SAFETY: a block is aligned for a limb and has no padding, and any bits are a valid limb.
    unsafe { std::slice::from_raw_parts(blocks.as_ptr().cast(), size_of_val(blocks) / size_of::<L>()) }
}

pub(super) fn limbs_mut<L: Limb>(blocks: &mut [Block]) -> &mut [L] {
    // SAFETY: as in `limbs`, and any bits are a valid block.
    unsafe {
        std::slice::from_raw_parts_mut(blocks.as_mut_ptr().cast(), size_of_val(blocks) / size_of::<L>())
    }
}

pub(super) trait Limb {}

impl Limb for u32 {}
impl Limb for u64 {}
