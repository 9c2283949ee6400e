// What the kernels share. The sheet has a row for each row of all members' batches. Its columns are the inputs, the
// labels, each layer's outputs, and then the loss's derivative by each layer's sums.

struct Pass {
    // Of one member.
    rows: u32,
    is_training: u32,
    noise: u32,
    // Where the rows' losses go.
    first_loss: u32,
    shrink: f32,
    rate: f32,
    epsilon: f32,
    keep: f32,
}

@group(0) @binding(0) var<storage, read> batch: Pass;
@group(0) @binding(1) var<storage, read_write> sheet: array<f32>;

// The threads that share a row, each taking some of a layer's units.
const THREADS_PER_ROW = THREADS / ROWS_PER_WORKGROUP;

fn at(row: u32, column: u32) -> u32 {
    return column * MEMBERS * batch.rows + row;
}

fn input_column(layer: u32) -> u32 {
    return select(OUTPUT_COLUMNS[max(layer, 1u) - 1u], 0u, layer == 0u);
}

fn slope_column(layer: u32) -> u32 {
    return OUTPUT_COLUMNS[layer] + UNITS;
}

// The biases follow the last input's weights.
fn weight_at(row: u32, layer: u32, input: u32, output: u32) -> u32 {
    return row / batch.rows * MEMBER_SIZE + OFFSETS[layer] + input * WIDTHS[layer + 1u] + output;
}

const SIZE = MEMBERS * MEMBER_SIZE;

// A thread's weight, or SIZE if it has none. No workgroup has weights of two members.
fn weight_of(workgroup_index: u32, thread: u32) -> u32 {
    let place = workgroup_index % WORKGROUPS_PER_MEMBER * THREADS + thread;
    return select(SIZE, workgroup_index / WORKGROUPS_PER_MEMBER * MEMBER_SIZE + place, place < MEMBER_SIZE);
}
