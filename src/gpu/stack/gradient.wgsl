// The mean loss's gradient, with a thread for each weight. Each workgroup's sum of squares follows it.

@group(0) @binding(2) var<storage, read_write> gradient: array<f32>;

fn slope_of(weight: u32) -> f32 {
    var layer = LAYERS - 1u;
    while OFFSETS[layer] > weight % MEMBER_SIZE {
        layer--;
    }
    let place = weight % MEMBER_SIZE - OFFSETS[layer];
    let input = place / WIDTHS[layer + 1u];
    let first_row = weight / MEMBER_SIZE * batch.rows;
    let inputs = at(first_row, input_column(layer) + input);
    let slopes = at(first_row, slope_column(layer) + place % WIDTHS[layer + 1u]);
    var sum = 0.0;
    for (var row = 0u; row < batch.rows; row++) {
        sum += select(sheet[inputs + row], 1.0, input == WIDTHS[layer]) * sheet[slopes + row];
    }
    return sum / f32(MEMBERS * batch.rows);
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
    let weight = weight_of(group.x, thread);
    var slope = 0.0;
    if weight < SIZE {
        slope = slope_of(weight);
        gradient[weight] = slope;
    }
    let squares = workgroup_sum(slope * slope, thread);
    if thread == 0u {
        gradient[SIZE + group.x] = squares;
    }
}
