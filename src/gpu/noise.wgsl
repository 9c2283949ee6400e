// The twin of noise.rs.

fn child(stream: u32, index: u32) -> u32 {
    var bits = stream + (index + 1u) * 0x9e3779b9u;
    bits = (bits ^ (bits >> 16u)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15u)) * 0x846ca68bu;
    return bits ^ (bits >> 16u);
}

fn normal(stream: u32, path: u32) -> f32 {
    // An odd multiple of 2^-23, built from integers so that no compiler can round it another way.
    let even = f32(i32((child(stream, path / 2u) >> 9u) * 2u + 1u) - 8388608) / 8388608.0;
    let depth = -log((1.0 - even) * (1.0 + even));
    var at = depth - 2.5;
    var terms = array(2.8102264e-8, 3.4327394e-7, -3.5233877e-6, -4.3915065e-6, 2.1858087e-4,
        -1.253725e-3, -4.1776816e-3, 0.24664073, 1.5014094f);
    if depth >= 5.0 {
        at = sqrt(depth) - 3.0;
        terms = array(-2.0021426e-4, 1.0095056e-4, 1.3493432e-3, -3.6734284e-3, 5.7395077e-3,
            -7.622461e-3, 9.4388705e-3, 1.001674, 2.8329768f);
    }
    var factor = 0.0;
    for (var term = 0u; term < 9u; term++) {
        factor = factor * at + terms[term];
    }
    return factor * even * select(1.41421356, -1.41421356, path % 2u == 1u);
}
