// One evaluation of the published score network, with a thread for each cell.
//
// A path's series lie on a ring of RING threads. When they are too many for one, each of TILES rings takes a stretch
// of them, with a HALO on both sides that is as wide as the network sees. The halo's own results are wrong, and dropped.

struct Conditions {
    paths: u32,
    values: array<f32>,
}

@group(0) @binding(2) var<storage, read> weights: array<f32>;
@group(0) @binding(3) var<storage, read> conditions: Conditions;

alias Channels = array<f32, CHANNELS>;

var<workgroup> published: array<Channels, THREADS>;
var<private> inputs: array<f32, 3u * CHANNELS>;

fn leaky(value: f32) -> f32 {
    return max(value, LEAK * value);
}

// Drivers overflow to NaN on large inputs.
fn bounded_tanh(value: f32) -> f32 {
    return tanh(clamp(value, -10.0, 10.0));
}

// Fills `inputs` with a convolution's three taps.
fn gather_taps(own: Channels, dilation: u32, thread: u32) {
    workgroupBarrier();
    published[thread] = own;
    workgroupBarrier();
    let first = thread - thread % RING;
    let before = min(first + (thread + dilation * (RING - 1u)) % RING, THREADS - 1u);
    let after = min(first + (thread + dilation) % RING, THREADS - 1u);
    for (var channel = 0u; channel < CHANNELS; channel++) {
        inputs[channel] = published[before][channel];
        inputs[CHANNELS + channel] = own[channel];
        inputs[2u * CHANNELS + channel] = published[after][channel];
    }
}

// One output of the layer at `offset`, from the first `count` inputs. Its biases follow its weights.
fn dense(offset: u32, count: u32, outputs: u32, output: u32) -> f32 {
    var sum = weights[offset + count * outputs + output];
    for (var input = 0u; input < count; input++) {
        sum += inputs[input] * weights[offset + input * outputs + output];
    }
    return sum;
}

fn score_network(noisy: f32, condition: f32, thread: u32) -> f32 {
    var residual: Channels;
    var skips: Channels;
    var own: Channels;
    inputs[0] = noisy;
    for (var channel = 0u; channel < CHANNELS; channel++) {
        residual[channel] = leaky(dense(INPUT, 1u, CHANNELS, channel));
    }
    for (var block = 0u; block < BLOCKS; block++) {
        for (var channel = 0u; channel < CHANNELS; channel++) {
            own[channel] = residual[channel] + evaluation.level_shifts[block * CHANNELS + channel];
        }
        gather_taps(own, DILATIONS[block], thread);
        for (var channel = 0u; channel < CHANNELS; channel++) {
            var halves: vec2f;
            for (var part = 0u; part < 2u; part++) {
                let output = part * CHANNELS + channel;
                halves[part] = dense(CONVOLUTIONS[block], 3u * CHANNELS, 2u * CHANNELS, output)
                    + condition * weights[FROM_CONDITION[block] + output];
            }
            own[channel] = (0.5 + 0.5 * bounded_tanh(0.5 * halves.x)) * bounded_tanh(halves.y);
        }
        for (var channel = 0u; channel < CHANNELS; channel++) {
            inputs[channel] = own[channel];
        }
        for (var channel = 0u; channel < CHANNELS; channel++) {
            let change = leaky(dense(BLOCK_OUTPUTS[block], CHANNELS, 2u * CHANNELS, channel));
            residual[channel] = (residual[channel] + change) * sqrt(0.5);
            let skip = leaky(dense(BLOCK_OUTPUTS[block], CHANNELS, 2u * CHANNELS, CHANNELS + channel));
            skips[channel] += skip / sqrt(f32(BLOCKS));
        }
    }
    gather_taps(skips, 1u, thread);
    for (var channel = 0u; channel < CHANNELS; channel++) {
        own[channel] = leaky(dense(SKIP, 3u * CHANNELS, CHANNELS, channel));
    }
    gather_taps(own, 1u, thread);
    return dense(OUTPUT, 3u * CHANNELS, 1u, 0u);
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) thread: u32) {
    const RINGS = THREADS / RING;
    let ring = workgroup.x * RINGS + thread / RING;
    let slot = thread % RING;
    let path = ring / TILES;
    let place = ring % TILES * (RING - 2u * HALO) + slot;
    // Spare threads cannot leave, because all must reach the barriers.
    let cell = min(path, conditions.paths - 1u) * SERIES + (place + SERIES - HALO) % SERIES;
    let velocity = score_network(cells[cell].state, conditions.values[cell], thread);
    let in_stretch = slot >= HALO && slot < RING - HALO && place < SERIES + HALO;
    if in_stretch && thread / RING < RINGS && path < conditions.paths {
        cells[cell].velocity = velocity;
    }
}
