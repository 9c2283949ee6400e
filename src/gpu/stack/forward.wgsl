// Every layer's outputs.

@group(0) @binding(2) var<storage, read> weights: array<f32>;

fn apply(row: u32, layer: u32, output: u32) {
    let first = input_column(layer);
    var sum = weights[weight_at(row, layer, WIDTHS[layer], output)];
    var weight = weight_at(row, layer, 0u, output);
    for (var input = 0u; input < WIDTHS[layer]; input++) {
        sum += sheet[at(row, first + input)] * weights[weight];
        weight += WIDTHS[layer + 1u];
    }
    sheet[at(row, OUTPUT_COLUMNS[layer] + output)] = select(max(sum, 0.0), sum, layer == LAYERS - 1u);
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let row = id.x / THREADS_PER_ROW;
    for (var layer = 0u; layer < LAYERS; layer++) {
        if row < MEMBERS * batch.rows {
            for (var output = id.x % THREADS_PER_ROW; output < WIDTHS[layer + 1u]; output += THREADS_PER_ROW) {
                apply(row, layer, output);
            }
        }
        storageBarrier();
    }
}
