// Fills in the inputs and labels, with a thread for each row. The task's own source defines `draw`.

@group(0) @binding(2) var<storage, read> data: array<u32>;

var<private> drawn_row: u32;
var<private> drawn_columns: u32;

fn number(index: u32) -> f32 {
    return bitcast<f32>(data[index]);
}

// Gives the row its next column.
fn push(value: f32) {
    sheet[at(drawn_row, drawn_columns)] = value;
    drawn_columns++;
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
    drawn_row = id.x;
    let member = id.x / batch.rows;
    if member < MEMBERS {
        draw(member, child(batch.noise, member), id.x % batch.rows);
    }
}
