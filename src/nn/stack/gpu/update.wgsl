// One `Update` of schedule.rs, with a thread for each weight.

@group(0) @binding(1) var<storage, read> gradient: array<f32>;
@group(0) @binding(2) var<storage, read_write> weights: array<f32>;
@group(0) @binding(3) var<storage, read_write> average: array<f32>;
@group(0) @binding(4) var<storage, read_write> moments: array<vec2f>;

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
    const SIZE = MEMBERS * MEMBER_SIZE;
    if id.x >= SIZE {
        return;
    }
    var squares = 0.0;
    for (var part = 0u; part * THREADS < SIZE; part++) {
        squares += gradient[SIZE + part];
    }
    let slope = gradient[id.x] / max(sqrt(squares), 1.0);
    let moment = moments[id.x] * vec2f(FIRST_MOMENT_DECAY, SECOND_MOMENT_DECAY) + vec2f(slope, slope * slope);
    let weight = weights[id.x] * batch.shrink - moment.x / (sqrt(moment.y) + batch.epsilon) * batch.rate;
    moments[id.x] = moment;
    weights[id.x] = weight;
    average[id.x] = average[id.x] * batch.keep + weight * (1.0 - batch.keep);
}
