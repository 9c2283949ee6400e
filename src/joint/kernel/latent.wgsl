// The twin of latent.rs. One invocation samples one path of one latent series over the whole horizon.
// latent_gpu.rs puts the weights' offsets and the model's constants in front of this text.

const GROUP = 20u;
const STRANDS_PER_WORKGROUP = 3u;
const INPUTS = 7u;
const ENCODER_WIDTH = 16u;
const SCORE_WIDTH = 32u;

struct Move {
    keep: f32,
    gain: f32,
    recall: f32,
    noise: f32,
    is_predictor: f32,
    adaptive: f32,
    cot: f32,
    level_term: array<f32, SCORE_WIDTH>,
}

struct Strand {
    noise: u32,
    group: u32,
    persistence: f32,
    is_factor: f32,
}

struct Job {
    horizon: u32,
    move_count: u32,
    strand_count: u32,
    first_strand: u32,
    strands: array<Strand>,
}

@group(0) @binding(0) var<storage, read> weights: array<f32>;
@group(0) @binding(1) var<storage, read> moves: array<Move>;
@group(0) @binding(2) var<storage, read> job: Job;
@group(0) @binding(3) var<storage, read_write> paths: array<f32>;

var<workgroup> squares: array<array<f32, GROUP>, STRANDS_PER_WORKGROUP>;
var<private> feature: array<f32, ENCODER_WIDTH>;
var<private> conditioned: array<f32, SCORE_WIDTH>;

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

fn from_feature(layer: u32, bias: u32, outputs: u32, unit: u32) -> f32 {
    var sum = weights[bias + unit];
    for (var input = 0u; input < ENCODER_WIDTH; input++) {
        sum += feature[input] * weights[layer + input * outputs + unit];
    }
    return sum;
}

fn encode(memories: vec3f, strand: Strand, elapsed: f32) {
    var inputs = array(memories.x, memories.y, memories.z, 2.0 / elapsed, 0.4 * log(elapsed),
        2.0 * strand.persistence, strand.is_factor);
    for (var unit = 0u; unit < ENCODER_WIDTH; unit++) {
        var sum = weights[ENCODER_BIAS + unit];
        for (var input = 0u; input < INPUTS; input++) {
            sum += inputs[input] * weights[ENCODER + input * ENCODER_WIDTH + unit];
        }
        feature[unit] = max(sum, 0.0);
    }
    for (var unit = 0u; unit < SCORE_WIDTH; unit++) {
        conditioned[unit] = from_feature(FROM_FEATURE, FROM_FEATURE_BIAS, SCORE_WIDTH, unit);
    }
}

fn score_network(noisy: f32, index: u32) -> f32 {
    var first: array<f32, SCORE_WIDTH>;
    for (var unit = 0u; unit < SCORE_WIDTH; unit++) {
        first[unit] = max(conditioned[unit] + noisy * weights[FROM_NOISY + unit] + moves[index].level_term[unit], 0.0);
    }
    var velocity = weights[OUTPUT_BIAS];
    for (var unit = 0u; unit < SCORE_WIDTH; unit++) {
        var sum = weights[HIDDEN_BIAS + unit];
        for (var input = 0u; input < SCORE_WIDTH; input++) {
            sum += first[input] * weights[HIDDEN + input * SCORE_WIDTH + unit];
        }
        velocity += max(sum, 0.0) * weights[OUTPUT + unit];
    }
    return velocity;
}

fn mean_over_group(value: f32, place: vec2u) -> f32 {
    workgroupBarrier();
    squares[place.y][place.x] = value;
    workgroupBarrier();
    var sum = 0.0;
    for (var lane = 0u; lane < GROUP; lane++) {
        sum += squares[place.y][lane];
    }
    return sum / f32(GROUP);
}

fn solve(stream: u32, path: u32, place: vec2u) -> f32 {
    var state = normal(child(stream, 0u), path);
    var remembered = 0.0;
    for (var index = 0u; index < job.move_count; index++) {
        let velocity = score_network(state, index);
        let noise = normal(child(stream, index + 1u), path);
        if moves[index].adaptive > 0.0 {
            let descent = state + velocity * moves[index].cot;
            let size = moves[index].adaptive / (mean_over_group(descent * descent, place) + 1e-12);
            state += sqrt(2.0 * size) * noise - size * descent;
        } else {
            state = moves[index].keep * state + moves[index].gain * velocity
                + moves[index].recall * remembered + moves[index].noise * noise;
            remembered = select(remembered, velocity, moves[index].is_predictor > 0.0);
        }
    }
    return state;
}

@compute @workgroup_size(GROUP, STRANDS_PER_WORKGROUP)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_id) place: vec3u) {
    // Spare invocations cannot leave, because all must reach the barriers. They repeat the last strand.
    let index = workgroup.x * STRANDS_PER_WORKGROUP + place.y;
    let strand = job.strands[min(index, job.strand_count - 1u)];
    var memories = vec3f(0.0);
    for (var step = 0u; step < job.horizon; step++) {
        let elapsed = f32(step + 1u);
        encode(memories, strand, elapsed);
        let surprise = solve(child(strand.noise, step), strand.group * GROUP + place.x, place.xy);

        let persistence = select(strand.persistence, 0.0, step == 0u);
        var mean = persistence * memories.x;
        for (var memory = 0u; memory < 3u; memory++) {
            mean += GATE_GAIN * from_feature(GATES, GATES_BIAS, 3u, memory) * memories[memory];
        }
        let log_scale = 0.5 * log(1.0 - persistence * persistence) + from_feature(LOG_SCALE, LOG_SCALE_BIAS, 1u, 0u);
        let scale = exp(clamp(log_scale, LEAST_LOG_SCALE, MOST_LOG_SCALE));
        let value = clamp(mean + scale * surprise, -LARGEST_VALUE, LARGEST_VALUE);
        memories += vec3f(1.0, max(1.0 / elapsed, RECENT_RATE), 1.0 / elapsed) * (value - memories);
        if index < job.strand_count {
            paths[((job.first_strand + index) * job.horizon + step) * GROUP + place.x] = value;
        }
    }
}
