use super::*;
use crate::{
    geometry::Point,
    scene::{Stands, cost::CostLaw},
    solve::{
        cover::{disk::total_cost, repair, samples::Sample},
        instance::{Control, Instance},
    },
};

#[test]
fn a_move_keeps_every_target_covered() {
    let mut savings = 0;
    for seed in 0..24 {
        let sample = Sample::new(seed, 3000, 30.0);
        let covering = Covering::new(sample.instance(), Control::until_gap(0.0));
        let cover = repair::first_cover(&covering, &[]).unwrap();
        let moved =
            best_neighbour(&covering, &cover, Freedom { share: 0.1, steps: 8, seed }).unwrap();
        for (target, &demand) in covering.demands.iter().enumerate() {
            let holders = moved.iter().filter(|disk| covering.holds(disk, target)).count();
            assert!(holders >= demand as usize, "seed {seed}, target {target}");
        }
        savings += usize::from(total_cost(&moved) < total_cost(&cover));
    }
    assert!(savings >= 12, "only {savings} covers became cheaper");
}

#[test]
fn a_move_evens_out_neighbours_that_cannot_move_alone() {
    let lines = vec![vec![Point::planar(0.0, 0.0), Point::planar(4.0, 0.0)]];
    let stands = Stands::Banks { lines, site_cost: 1.0, max_range: f64::INFINITY };
    let law = CostLaw::Power { alpha: 2.0, reference_range: 1.0 };
    let targets: Vec<Point> =
        (0..=4000).map(|at| Point::planar(f64::from(at) / 1000.0, 0.0)).collect();
    let demands = vec![1; targets.len()];
    let instance = Instance::new(&stands, &law, &targets, &demands);
    let covering = Covering::new(instance, Control::until_gap(0.0));
    let disk = |x, radius: f64| {
        covering.tight_disk(0, Point::planar(x, 0.0), radius * radius + 1e-9).unwrap()
    };
    let uneven = [disk(0.9, 0.9), disk(2.9, 1.1)];
    let moved =
        best_neighbour(&covering, &uneven, Freedom { share: 0.3, steps: 400, seed: 1 }).unwrap();
    // Two disks of radius 1 cost 4, and the uneven ones 4.02.
    assert!(total_cost(&moved) < 4.005, "{moved:?}");
}
