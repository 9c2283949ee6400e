//! One value for each unit of a layer of the default score network, in SIMD vectors.

use wide::f32x4;

use crate::joint::network::SCORE_WIDTH;

pub type Units = [f32x4; SCORE_WIDTH / 4];
/// One bit for each unit.
pub type UnitSet = u32;

/// The units without a sign bit. A zero may count either way, as it adds nothing.
#[inline(always)]
pub fn active_units(units: &Units) -> UnitSet {
    !units.iter().enumerate().fold(0, |negative, (at, vector)| negative | vector.to_bitmask() << (4 * at))
}
