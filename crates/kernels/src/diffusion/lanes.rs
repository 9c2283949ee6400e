//! One value for each path of a group, in SIMD vectors. With paths as lanes, no width needs padding.

use std::f32::consts::{LN_2, LOG2_E};
use std::ops::{Add, Div, Mul, Sub};

use wide::f32x4;

use crate::diffusion::GROUP;

pub const VECTORS: usize = GROUP / 4;

/// Written out, because a crate that is built for size keeps a loop, and then passes each value through memory.
/// In WebAssembly, each such copy is a call into the browser.
macro_rules! for_each_vector {
    ($vector:ident => $value:expr) => {
        for_each_vector!($vector => $value; 0 1 2 3 4)
    };
    ($vector:ident => $value:expr; $($index:literal)*) => {
        Lanes([$({
            let $vector = $index;
            $value
        }),*])
    };
}

/// Packs consecutive values, four to a vector.
#[inline(always)]
pub fn vectors<const COUNT: usize>(value: impl Fn(usize) -> f32) -> [f32x4; COUNT] {
    std::array::from_fn(|vector| f32x4::from_array(std::array::from_fn(|lane| value(4 * vector + lane))))
}

#[derive(Clone, Copy)]
pub struct Lanes(pub [f32x4; VECTORS]);

impl Lanes {
    pub const ZERO: Self = Self([f32x4::ZERO; VECTORS]);

    #[inline(always)]
    pub fn splat(value: f32) -> Self {
        for_each_vector!(_vector => f32x4::splat(value))
    }

    #[inline(always)]
    pub fn new(values: [f32; GROUP]) -> Self {
        for_each_vector!(vector => f32x4::from_array(values.as_chunks().0[vector]))
    }

    #[inline(always)]
    pub fn value(&self, path: usize) -> f32 {
        self.0[path / 4].as_array()[path % 4]
    }

    #[inline(always)]
    pub fn set(&mut self, path: usize, value: f32) {
        self.0[path / 4].as_mut_array()[path % 4] = value;
    }

    #[inline(always)]
    pub fn values(self) -> [f32; GROUP] {
        std::array::from_fn(|path| self.value(path))
    }

    #[inline(always)]
    pub fn zip(self, other: Self, combine: impl Fn(f32x4, f32x4) -> f32x4) -> Self {
        for_each_vector!(vector => combine(self.0[vector], other.0[vector]))
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.zip(other, f32x4::fast_max)
    }

    /// Zero in the other lanes.
    #[inline(always)]
    pub fn where_positive(self, test: Self) -> Self {
        self.zip(test, |value, test| value & test.simd_gt(f32x4::ZERO))
    }

    #[inline(always)]
    pub fn clamp(self, low: f32, high: f32) -> Self {
        self.max(Self::splat(low)).zip(Self::splat(high), f32x4::fast_min)
    }

    /// For values within ±80 alone, which spares most of the library's work.
    #[inline(never)]
    pub fn exp(&self) -> Self {
        /// Adding this rounds to a whole number, and leaves it in the lowest bits with an exponent's bias.
        const ROUNDER: f32 = 12_582_912.0 + 127.0;
        self.zip(*self, |value, _| {
            let rounded = value * LOG2_E + ROUNDER;
            let rest = value - (rounded - ROUNDER) * LN_2;
            let terms = [1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0];
            let series = terms.iter().fold(f32x4::splat(1.0 / 720.0), |sum, &term| sum * rest + term);
            series * f32x4::from_bits(rounded.to_bits() << 23_u32)
        })
    }

    #[inline(always)]
    pub fn sum(self) -> f32 {
        let [a, b, c, d, e] = self.0;
        (a + b + c + d + e).reduce_add()
    }
}

macro_rules! lane_by_lane {
    ($operator:ident, $method:ident) => {
        impl $operator for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, $operator::$method)
            }
        }

        impl $operator<f32> for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f32) -> Self {
                self.zip(Self::splat(other), $operator::$method)
            }
        }
    };
}

lane_by_lane!(Add, add);
lane_by_lane!(Sub, sub);
lane_by_lane!(Mul, mul);
lane_by_lane!(Div, div);
