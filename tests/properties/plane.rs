//! Plane geometry that owes nothing to the library.

pub type Xy = [f64; 2];
pub type Segment = [Xy; 2];

pub fn distance(a: Xy, b: Xy) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

pub fn along([a, b]: Segment, share: f64) -> Xy {
    [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share]
}

/// The share of the way along a segment's line at which it is nearest to a point.
pub fn foot([a, b]: Segment, point: Xy) -> f64 {
    let [x, y] = [b[0] - a[0], b[1] - a[1]];
    ((point[0] - a[0]) * x + (point[1] - a[1]) * y) / (x * x + y * y)
}

/// Positive on the left of a segment.
pub fn side([a, b]: Segment, point: Xy) -> f64 {
    (b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0])
}

pub fn cross(first: Segment, second: Segment) -> bool {
    let parts = |line, [a, b]: Segment| (side(line, a) > 0.0) != (side(line, b) > 0.0);
    parts(first, second) && parts(second, first)
}

pub fn segments(lines: &[Vec<Xy>]) -> impl Iterator<Item = Segment> + '_ {
    lines.iter().flat_map(|line| line.windows(2)).map(|pair| [pair[0], pair[1]])
}

pub fn inside(rings: &[Vec<Xy>], point: Xy) -> bool {
    let ray = [point, [point[0] + 1234.5, point[1] + 678.9]];
    segments(rings).filter(|&edge| cross(ray, edge)).count() % 2 == 1
}

/// The parts of a segment that lie outside a ring.
pub fn outside(segment: Segment, ring: &[Vec<Xy>]) -> Vec<Segment> {
    let share = |edge| side(edge, segment[0]) / (side(edge, segment[0]) - side(edge, segment[1]));
    let crossings = segments(ring).filter(|&edge| cross(segment, edge)).map(share);
    let mut shares: Vec<f64> = crossings.chain([0.0, 1.0]).collect();
    shares.sort_by(f64::total_cmp);
    let parts = shares.windows(2).map(|pair| [along(segment, pair[0]), along(segment, pair[1])]);
    parts.filter(|&part| !inside(ring, along(part, 0.5))).collect()
}
