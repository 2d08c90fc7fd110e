//! All that is to be watched, grouped by which radars of a plan see it.

/// The weight that the same radars see, and that needs the same number of them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sighting {
    /// By rising index among the plan's radars.
    pub radars: Vec<usize>,
    pub k: usize,
    pub is_fairway: bool,
    pub weight: f64,
}

/// Enough to weigh any part of a plan without tracing a sight line.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Sightings {
    pub radars: usize,
    pub groups: Vec<Sighting>,
}

impl Sightings {
    /// All the weight, watched or not.
    pub fn total(&self) -> f64 {
        self.groups.iter().fold(0.0, |sum, group| sum + group.weight)
    }

    /// The weight that is watched with only these radars at work.
    pub fn watched(&self, works: impl Fn(usize) -> bool) -> f64 {
        let is_watched = |group: &&Sighting| {
            group.radars.iter().filter(|&&radar| works(radar)).count() >= group.k
        };
        self.groups.iter().filter(is_watched).fold(0.0, |sum, group| sum + group.weight)
    }

    /// For each radar, the weight that is lost if it fails.
    pub fn sole_weights(&self) -> Vec<f64> {
        self.lost_with(&Vec::from_iter((0..self.radars).map(|radar| vec![radar])))
    }

    /// For each of these sets, which part the radars, the weight that is lost if all of it fails.
    pub fn lost_with(&self, sets: &[Vec<usize>]) -> Vec<f64> {
        let (mut lost, mut set_of) = (vec![0.0; sets.len()], vec![0; self.radars]);
        for (set, radars) in sets.iter().enumerate() {
            radars.iter().for_each(|&radar| set_of[radar] = set);
        }
        for Sighting { radars, k, weight, .. } in
            self.groups.iter().filter(|it| it.radars.len() >= it.k)
        {
            let mut seeing: Vec<usize> = radars.iter().map(|&radar| set_of[radar]).collect();
            seeing.sort_unstable();
            let needed = seeing.chunk_by(|a, b| a == b).filter(|set| radars.len() - set.len() < *k);
            needed.for_each(|set| lost[set[0]] += weight);
        }
        lost
    }

    /// The same without the targets.
    pub fn of_fairway(&self) -> Self {
        let groups = self.groups.iter().filter(|group| group.is_fairway);
        Self { radars: self.radars, groups: groups.cloned().collect() }
    }
}
