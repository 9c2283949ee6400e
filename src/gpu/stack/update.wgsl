// One `Update` of schedule.rs, with a thread for each weight.

@group(0) @binding(1) var<storage, read> gradient: array<f32>;
@group(0) @binding(2) var<storage, read_write> weights: array<f32>;
@group(0) @binding(3) var<storage, read_write> average: array<f32>;
@group(0) @binding(4) var<storage, read_write> moments: array<vec2f>;

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
    let own = weight_of(group.x, thread);
    if own >= SIZE {
        return;
    }
    var squares = 0.0;
    for (var part = 0u; part < WORKGROUPS_PER_MEMBER; part++) {
        squares += gradient[SIZE + own / MEMBER_SIZE * WORKGROUPS_PER_MEMBER + part];
    }
    let slope = gradient[own] / max(sqrt(squares * f32(MEMBERS)), 1.0);
    let moment = moments[own] * vec2f(FIRST_MOMENT_DECAY, SECOND_MOMENT_DECAY) + vec2f(slope, slope * slope);
    let weight = weights[own] * batch.shrink - moment.x / (sqrt(moment.y) + batch.epsilon) * batch.rate;
    moments[own] = moment;
    weights[own] = weight;
    average[own] = average[own] * batch.keep + weight * (1.0 - batch.keep);
}
