// One move of the solver, with a workgroup for each group of paths.

struct Series {
    stream: u32,
    is_held: u32,
    value: f32,
}

struct Step {
    first_group: u32,
    series: array<Series>,
}

@group(0) @binding(2) var<storage, read> horizon_step: Step;

const BLOCK = GROUP * SERIES;

// A held cell's velocity is that of a point mass at its value.
fn cell_at(index: u32) -> Cell {
    var cell = cells[index];
    let series = horizon_step.series[index % SERIES];
    if series.is_held != 0u {
        cell.velocity = (evaluation.solver_move.cos * cell.state - series.value) / evaluation.solver_move.sin;
    }
    return cell;
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) thread: u32) {
    let solver_move = evaluation.solver_move;
    let first = workgroup.x * BLOCK;
    var squares = 0.0;
    if solver_move.adaptive > 0.0 {
        for (var at = thread; at < BLOCK; at += THREADS) {
            let slope = descent(solver_move, cell_at(first + at));
            squares += slope * slope;
        }
        squares = workgroup_sum(squares, thread);
    }
    for (var at = thread; at < BLOCK; at += THREADS) {
        let stream = child(horizon_step.series[at % SERIES].stream, evaluation.draw);
        let noise = normal(stream, (horizon_step.first_group + workgroup.x) * GROUP + at / SERIES);
        cells[first + at] = advance(solver_move, cell_at(first + at), noise, squares);
    }
}
