//! Values as machine words, for speed.
//!
//! A value of a small type is the word itself: a set of up to 64 possible members is a row of bits. Any other is the
//! position of its parts in a [`Heap`], which is cut back after each state. So values are copied and never freed.

mod conversion;
mod heap;
mod packing;
mod relations;
mod shape;

pub(crate) use self::heap::{Heap, Mark, Word};
pub(crate) use self::shape::{Kind, Shape, Shapes};
