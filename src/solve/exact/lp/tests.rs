use super::*;
use crate::solve::{
    exact::{
        layout,
        pricing::{self, Proof},
        rows::Rows,
        samples::Sample,
    },
    instance::Control,
};

#[test]
fn the_barrier_method_agrees_with_the_simplex_method() {
    for seed in 0..12 {
        // Enough rows for the equations to be solved from both ends.
        let sample = Sample::new(seed, 700, 300.0);
        let scene = Scene::new(sample.instance(), Control::until_gap(0.0));
        let mut rows = Rows::new(&scene, 0..scene.targets.len());
        let proof = Proof { weights: vec![0.0; rows.len()], ..Proof::default() };
        let mut disks =
            pricing::cheap_disks(&scene, &rows, &proof, 3.5, usize::MAX).unwrap().unwrap();
        disks.extend(layout::first_cover(&scene, &[]));
        rows.put_in_order(&disks, &[]);
        let columns = rows.columns(&scene, &disks).unwrap();

        let mut simplex = Simplex::new(&scene, &rows.demands, &columns);
        assert!(simplex.solve().unwrap());
        let value = simplex.solution().value;
        let start = Start { weights: &proof.weights, is_tethered: false };
        let found = barrier::solve(&scene, &rows.demands, &columns, start, 1e-6).unwrap();
        assert!((simplex.bound() / value - 1.0).abs() < 1e-6, "seed {seed}");
        assert!(
            (found.value / value - 1.0).abs() < 1e-5,
            "seed {seed}: {}, not {value}",
            found.value
        );
    }
}
