//! `activate`, and its type in the library.

use std::io::{BufRead, BufReader, Write};

use riparian::{Builder, Error, Input, Place, Problem, Query, Search};
use serde_json::{Value, json};

use crate::support::Folder;

const SITES: (&str, &str) = ("sites.csv", "id,x,y\nwest,0,0\neast,10,0\n");

#[test]
fn each_line_is_answered_at_once_and_a_bad_one_changes_nothing() {
    let folder = Folder::with(&[SITES]);
    let mut child =
        folder.command("activate --planar --sites sites.csv --max-range 20").spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut ask = |line: &[u8]| -> Value {
        input.write_all(&[line, b"\n"].concat()).unwrap();
        serde_json::from_str(&lines.next().unwrap().unwrap()).unwrap()
    };
    let mut first = ask(br#"{"id": "06:00", "targets": [[0, 2]]}"#);
    assert!(first["bound"].take().as_f64().unwrap() > 3.999);
    let expected = json!({"id": "06:00", "status": "optimal", "cost": 4.0, "bound": null,
        "radars": [{"site": "west", "range": 2.0}], "switch_on": ["west"], "switch_off": []});
    assert_eq!(first, expected);
    for (line, word) in [
        (r#"{"id": 7, "targets": [[0, 90]]}"#, "out of range"),
        (r#"{"id": 7, "targets": [[9, 1]], "k": 0}"#, "k is 0"),
        (r#"{"id": 7, "targets": [[9, 1]], "offline": ["north"]}"#, "north"),
        (r#"{"id": 7, "targets": [[9, 1]], "offline": ["west", "east"]}"#, "no plan"),
        (r#"{"id": 7, "targets": [[9, 1]], "ofline": []}"#, "ofline"),
        (r#"{"id": 7, "targets": [[9]]}"#, "[x, y]"),
        (r#"{"id": 7, "targets": [[1e200, 0]]}"#, "too large"),
        (r#"{"id": 7}"#, "targets"),
    ] {
        let answer = ask(line.as_bytes());
        assert!(answer["id"] == 7 && answer["error"].as_str().unwrap().contains(word), "{answer}");
    }
    for line in [&b"{"[..], b"[1, []]", b"\xff\xfe", &[b'['; 100_000]] {
        assert!(ask(line)["error"].is_string());
    }
    let twice = ask(br#"{"targets": [{"id": "tug", "position": [0, 2], "k": 2}]}"#);
    assert_eq!((&twice["cost"], &twice["switch_on"]), (&json!(8.0), &json!([])));
    let empty = ask(br#"{"targets": []}"#);
    assert_eq!((&empty["radars"], &empty["switch_off"]), (&json!([]), &json!(["west"])));
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn activate_takes_sites_and_no_targets() {
    let folder = Folder::with(&[SITES]);
    folder.run("activate --strip 4").ends(2).says(&["needs sites"]);
    folder.run("activate --planar --sites -").ends(2).says(&["queries"]);
    folder
        .run("activate --planar --sites sites.csv --targets sites.csv")
        .ends(2)
        .says(&["each query"]);
}

fn at_sites(sites: impl IntoIterator<Item = (usize, [f64; 2])>) -> Builder {
    let sites = sites.into_iter().map(|(index, at)| Place::new(at).id(index.to_string()));
    Problem::builder().planar(true).sites(Input::points(sites))
}

#[test]
fn a_tie_keeps_the_running_site_while_another_must_switch() {
    let sites = [[0.0, 0.0], [10.0, 0.0], [100.0, 0.0], [200.0, 0.0]];
    for start in [1.0, 9.0] {
        let mut activator =
            at_sites(sites.into_iter().enumerate()).activator(Search::default()).unwrap();
        activator.answer(Query::new([[start, 1.0], [100.0, 1.0]])).unwrap();
        let answer = activator.answer(Query::new([[5.0, 1.0], [200.0, 1.0]])).unwrap();
        assert_eq!((answer.switch_on, answer.switch_off), (vec!["3".into()], vec!["2".into()]));
    }
}

/// Whole coordinates and few prices make ties common.
#[test]
fn answers_cost_what_a_fresh_plan_would_and_switch_on_only_to_save() {
    let (search, mut ties) = (Search::default().gap(0.0), 0);
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let sites: Vec<_> = (0..10)
            .map(|index| (index, [(index / 2 * 3) as f64, (index % 2 * 4) as f64]))
            .collect();
        let model = |builder: Builder| match seed % 5 {
            0 => builder.alpha(0.0).max_range(5.0),
            1 => builder
                .radar_type("small", 3.0, 1.0)
                .radar_type("large", 6.0, 2.0)
                .k(2)
                .one_per_site(true),
            2 => {
                builder.site_cost(3.0).existing(Input::points([Place::new([0.0, 2.0]).range(3.0)]))
            }
            3 => builder
                .alpha(0.0)
                .max_range(6.0)
                .obstacles(Input::lines([vec![[4.5, 0.7], [4.5, 3.3]]])),
            _ => builder.alpha(1.0).k(2),
        };
        let mut activator = model(at_sites(sites.clone())).activator(search.clone()).unwrap();
        let mut running: Vec<String> = Vec::new();
        for _ in 0..10 {
            let targets: Vec<_> =
                (0..3).map(|_| [random.u8(0..13).into(), random.u8(1..4).into()]).collect();
            let offline = random.usize(..10);
            let fresh = |allowed: &dyn Fn(usize) -> bool| {
                let online =
                    sites.iter().copied().filter(|site| site.0 != offline && allowed(site.0));
                let problem =
                    model(at_sites(online)).targets(Input::points(targets.clone())).build();
                problem.and_then(|problem| problem.solve(&search)).map(|plan| plan.cost())
            };
            let answer =
                activator.answer(Query::new(targets.clone()).offline([offline.to_string()]));
            let (answer, cost) = match (answer, fresh(&|_| true)) {
                (Err(Error::NoPlan { .. }), Err(Error::NoPlan { .. })) => continue,
                (answer, cost) => (answer.unwrap(), cost.unwrap()),
            };
            assert!((answer.cost - cost).abs() <= 1e-8 * cost, "seed {seed}: {answer:?} {cost}");
            if fresh(&|site| running.contains(&site.to_string())).is_ok_and(|kept| kept <= cost) {
                assert_eq!(answer.switch_on, [""; 0], "seed {seed}");
                ties += 1;
            }
            running.retain(|site| !answer.switch_off.contains(site));
            running.extend(answer.switch_on);
            assert!(
                answer.radars.iter().all(|radar| running.contains(radar.site.as_ref().unwrap()))
            );
        }
    }
    assert!(ties > 20, "{ties}");
}
