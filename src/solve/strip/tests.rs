use super::{close, dp};
use crate::{
    geometry::Point,
    scene::{Stands, cost::CostLaw},
    solve::{
        cover::{self, Start},
        instance::{Control, Ending, Instance},
    },
};

#[test]
fn closing_a_loose_cover_reaches_the_optimum_of_both_methods() {
    let mut closed = 0;
    for seed in 0..6 {
        let mut random = fastrand::Rng::with_seed(seed);
        let targets: Vec<_> =
            (0..90).map(|_| Point::planar(3.0 * random.f64(), random.f64())).collect();
        let lines =
            [0.0, 1.0].map(|y| vec![Point::planar(-1.0, y), Point::planar(4.0, y)]).to_vec();
        let stands = Stands::Banks { lines, site_cost: 0.05 * (seed % 2) as f64, max_range: 1.3 };
        let (law, demands) = (CostLaw::Power { alpha: 2.0, reference_range: 1.0 }, [1; 90]);
        let instance = Instance::new(&stands, &law, &targets, &demands);
        let solve =
            |gap| cover::solve(instance, Start::default(), Control::until_gap(gap)).unwrap();
        let (loose, least) = (solve(0.2), instance.cost(&solve(0.0).radars));
        closed += usize::from(instance.cost(&loose.radars) > 1.001 * least);

        let control = Control::until_gap(0.0);
        for found in
            [close(instance, &loose, control).unwrap(), dp(instance, None, control).unwrap()]
        {
            assert_eq!(found.ending, Ending::Proven);
            for figure in [instance.cost(&found.radars), found.bound.unwrap()] {
                assert!(
                    (figure / least - 1.0).abs() < 1e-8,
                    "seed {seed}: {figure} beside {least}"
                );
            }
        }
    }
    assert!(closed > 0, "every loose cover was the cheapest already");
}
