//! The library gives typed reasons, and names no flag.

use riparian::{Builder, Cause, Error, Input, Problem, ReasonKind, Search};

fn one_ship() -> Builder {
    Problem::builder().strip(4.0).targets(Input::points([[0.0, 1.0]]))
}

#[test]
fn errors_name_options_as_the_library_does() {
    for (builder, kind, options) in [
        (one_ship().alpha(-1.0), ReasonKind::Invalid, &["alpha"][..]),
        (
            one_ship().alpha(1.0).radar_type("a", 1.0, 1.0),
            ReasonKind::Conflict,
            &["radar", "alpha"],
        ),
        (one_ship().keep_cuts(true), ReasonKind::Missing, &["keep_cuts", "river"]),
        (one_ship().max_range(0.5), ReasonKind::Unserved, &["max_range"]),
    ] {
        let error = builder.build().and_then(|it| it.solve(&Search::default())).unwrap_err();
        let text = error.to_string();
        assert!(text.contains(options[0]) && !text.contains("--"), "{text}");
        let (Error::Setting { reason, .. } | Error::NoPlan { reason, .. }) = error else {
            panic!()
        };
        assert_eq!((reason.kind(), &reason.options().collect::<Vec<_>>()[..]), (kind, options));
    }
}

#[test]
fn warnings_and_unserved_targets_are_typed() {
    let far = Input::points([[0.0, 50.0]]);
    let builder = one_ship().targets(far).within(1.0).max_range(0.5).allow_uncovered(true);
    let problem = builder.build().unwrap();
    assert_eq!(problem.warning_reasons()[0].kind(), ReasonKind::LeftOut);
    let plan = problem.solve(&Search::default()).unwrap();
    assert!(
        plan.warnings()[0].starts_with("`within` left out 1") && !plan.to_string().contains("--")
    );
    assert_eq!(plan.uncovered()[0].cause, Some(Cause::OutOfRange));
}
