// What the two kernels share. Cells are by path, then series.

struct Evaluation {
    solver_move: Move,
    // Which of a stream's draws the move adds.
    draw: u32,
    level_shifts: array<f32, BLOCKS * CHANNELS>,
}

@group(0) @binding(0) var<storage, read> evaluation: Evaluation;
@group(0) @binding(1) var<storage, read_write> cells: array<Cell>;
