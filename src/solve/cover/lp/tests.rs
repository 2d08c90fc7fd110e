use super::*;
use crate::solve::{
    cover::{certificate::Certificate, pricing, repair, rows::Rows, samples::SeededRiver},
    instance::Control,
};

#[test]
fn the_barrier_method_agrees_with_the_simplex_method() {
    for seed in 0..12 {
        let sample = SeededRiver::new(seed, 700, 300.0);
        let covering = Covering::new(sample.instance(), Control::until_gap(0.0));
        let mut rows = Rows::new(&covering, 0..covering.targets.len());
        let certificate = Certificate { weights: vec![0.0; rows.len()], ..Certificate::default() };
        let mut disks =
            pricing::cheap_disks(&covering, &rows, &certificate, 3.5, usize::MAX).unwrap().unwrap();
        disks.extend(repair::first_cover(&covering, &[]).unwrap());
        rows.put_in_order(&disks, &[]);
        let columns = rows.columns(&covering, &disks).unwrap();

        let value = by_simplex(&covering, &rows.demands, &columns).unwrap().value;
        let start = WarmStart { weights: &certificate.weights, is_tethered: false };
        let found = barrier::solve(&covering, &rows.demands, &columns, start, 1e-6).unwrap();
        assert!(
            (found.value / value - 1.0).abs() < 1e-5,
            "seed {seed}: {}, not {value}",
            found.value
        );
    }
}
