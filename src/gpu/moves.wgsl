// The twin of lane_solver.rs, for one cell and one move.

struct Move {
    keep: f32,
    gain: f32,
    recall: f32,
    noise: f32,
    is_predictor: f32,
    adaptive: f32,
    cos: f32,
    sin: f32,
}

struct Cell {
    state: f32,
    velocity: f32,
    // The last predictor's velocity.
    remembered: f32,
}

// Minus the score.
fn descent(solver_move: Move, cell: Cell) -> f32 {
    return cell.state + cell.velocity * solver_move.cos / solver_move.sin;
}

// An adaptive move needs the sum of `descent` squared over its block of all series and a group's paths.
fn advance(solver_move: Move, cell: Cell, noise: f32, squares: f32) -> Cell {
    if solver_move.adaptive > 0.0 {
        let size = solver_move.adaptive / (squares / f32(GROUP * SERIES) + 1e-12);
        let state = cell.state - ADAPTIVE_DRIFT * size * descent(solver_move, cell) + sqrt(2.0 * size) * noise;
        return Cell(state, cell.velocity, cell.remembered);
    }
    let state = solver_move.keep * cell.state + solver_move.gain * cell.velocity
        + solver_move.recall * cell.remembered + solver_move.noise * noise;
    return Cell(state, cell.velocity, select(cell.remembered, cell.velocity, solver_move.is_predictor > 0.0));
}
