// What records.rs writes.

struct Wiring {
    profile: array<f32, PROFILE_INPUTS>,
    own_weight: f32,
    others_gain: f32,
    // ROWS where there is none.
    neighbours: array<u32, NEIGHBOURS>,
}

struct Series {
    stream: u32,
    first_link: u32,
    end_link: u32,
    crowd_weight: f32,
    persistence: array<f32, 2u * MEMORIES>,
}

struct Direction {
    gain: f32,
    weights: array<f32, SERIES>,
    averaging_weights: array<f32, SERIES>,
}

struct Link {
    series: u32,
    weight: f32,
}

struct Model {
    crowd_persistence: array<f32, MEMORIES>,
    wirings: array<Wiring, ROWS>,
    series: array<Series, SERIES>,
    directions: array<Direction, max(DIRECTIONS, 1u)>,
    links: array<Link>,
}

struct CellFacts {
    spread: f32,
    is_free: f32,
    has_states: f32,
    states: array<f32, STATES>,
}

struct StepFacts {
    earliness: f32,
    memory_rates: array<f32, MEMORIES>,
    cells: array<CellFacts, SERIES>,
}

struct Evaluation {
    solver_move: Move,
    level_inputs: array<f32, LEVEL_INPUTS>,
}
