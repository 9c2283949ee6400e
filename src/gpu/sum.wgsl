// A sum over the workgroup, which all its threads must call together.

var<workgroup> partial_sums: array<f32, THREADS>;

fn workgroup_sum(value: f32, thread: u32) -> f32 {
    workgroupBarrier();
    partial_sums[thread] = value;
    workgroupBarrier();
    var sum = 0.0;
    for (var other = 0u; other < THREADS; other++) {
        sum += partial_sums[other];
    }
    return sum;
}
