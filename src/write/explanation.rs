//! An explanation's table of sites, as CSV.

use std::io::{self, Write};

use super::{table::position_columns, text::cell};
use crate::plan::explanation::{Explanation, SiteRole};

/// What follows the figure itself, for a replacement and for a swap.
const EVIDENCE: [&str; 5] = ["status", "at_least", "at_most", "stand_ins", "dropped"];

pub(super) fn sites(file: &mut dyn Write, explanation: &Explanation) -> io::Result<()> {
    let [x, y] = position_columns(explanation.plan.planar);
    let plain = ["site", x, y, "radars", "existing", "cost", "sole_weight", "sole_share"];
    let mut header = Vec::from(plain.map(str::to_owned));
    header.extend((explanation.fairway > 0.0).then(|| "sole_fairway".to_owned()));
    for kind in ["replacement", "swap"] {
        let names = [explanation.measure()].into_iter().chain(EVIDENCE);
        header.extend(names.map(|name| format!("{kind}_{name}")));
    }
    let mut table = csv::Writer::from_writer(file);
    table.write_record(header)?;
    for (roles, exists) in [(&explanation.sites, false), (&explanation.existing, true)] {
        roles.iter().try_for_each(|role| table.write_record(row(explanation, role, exists)))?;
    }
    table.flush()
}

fn row(explanation: &Explanation, role: &SiteRole, exists: bool) -> Vec<String> {
    let number = |value: Option<f64>| value.map(|it| it.to_string()).unwrap_or_default();
    let list = |ids: &[String]| {
        let escaped = ids.iter().map(|id| id.replace('\\', "\\\\").replace('|', "\\|"));
        cell(&Vec::from_iter(escaped).join("|"))
    };
    let mut row = vec![cell(&role.site)];
    row.extend(role.position.map(|it| it.to_string()));
    row.extend([list(&role.radars), exists.to_string()]);
    row.extend(
        [role.cost, role.sole_weight, explanation.sole_share(role)].map(|it| it.to_string()),
    );
    row.extend(role.sole_fairway.map(|it| it.to_string()));
    for (_, found) in role.replacements() {
        row.extend(found.map_or_else(Default::default, |found| {
            let [at_least, at_most] = found.figure.bounds().map(number);
            let (value, status) = (number(found.figure.value()), found.figure.status().to_owned());
            [value, status, at_least, at_most, list(&found.stand_ins), list(&found.dropped)]
        }));
    }
    row
}
