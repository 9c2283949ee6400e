//! Counter-based normal noise: a value depends only on its seed, series, step, draw and path, so it
//! is the same on every device however the work is split. `wgsl/noise.wgsl` has the twin.

use wide::{f32x4, u32x4};

/// Paths are sampled in fixed groups of this size. The Langevin corrector averages its norms over a
/// group, which keeps it stable for one series without tying a path to how many others are asked for.
pub const GROUP: usize = 20;

const PAIR_VECTORS: usize = (GROUP / 2).div_ceil(4);
const GOLDEN: u32 = 0x9e37_79b9;
const MIXERS: [u32; 2] = [0x7feb_352d, 0x846c_a68b];

#[derive(Clone, Copy, Debug)]
pub struct Noise(u32);

impl Noise {
    pub fn new(seed: u64) -> Self {
        Self(0).child(seed as u32).child((seed >> 32) as u32)
    }

    /// An independent stream for one series, step or draw.
    pub fn child(self, index: u32) -> Self {
        let mut bits = self.0.wrapping_add(index.wrapping_add(1).wrapping_mul(GOLDEN));
        bits = (bits ^ (bits >> 16)).wrapping_mul(MIXERS[0]);
        bits = (bits ^ (bits >> 15)).wrapping_mul(MIXERS[1]);
        Self(bits ^ (bits >> 16))
    }

    pub fn key(self) -> u32 {
        self.0
    }

    /// One normal for each path of a group. Neighbouring paths get opposite noise, which steadies the quantiles.
    #[inline]
    pub fn normals(self, group: usize) -> [f32; GROUP] {
        let first_pair = (group * GROUP / 2) as u32;
        let bits = std::array::from_fn(|part| {
            let index = u32x4::splat(first_pair + 4 * part as u32) + u32x4::from([1, 2, 3, 4]);
            let mut bits = u32x4::splat(self.0) + index * u32x4::splat(GOLDEN);
            bits = (bits ^ (bits >> 16_u32)) * u32x4::splat(MIXERS[0]);
            bits = (bits ^ (bits >> 15_u32)) * u32x4::splat(MIXERS[1]);
            bits ^ (bits >> 16_u32)
        });
        let pairs = normals_from_bits(bits).map(f32x4::to_array);
        std::array::from_fn(|path| pairs[path / 8][path / 2 % 4] * if path % 2 == 0 { 1.0 } else { -1.0 })
    }
}

/// The inverse normal distribution, by Giles' single-precision polynomials for erfinv. It needs only a
/// logarithm, where Box-Muller needs a cosine, for which WGSL promises just 11 bits.
/// Each stage runs on all the vectors, so that their long chains of dependent steps overlap.
#[inline(never)]
fn normals_from_bits(bits: [u32x4; PAIR_VECTORS]) -> [f32x4; PAIR_VECTORS] {
    const CENTRE: [f32; 9] = [
        2.810_226_4e-8,
        3.432_739_4e-7,
        -3.523_387_7e-6,
        -4.391_506_5e-6,
        2.185_808_7e-4,
        -1.253_725e-3,
        -4.177_681_6e-3,
        0.246_640_73,
        1.501_409_4,
    ];
    const TAIL: [f32; 9] = [
        -2.002_142_6e-4,
        1.009_505_6e-4,
        1.349_343_2e-3,
        -3.673_428_4e-3,
        5.739_507_7e-3,
        -7.622_461e-3,
        9.438_870_5e-3,
        1.001_674,
        2.832_976_8,
    ];
    let [mut uniforms, mut depths, mut factors] = [[f32x4::ZERO; PAIR_VECTORS]; 3];
    for ((uniform, depth), bits) in uniforms.iter_mut().zip(&mut depths).zip(bits) {
        *uniform = f32x4::from_bits((bits >> 9_u32) | u32x4::splat(0x4000_0000)) - 3.0 + f32::EPSILON;
        *depth = -((f32x4::ONE - *uniform) * (*uniform + 1.0)).ln();
    }
    for term in CENTRE {
        factors.iter_mut().zip(depths).for_each(|(factor, depth)| *factor = *factor * (depth - 2.5) + term);
    }
    for ((factor, depth), uniform) in factors.iter_mut().zip(depths).zip(uniforms) {
        let in_tail = depth.simd_ge(f32x4::splat(5.0));
        if in_tail.any() {
            let at = depth.sqrt() - 3.0;
            *factor = in_tail.select(TAIL.iter().fold(f32x4::ZERO, |sum, &term| sum * at + term), *factor);
        }
        *factor = *factor * uniform * std::f32::consts::SQRT_2;
    }
    factors
}
