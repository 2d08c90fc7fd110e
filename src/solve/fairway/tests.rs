use geo::{Area as _, BooleanOps, MultiPolygon};

use super::{power::Circle, *};
use crate::{
    geometry::{Coord, Frame, Point, Shapes},
    scene::{ExistingRadar, Fairway},
    solve::instance::Instance,
};
use crate::{
    scene::{
        Stand, Stands,
        cost::{CostLaw, RadarType},
        river::{
            River,
            edges::{flat, point},
            spaced,
            tests::{assert_near, between, lines, polygons, rectangle, to_geo, winding},
        },
        sight::{Mast, Sight},
    },
    solve::instance::Ending,
};

struct Case {
    frame: Frame,
    stands: Stands,
    law: CostLaw,
    fairway: Fairway,
    k: u32,
    targets: Vec<Point>,
    existing: Vec<ExistingRadar>,
    sight: Option<Sight>,
    allow_uncovered: bool,
}

impl Case {
    /// All the water of a winding river with an island, 1.6 km long and 300 m wide.
    fn river(frame: Frame) -> Self {
        let rings = [
            between(&winding(0.0, 16), &winding(300.0, 16)),
            rectangle([900.0, 260.0], [1100.0, 300.0]),
        ];
        let placed =
            |ring: Vec<Coord>| ring.into_iter().map(|at| frame.lower(frame.raise(at))).collect();
        let layer = Shapes { polygons: vec![rings.map(placed).to_vec()], ..Shapes::default() };
        let river = River::new(&frame, &[layer], false);
        Self {
            frame,
            fairway: Fairway::new(&frame, &[], river.water.as_ref()),
            stands: Stands::Banks { lines: river.banks, site_cost: 1.0, max_range: f64::INFINITY },
            law: CostLaw::Power { alpha: 2.0, reference_range: 400.0 },
            k: 1,
            targets: Vec::new(),
            existing: Vec::new(),
            sight: None,
            allow_uncovered: false,
        }
    }

    fn region<T>(&self, test: impl Fn(Region) -> T) -> T {
        self.task(|task| divided(task, &[], |regions, _| test(regions[0])))
    }

    fn supply(&self) -> Supply<'_> {
        Supply::new(&self.stands, &self.law, &[])
    }

    /// A line along the x axis, watched from that axis.
    fn line(length: f64) -> Self {
        let line = vec![[0.0, 0.0], [length, 0.0]];
        let stands = Stands::Banks {
            lines: vec![line.iter().copied().map(point).collect()],
            site_cost: 1.0,
            max_range: f64::INFINITY,
        };
        let fairway = Fairway::new(&Frame::Planar, &lines(&[line]), None);
        Self { stands, fairway, ..Self::river(Frame::Planar) }
    }

    fn at_sites(self, spacing: f64, max_range: f64, one_per_site: bool) -> Self {
        let Stands::Banks { lines, .. } = &self.stands else { return self };
        let positions = spaced(&self.frame, lines, spacing).into_iter();
        let sites = positions
            .zip(0..)
            .map(|(position, site)| Stand {
                site,
                position,
                height: None,
                radar_type: None,
                cost: 1.0,
                max_range,
            })
            .collect();
        Self { stands: Stands::Sites { stands: sites, one_per_site }, ..self }
    }

    fn within(mut self, range: f64) -> Self {
        if let Stands::Banks { max_range, .. } = &mut self.stands {
            *max_range = range;
        }
        self
    }

    fn beside_existing(mut self, at: Coord, range: f64) -> Self {
        let mast = Mast { position: self.frame.raise(at), ..Mast::default() };
        self.existing.push(ExistingRadar {
            id: String::new(),
            coord: at,
            mast,
            range,
            radar_type: None,
            has_blind_range: false,
            site: None,
        });
        self
    }

    fn task<T>(&self, run: impl FnOnce(Task) -> T) -> T {
        let Self { frame, stands, law, fairway, k, targets, existing, sight, allow_uncovered } =
            self;
        let demands = &vec![*k; targets.len()];
        let instance = Instance::new(stands, law, targets, demands).under(sight.as_ref());
        let waters = Waters { fairway, k: *k, existing, sight: sight.as_ref(), condition: 0 };
        let allow_uncovered = *allow_uncovered;
        run(Task { instance, frame, fairways: &[waters], known: &[], allow_uncovered })
    }

    fn solve(&self, control: Control) -> Result<Watch, Vec<Unserved>> {
        match self.task(|task| solve(task, &Goal::default(), Start::default(), control)) {
            Err(Failure::NoPlan(none)) => panic!("{none:?}"),
            Err(Failure::Unserved(stretches)) => Err(stretches),
            Ok(watch) => Ok(watch),
        }
    }

    fn cost(&self, cover: &Watch) -> f64 {
        self.supply().total_cost(&cover.solution.radars)
    }

    fn disks(&self, cover: &Watch) -> Vec<Circle> {
        let (supply, existing) = (self.supply(), self.existing.iter());
        let existing = existing.map(|it| Circle { centre: it.mast.position, range: it.range });
        cover.solution.radars.iter().map(|radar| supply.circle(radar)).chain(existing).collect()
    }

    /// The surface that has fewer than k disks, by polygon differences.
    fn uncovered(&self, disks: &[Circle]) -> f64 {
        // The part that has at most 0, 1, ... disks so far.
        let mut short = vec![to_geo(&self.fairway.area); self.k as usize];
        for disk in disks {
            let circle = circumscribed(flat(&self.frame, disk.centre), disk.range);
            for level in (0..short.len()).rev() {
                let outside = short[level].difference(&circle);
                short[level] = if level > 0 { outside.union(&short[level - 1]) } else { outside };
            }
        }
        short[short.len() - 1].unsigned_area()
    }

    /// Checks that nothing is uncovered, and that no radar is spare or breaks a limit.
    fn check(&self, control: Control) -> Watch {
        let cover = self.solve(control).unwrap();
        let (disks, radars) = (self.disks(&cover), &cover.solution.radars);
        assert!(
            self.cost(&cover).is_finite() && cover.solution.bound.unwrap() <= self.cost(&cover)
        );
        assert_eq!(self.uncovered(&disks), 0.0);
        for (index, radar) in radars.iter().enumerate() {
            let others = [&disks[..index], &disks[index + 1..]].concat();
            let is_needed = |&target: &Point| {
                others.iter().filter(|disk| disk.holds(target)).count() < self.k as usize
            };
            assert!(
                self.targets
                    .iter()
                    .chain(cover.points.iter().map(|it| &it.position))
                    .any(is_needed)
                    || self.uncovered(&others) > 0.0
            );
            if let Stands::Sites { one_per_site: true, .. } = self.stands {
                assert!(radars[..index].iter().all(|other| other.stand != radar.stand));
            }
        }
        cover
    }
}

/// A polygon that passes the circle by 2 mm at 400 m.
fn circumscribed(centre: Point, range: f64) -> MultiPolygon {
    const SIDES: u32 = 1024;
    let step = std::f64::consts::TAU / f64::from(SIDES);
    let radius = range / (step / 2.0).cos() + 1e-4;
    let corner = |side| (f64::from(side) * step).sin_cos();
    let ring =
        (0..SIDES).map(corner).map(|(sin, cos)| [centre.x + radius * cos, centre.y + radius * sin]);
    geo::Polygon::new(ring.collect(), Vec::new()).into()
}

fn loosely() -> Control<'static> {
    Control::until_gap(0.1)
}

fn interrupted() -> Control<'static> {
    Control { must_stop: &|| Some(Ending::Interrupted), ..Control::until_gap(0.0) }
}

fn types() -> CostLaw {
    let kind = |range, cost| RadarType { name: String::new(), range, cost };
    CostLaw::Types(vec![kind(260.0, 0.4), kind(420.0, 1.0)])
}

#[test]
fn the_polygon_difference_notices_a_shrunk_range() {
    let case = plain();
    let mut disks = case.disks(&case.check(loosely()));
    disks.iter_mut().for_each(|disk| disk.range -= 0.05);
    assert!(case.uncovered(&disks) > 0.0);
}

fn plain() -> Case {
    Case::river(Frame::Planar)
}

fn check_stopped_and_finished(case: Case) {
    assert_eq!(case.check(interrupted()).solution.ending, Ending::Interrupted);
    assert_eq!(case.check(loosely()).solution.ending, Ending::Proven);
}

#[test]
fn the_globe_is_covered() {
    check_stopped_and_finished(Case::river(Frame::around([[179.99, 70.0]])));
}

#[test]
fn every_point_gets_k_radars() {
    check_stopped_and_finished(Case { k: 3, ..plain() });
}

#[test]
fn fixed_ranges_leave_no_holes() {
    check_stopped_and_finished(Case { law: types(), ..plain() });
}

#[test]
fn point_targets_are_kept() {
    check_stopped_and_finished(Case { targets: vec![Point::planar(1500.0, -500.0)], ..plain() });
}

#[test]
fn a_tight_range_limit_is_kept() {
    // Only the stopped search: with a range below the river's width, the proof takes minutes.
    assert_eq!(plain().within(240.0).check(interrupted()).solution.ending, Ending::Interrupted);
}

#[test]
fn an_existing_radar_counts() {
    check_stopped_and_finished(plain().beside_existing([700.0, 0.0], 400.0));
}

#[test]
fn sites_hold_one_radar_each() {
    check_stopped_and_finished(Case {
        k: 2,
        ..plain().at_sites(200.0, 450.0, true).beside_existing([700.0, 0.0], 600.0)
    });
}

#[test]
fn sites_hold_several_types() {
    check_stopped_and_finished(Case {
        k: 2,
        law: types(),
        ..plain().at_sites(150.0, f64::INFINITY, false)
    });
}

#[test]
fn a_line_gets_equal_radars() {
    // Four radars of range 375 beat three of 500 and five of 300.
    let (case, optimum) = (Case::line(3000.0), 4.0 * (1.0 + (375.0_f64 / 400.0).powi(2)));
    let cover = case.solve(Control::until_gap(0.02)).unwrap();
    assert!(cover.solution.bound.unwrap() <= optimum && optimum <= case.cost(&cover) + 1e-9);
    assert_near(case.cost(&cover), cover.solution.bound.unwrap(), 0.02 * case.cost(&cover));
}

#[test]
fn existing_radars_may_suffice() {
    let case = plain().beside_existing([1500.0, 0.0], 2000.0);
    let solution = case.check(loosely()).solution;
    assert_eq!((solution.radars.len(), solution.ending), (0, Ending::Proven));
}

#[test]
fn disks_that_only_touch_cover_a_line() {
    let case = Case::line(1000.0).at_sites(200.0, 100.0, true);
    assert_eq!(case.solve(loosely()).unwrap().solution.radars.len(), 6);
}

#[test]
fn a_hole_far_below_the_resolution_is_found() {
    let stretches = Case::line(1000.0).at_sites(200.0, 99.9999, true).solve(loosely()).unwrap_err();
    assert_eq!(stretches.len(), 5);
    stretches.iter().for_each(|stretch| assert_near(stretch.worst.x % 200.0, 100.0, 1e-4));
}

#[test]
fn what_is_out_of_range_is_refused_or_left_out() {
    let pool = rectangle([0.0, 0.0], [600.0, 300.0]);
    let fairway = Fairway::new(&Frame::Planar, &polygons(&[pool]), None);
    let mut case = Case { fairway, ..Case::line(600.0).within(250.0) };
    assert_near(case.solve(loosely()).unwrap_err()[0].worst.y, 300.0, 3.0);

    case.allow_uncovered = true;
    let cover = case.solve(interrupted()).unwrap();
    assert!(cover.left_out.iter().all(|stretch| stretch.worst.y > 249.99));
    let mut disks = case.disks(&cover);
    assert!(case.uncovered(&disks) <= 600.0 * 53.0);
    disks.extend(
        cover
            .left_out
            .iter()
            .map(|&Unserved { worst, radius, .. }| Circle { centre: worst, range: radius }),
    );
    assert_eq!(case.uncovered(&disks), 0.0);
}

#[test]
fn sight_holds_at_every_point() {
    let mut case = Case::line(1000.0).at_sites(250.0, f64::INFINITY, false);
    case.fairway =
        Fairway::new(&case.frame, &polygons(&[rectangle([0.0, 50.0], [1000.0, 200.0])]), None);
    let masts: Vec<_> = (0..5)
        .map(|site| Mast { position: point([250.0 * f64::from(site), 0.0]), ..Mast::default() })
        .collect();
    let past =
        |obstacles: &[Shapes]| Some(Sight::new(&Frame::Planar, masts.clone(), obstacles, None));

    case.sight =
        past(&lines(&[vec![[330.0, 30.0], [400.0, 30.0]], vec![[600.0, 10.0], [600.0, 210.0]]]));
    let cover = case.solve(loosely()).unwrap();
    let probes = Grid::new(&case.frame, &case.fairway).probes();
    assert_eq!((cover.resolution, case.uncovered(&case.disks(&cover))), (None, 0.0));
    assert!(probes.iter().all(|&probe| {
        cover.solution.radars.iter().any(|radar| {
            radar.position.distance(probe) <= radar.reach
                && case.sight.as_ref().unwrap().sees(radar.stand.unwrap(), probe)
        })
    }));

    case.sight = past(&polygons(&[rectangle([400.0, 100.0], [420.0, 120.0])]));
    let stretches = case.solve(loosely()).unwrap_err();
    assert!(stretches.iter().all(|stretch| stretch.worst.distance(point([410.0, 115.0])) < 30.0));
}

#[test]
fn a_long_fairway_with_sight_is_sampled_by_its_radars() {
    let mut case = Case::line(40_000.0).at_sites(100.0, 110.0, false);
    let mast = |stand: &Stand| Mast { position: stand.position, ..Mast::default() };
    let masts = case.stands.list().iter().map(mast).collect();
    case.sight = Some(Sight::new(&Frame::Planar, masts, &[], None));
    let cover = case.solve(interrupted()).unwrap();
    assert!(cover.points.len() > 20 * cover.solution.radars.len(), "{}", cover.points.len());
    assert_eq!(case.uncovered(&case.disks(&cover)), 0.0);
}

#[test]
fn a_fairway_with_walls_is_proven_and_seen() {
    let walls = [500.0, 1200.0].map(|x| vec![[x, -400.0], [x + 30.0, 700.0]]);
    for (k, law, gap) in [(1, types(), 0.0), (2, types(), 0.05), (1, plain().law, 0.05)] {
        let mut case = Case { k, law, ..plain().at_sites(70.0, 600.0, k > 1) };
        let mast = |stand: &Stand| Mast { position: stand.position, ..Mast::default() };
        let masts = case.stands.list().iter().map(mast).collect();
        let sight = Sight::new(&Frame::Planar, masts, &lines(&walls), None);
        case.targets.push(point([800.0, -50.0]));
        case.sight = Some(sight.clone());
        let cover = case.solve(Control::until_gap(gap)).unwrap();
        assert_eq!(cover.solution.ending, Ending::Proven);
        let disks = case.disks(&cover);
        for &probe in Grid::new(&case.frame, &case.fairway).probes().iter().chain(&case.targets) {
            let watching = cover.solution.radars.iter().zip(&disks).filter(|(radar, disk)| {
                disk.holds(probe) && sight.sees(radar.stand.unwrap(), probe)
            });
            assert!(watching.count() >= k as usize, "{probe:?}");
        }
    }
}

#[test]
fn a_hole_between_rims_is_found_under_sight_however_small() {
    for step in 1..=12 {
        let (frame, k, hole) = (Frame::Planar, 3, point([0.37 * f64::from(step), 1.3]));
        let around = [0.1_f64, 2.2, 4.3].map(|turn| hole + point([turn.cos(), turn.sin()]) * 100.0);
        let stand = |(site, position)| Stand {
            site,
            position,
            height: None,
            radar_type: None,
            cost: 1.0,
            max_range: 200.0,
        };
        let masts = around.map(|position| Mast { position, ..Mast::default() });
        let case = Case {
            fairway: Fairway::new(&frame, &polygons(&[rectangle([-20.0; 2], [20.0; 2])]), None),
            stands: Stands::Sites {
                stands: (0..).zip(around).map(stand).collect(),
                one_per_site: false,
            },
            sight: Some(Sight::new(&frame, masts.to_vec(), &[], None)),
            k,
            ..Case::river(frame)
        };
        let misses = |reach: f64| {
            case.region(|region| {
                let radar =
                    |at: usize| Placement { position: around[at % 3], reach, stand: Some(at % 3) };
                let radars = Vec::from_iter((0..3 * k as usize).map(radar));
                region.misses(&region.watchers(&radars)).concat().len()
            })
        };
        assert!(misses(100.0 - 3e-8 * f64::from(step)) > 0, "step {step}");
        assert_eq!(misses(100.0 + 1e-7), 0, "step {step}");
    }
}

#[test]
fn a_hole_beside_a_radar_at_its_limit_is_filled() {
    // The first rim only grazes the line, so the second barely moves the worst point by reaching it.
    let banks = [0.0, 90.0].map(|y| vec![point([-100.0, y]), point([100.0, y])]).to_vec();
    let case = Case {
        stands: Stands::Banks { lines: banks, site_cost: 1.0, max_range: 100.0 },
        fairway: Fairway::new(
            &Frame::Planar,
            &lines(&[vec![[-0.1, 99.9999], [5.0, 99.9999]]]),
            None,
        ),
        ..Case::river(Frame::Planar)
    };
    case.region(|region| {
        let radar = |at, reach| Placement { position: point(at), reach, stand: None };
        let given = [radar([0.0, 0.0], 100.0), radar([20.0, 90.0], 20.0)];
        let Completion { radars, is_full, .. } = Completion::of(&[region], &given, &|_| false);
        assert!(is_full && region.misses(&region.watchers(&radars)).concat().is_empty());
    });
}

#[test]
fn each_fairway_gets_its_own_k_and_one_that_is_implied_adds_few_rows() {
    let case = plain().at_sites(100.0, 500.0, true);
    let reach = polygons(&[rectangle([100.0, 150.0], [300.0, 200.0])]);
    let twice = Case { k: 2, fairway: Fairway::new(&case.frame, &reach, None), ..plain() };
    let watch = case.task(|task| {
        let all = task.fairways[0];
        let fairways = &[all, all, Waters { fairway: &twice.fairway, k: 2, ..all }];
        let task = Task { fairways, ..task };
        solve(task, &Goal::default(), Start::default(), Control::until_gap(0.03)).unwrap()
    });
    let disks = case.disks(&watch);
    assert_eq!([case.uncovered(&disks), twice.uncovered(&disks)], [0.0; 2]);
    let rows = |fairway| watch.points.iter().filter(|spot| spot.fairway == fairway).count();
    assert!(4 * rows(1) < rows(0), "{} beside {}", rows(1), rows(0));
}

#[test]
fn a_second_solve_keeps_to_its_goal_and_goes_on_from_the_first_sample() {
    let case = plain().at_sites(100.0, 500.0, true);
    let first = case.check(loosely());
    let sites =
        |watch: &Watch| Vec::from_iter(watch.solution.radars.iter().flat_map(|it| it.stand));
    let mut used = sites(&first);
    used.sort_unstable();
    let quotas = vec![Quota { sites: used.clone(), most: 0 }];
    let required = (0..).find(|site| !used.contains(site)).unwrap();
    let goal = Goal { required: vec![required], quotas, ..Goal::default() };
    let second = case.task(|task| {
        let task = Task { known: &first.points, ..task };
        solve(task, &goal, (&first.solution).into(), loosely()).unwrap()
    });
    assert_eq!(case.uncovered(&case.disks(&second)), 0.0);
    assert!(sites(&second).contains(&required));
    assert!(sites(&second).iter().all(|site| !used.contains(site)));
    assert!(first.points.iter().zip(&second.points).all(|(a, b)| a.position == b.position));
}
