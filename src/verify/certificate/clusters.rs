//! A tree of ever smaller clusters of the places where radars may stand.

use crate::geometry::Point;

/// Holds everything in a cluster.
#[derive(Clone, Copy, Default)]
pub(in crate::verify) struct Ball {
    pub centre: Point,
    pub radius: f64,
}

/// A ball round each cluster, in the order of a depth-first walk.
pub(in crate::verify) struct Clusters<Item> {
    items: Vec<Item>,
    balls: Vec<Ball>,
}

/// Some items that lie near one another.
pub(in crate::verify) struct Cluster<'a, Item> {
    pub items: &'a [Item],
    balls: &'a [Ball],
}

impl<Item: Send> Clusters<Item> {
    /// Each item is the segment between its `ends`.
    pub fn new(mut items: Vec<Item>, ends: fn(&Item) -> [Point; 2]) -> Self {
        let mut balls = vec![Ball::default(); (2 * items.len()).saturating_sub(1)];
        if !items.is_empty() {
            arrange(&mut items, &mut balls, ends);
        }
        Self { items, balls }
    }

    pub fn whole(&self) -> Option<Cluster<'_, Item>> {
        (!self.items.is_empty()).then_some(Cluster { items: &self.items, balls: &self.balls })
    }
}

impl<Item> Cluster<'_, Item> {
    pub fn ball(&self) -> Ball {
        self.balls[0]
    }

    /// Only for a cluster of two items or more.
    pub fn halves(&self) -> [Self; 2] {
        let (first, second) = self.items.split_at(self.items.len() / 2);
        let (first_balls, second_balls) = self.balls[1..].split_at(2 * first.len() - 1);
        [Self { items: first, balls: first_balls }, Self { items: second, balls: second_balls }]
    }

    /// Whether the work is worth sharing between threads.
    pub fn is_large(&self, points: usize) -> bool {
        self.items.len() + points > 1000
    }
}

fn arrange<Item: Send>(items: &mut [Item], balls: &mut [Ball], ends: fn(&Item) -> [Point; 2]) {
    let first = ends(&items[0])[0];
    let (low, high) = items.iter().flat_map(ends).fold((first, first), |(low, high), at| {
        (
            Point::new(low.x.min(at.x), low.y.min(at.y), low.z.min(at.z)),
            Point::new(high.x.max(at.x), high.y.max(at.y), high.z.max(at.z)),
        )
    });
    let centre = low.toward(high, 0.5);
    let distances = items.iter().flat_map(ends).map(|at| at.distance_squared(centre));
    balls[0] = Ball { centre, radius: distances.fold(0.0, f64::max).sqrt() };
    if items.len() == 1 {
        return;
    }
    let wide = high.x - low.x > high.y - low.y;
    let key = |item: &Item| {
        let [start, end] = ends(item);
        if wide { start.x + end.x } else { start.y + end.y }
    };
    let half = items.len() / 2;
    items.select_nth_unstable_by(half, |a, b| key(a).total_cmp(&key(b)));
    let (first, second) = items.split_at_mut(half);
    let (first_balls, second_balls) = balls[1..].split_at_mut(2 * half - 1);
    super::both(
        half > 1000,
        || arrange(first, first_balls, ends),
        || arrange(second, second_balls, ends),
    );
}
