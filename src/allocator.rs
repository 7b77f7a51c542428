//! mimalloc as the global allocator.
//!
//! The `mimalloc` crate asks for an alignment at every allocation, which doubles the cost of a small one. Nearly all
//! of ours need no more than any block has.

use std::alloc::{GlobalAlloc, Layout};

use libmimalloc_sys::{
    mi_free, mi_malloc, mi_malloc_aligned, mi_realloc, mi_realloc_aligned, mi_zalloc, mi_zalloc_aligned,
};

#[global_allocator]
static ALLOCATOR: Mimalloc = Mimalloc;

struct Mimalloc;

/// Every block of mimalloc's is aligned to a word at least.
fn fits_any_block(layout: Layout) -> bool {
    layout.align() <= align_of::<usize>()
}

// SAFETY: each method hands its arguments to the function of mimalloc that has the same contract, and asks for the
// alignment unless every block has it.
unsafe impl GlobalAlloc for Mimalloc {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match fits_any_block(layout) {
            true => unsafe { mi_malloc(layout.size()).cast() },
            false => unsafe { mi_malloc_aligned(layout.size(), layout.align()).cast() },
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        match fits_any_block(layout) {
            true => unsafe { mi_zalloc(layout.size()).cast() },
            false => unsafe { mi_zalloc_aligned(layout.size(), layout.align()).cast() },
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        match fits_any_block(layout) {
            true => unsafe { mi_realloc(block.cast(), new_size).cast() },
            false => unsafe { mi_realloc_aligned(block.cast(), new_size, layout.align()).cast() },
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        unsafe { mi_free(block.cast()) }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_block_keeps_its_alignment_as_it_grows() {
        fn check<T: Clone>(value: T) {
            let mut values = Vec::new();
            for _ in 0..1000 {
                values.push(value.clone());
                assert!(values.as_ptr().is_aligned());
            }
        }
        #[derive(Clone)]
        #[repr(align(4096))]
        struct Page(#[expect(dead_code, reason = "it gives the type a size")] u8);

        check(1u64);
        check(1u128);
        check(Page(1));
    }
}
