// Each row's loss, and in training every layer's slopes. The head's own source defines `row_loss`, which also sets the
// outputs' slopes.

@group(0) @binding(2) var<storage, read> weights: array<f32>;
@group(0) @binding(3) var<storage, read_write> losses: array<f32>;

fn output_of(row: u32, output: u32) -> f32 {
    return sheet[at(row, OUTPUT_COLUMNS[LAYERS - 1u] + output)];
}

fn label_of(row: u32, label: u32) -> f32 {
    return sheet[at(row, WIDTHS[0] + label)];
}

fn set_slope(row: u32, output: u32, slope: f32) {
    sheet[at(row, slope_column(LAYERS - 1u) + output)] = slope;
}

fn pass_down(row: u32, layer: u32, input: u32) {
    let first = weight_at(row, layer, input, 0u);
    var sum = 0.0;
    for (var output = 0u; output < WIDTHS[layer + 1u]; output++) {
        sum += sheet[at(row, slope_column(layer) + output)] * weights[first + output];
    }
    sheet[at(row, slope_column(layer - 1u) + input)] = select(0.0, sum, sheet[at(row, input_column(layer) + input)] > 0.0);
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let row = id.x / THREADS_PER_ROW;
    let is_real = row < MEMBERS * batch.rows;
    if is_real && id.x % THREADS_PER_ROW == 0u {
        losses[batch.first_loss + row] = row_loss(row);
    }
    for (var layer = LAYERS - 1u; layer > 0u && batch.is_training != 0u; layer--) {
        storageBarrier();
        if is_real {
            for (var input = id.x % THREADS_PER_ROW; input < WIDTHS[layer]; input += THREADS_PER_ROW) {
                pass_down(row, layer, input);
            }
        }
    }
}
