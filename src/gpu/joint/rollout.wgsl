// The twin of rollout.rs. LANES threads of one workgroup share a path, and each takes every LANES-th row.
//
// A step of the horizon is MOVES + 1 turns. The first draws the prior, each later one carries out a move, and all but
// the last then evaluate the score network. A dispatch takes some turns, and leaves each path's state for the next.

struct Job {
    first_turn: u32,
    end_turn: u32,
    // Alternates between dispatches, so that none overwrites the squares that it reads.
    parity: u32,
    first_path: u32,
    paths: u32,
    steps: u32,
    moves: u32,
    has_offsets: u32,
}

struct RowState {
    past: array<f32, MEMORIES + STATES>,
    source: f32,
    output: f32,
    // The rest is for series alone.
    stretched: f32,
    memories: array<f32, MEMORIES>,
    cell: Cell,
}

struct PathState {
    crowd: array<f32, MEMORIES>,
    // For the Langevin step: the sum over the series of `descent` squared.
    squares: array<f32, 2>,
    rows: array<RowState, ROWS>,
}

@group(0) @binding(0) var<storage, read> job: Job;
@group(0) @binding(1) var<storage, read> model: Model;
@group(0) @binding(2) var<storage, read> steps: array<StepFacts>;
@group(0) @binding(3) var<storage, read> evaluations: array<Evaluation>;
@group(0) @binding(4) var<storage, read> weights: array<f32>;
// It has room for the last workgroup's spare paths, which cannot leave because all must reach the barriers.
@group(0) @binding(5) var<storage, read_write> paths: array<PathState>;
// By group, step, series and path. A cell holds its source's offset until its score is known.
@group(0) @binding(6) var<storage, read_write> scores: array<f32>;

var<private> path: u32;
var<private> lane: u32;

fn score_at(step: u32, series: u32) -> u32 {
    return ((path / GROUP * job.steps + step) * SERIES + series) * GROUP + path % GROUP;
}

fn expected(series: u32) -> f32 {
    var sum = 0.0;
    for (var memory = 0u; memory < MEMORIES; memory++) {
        sum += model.series[series].persistence[memory] * paths[path].rows[series].memories[memory]
            + model.series[series].persistence[MEMORIES + memory] * paths[path].crowd[memory];
    }
    return sum;
}

fn forget() {
    for (var series = lane; series < SERIES; series += LANES) {
        paths[path].rows[series].memories = array<f32, MEMORIES>();
    }
    if lane == 0u {
        paths[path].crowd = array<f32, MEMORIES>();
    }
    storageBarrier();
}

// The twin of conditions.rs.
fn recall_past(step: u32) {
    for (var series = lane; series < SERIES; series += LANES) {
        let spread = steps[step].cells[series].spread;
        for (var at = 0u; at < MEMORIES + STATES; at++) {
            var input: f32;
            if at < MEMORIES {
                input = paths[path].rows[series].memories[at] / spread;
            } else {
                let gap = steps[step].cells[series].states[at - MEMORIES] * spread - expected(series);
                input = gap * steps[step].cells[series].has_states;
            }
            paths[path].rows[series].past[at] = clamp(input, -LARGEST_VALUE, LARGEST_VALUE);
        }
    }
    storageBarrier();
    for (var task = lane; task < DIRECTIONS * (MEMORIES + STATES); task += LANES) {
        let direction = task / (MEMORIES + STATES);
        let at = task % (MEMORIES + STATES);
        var sum = 0.0;
        for (var series = 0u; series < SERIES; series++) {
            sum += model.directions[direction].averaging_weights[series] * paths[path].rows[series].past[at];
        }
        paths[path].rows[SERIES + direction].past[at] = sum;
    }
}

// Sets every row's source, with a share of its offset, and stretches the sources along the directions.
fn spread_sources(step: u32, offset_share: f32) {
    for (var series = lane; series < SERIES; series += LANES) {
        var source = paths[path].rows[series].cell.state;
        if job.has_offsets != 0u && path < job.paths {
            source += offset_share * scores[score_at(step, series)];
        }
        paths[path].rows[series].source = source;
    }
    storageBarrier();
    for (var direction = lane; direction < DIRECTIONS; direction += LANES) {
        var sum = 0.0;
        for (var series = 0u; series < SERIES; series++) {
            sum += model.directions[direction].weights[series] * paths[path].rows[series].source;
        }
        paths[path].rows[SERIES + direction].source = sum;
    }
    storageBarrier();
    for (var series = lane; series < SERIES; series += LANES) {
        var sum = paths[path].rows[series].source;
        for (var direction = 0u; direction < DIRECTIONS; direction++) {
            sum += model.directions[direction].gain * model.directions[direction].weights[series]
                * paths[path].rows[SERIES + direction].source;
        }
        paths[path].rows[series].stretched = sum;
    }
    storageBarrier();
}

fn surprise(series: u32) -> f32 {
    var sum = 0.0;
    for (var link = model.series[series].first_link; link < model.series[series].end_link; link++) {
        sum += model.links[link].weight * paths[path].rows[model.links[link].series].stretched;
    }
    return sum;
}

fn row_inputs(row: u32, step: u32, move_index: u32) -> array<f32, STACK_INPUTS> {
    const PROFILE = MEMORIES + STATES + 1u;
    const LEVEL = PROFILE + PROFILE_INPUTS;
    const NOISY = LEVEL + LEVEL_INPUTS;
    var inputs: array<f32, STACK_INPUTS>;
    for (var at = 0u; at < MEMORIES + STATES; at++) {
        inputs[at] = paths[path].rows[row].past[at];
    }
    inputs[MEMORIES + STATES] = steps[step].earliness;
    for (var at = 0u; at < PROFILE_INPUTS; at++) {
        inputs[PROFILE + at] = model.wirings[row].profile[at];
    }
    for (var at = 0u; at < LEVEL_INPUTS; at++) {
        inputs[LEVEL + at] = evaluations[move_index].level_inputs[at];
    }
    inputs[NOISY] = paths[path].rows[row].source;
    if row < SERIES {
        inputs[NOISY + 1u] = (surprise(row) - inputs[NOISY] * model.wirings[row].own_weight) * model.wirings[row].others_gain;
    }
    for (var at = 0u; at < NEIGHBOURS; at++) {
        let neighbour = model.wirings[row].neighbours[at];
        if neighbour < ROWS {
            inputs[NOISY + 2u + at] = paths[path].rows[neighbour].source;
        }
    }
    return inputs;
}

// The twin of cpu.rs.
fn evaluate(step: u32, move_index: u32) {
    spread_sources(step, evaluations[move_index].solver_move.cos);
    for (var row = lane; row < ROWS; row += LANES) {
        paths[path].rows[row].output = apply_stack(row_inputs(row, step, move_index))[0];
    }
    storageBarrier();
    // Along a direction, its own row has the say.
    for (var direction = lane; direction < DIRECTIONS; direction += LANES) {
        var missing = paths[path].rows[SERIES + direction].output;
        for (var series = 0u; series < SERIES; series++) {
            missing -= model.directions[direction].weights[series] * paths[path].rows[series].output;
        }
        paths[path].rows[SERIES + direction].output = missing;
    }
    storageBarrier();
    for (var series = lane; series < SERIES; series += LANES) {
        var velocity = paths[path].rows[series].output;
        for (var direction = 0u; direction < DIRECTIONS; direction++) {
            velocity += model.directions[direction].weights[series] * paths[path].rows[SERIES + direction].output;
        }
        paths[path].rows[series].cell.velocity = velocity * steps[step].cells[series].is_free;
    }
}

// A turn after an adaptive move is always the first of its dispatch, because it reads other workgroups' squares.
fn move_cells(step: u32, turn: u32) {
    let solver_move = evaluations[max(turn, 1u) - 1u].solver_move;
    var squares = 0.0;
    if turn > 0u && solver_move.adaptive > 0.0 && path < job.paths {
        for (var other = 0u; other < GROUP; other++) {
            squares += paths[path - path % GROUP + other].squares[1u - job.parity];
        }
    }
    for (var series = lane; series < SERIES; series += LANES) {
        let noise = normal(child(child(model.series[series].stream, step), turn), job.first_path + path);
        var cell = Cell(noise, 0.0, 0.0);
        if turn > 0u {
            cell = advance(solver_move, paths[path].rows[series].cell, noise, squares);
        }
        paths[path].rows[series].cell = cell;
    }
}

fn leave_squares(solver_move: Move) {
    storageBarrier();
    if lane == 0u {
        var squares = 0.0;
        for (var series = 0u; series < SERIES; series++) {
            let slope = descent(solver_move, paths[path].rows[series].cell);
            squares += slope * slope;
        }
        paths[path].squares[job.parity] = squares;
    }
}

// The twin of `Base::advance`.
fn finish_step(step: u32) {
    spread_sources(step, 1.0);
    for (var series = lane; series < SERIES; series += LANES) {
        paths[path].rows[series].output = surprise(series);
        let error = expected(series) + paths[path].rows[series].output;
        for (var memory = 0u; memory < MEMORIES; memory++) {
            let kept = paths[path].rows[series].memories[memory];
            paths[path].rows[series].memories[memory] = kept + (error - kept) * steps[step].memory_rates[memory];
        }
        if path < job.paths {
            scores[score_at(step, series)] = error / steps[step].cells[series].spread;
        }
    }
    storageBarrier();
    if lane == 0u {
        var error = 0.0;
        for (var memory = 0u; memory < MEMORIES; memory++) {
            error += model.crowd_persistence[memory] * paths[path].crowd[memory];
        }
        for (var series = 0u; series < SERIES; series++) {
            error += model.series[series].crowd_weight * paths[path].rows[series].output;
        }
        for (var memory = 0u; memory < MEMORIES; memory++) {
            paths[path].crowd[memory] += (error - paths[path].crowd[memory]) * steps[step].memory_rates[memory];
        }
    }
    storageBarrier();
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
    path = id.x / LANES;
    lane = id.x % LANES;
    if job.first_turn == 0u {
        forget();
    }
    for (var at = job.first_turn; at < job.end_turn; at++) {
        let step = at / (job.moves + 1u);
        let turn = at % (job.moves + 1u);
        if turn == 0u {
            recall_past(step);
        }
        move_cells(step, turn);
        if turn == job.moves {
            finish_step(step);
        } else {
            evaluate(step, turn);
            if evaluations[turn].solver_move.adaptive > 0.0 {
                leave_squares(evaluations[turn].solver_move);
            }
        }
    }
}
