//! `riparian catalogue`.

use clap::{Arg, ArgMatches, Args};
use serde_json::json;

use super::{Outcome, terminal};
use crate::{
    scene::detection::{Limit, Reach},
    settings::*,
    text::{Table, inert, length, number},
};

const EXAMPLES: &str = "\
The water is open and level, and a mast is the antenna's height above it.

Examples:
  riparian catalogue radars.csv --rcs 1 --rain 16 --separation 30 --mast 15 --mast 40

  Under each requirement of a study:
  riparian catalogue --project study.toml";

/// A project's other keys are read, and say nothing of open water.
const SCOPE: Scope = Scope { command: "catalogue", lacks: &[], hides: &[] };
const CONDITIONS: [Setting; 10] =
    [SEPARATION, RCS, MARGIN, RAIN, PD, PFA, MAST, TARGET_HEIGHT, REFRACTION, LOOK_DOWN];
const READING: [Setting; 4] = [LAYER, COLUMN, WHERE, ENCODING];

#[derive(Args)]
#[command(after_help = EXAMPLES, arg_required_else_help = true, args(arguments()))]
pub struct Options {
    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,
}

fn arguments() -> Vec<Arg> {
    let keys =
        || CONDITIONS.iter().chain(&READING).map(|it| it.key).chain(["project", "save_project"]);
    let mut arguments = SCOPE.arguments();
    arguments.retain(|argument| keys().any(|key| argument.get_id() == key));
    let file = Arg::new(CATALOGUE.key).value_name("FILE").help("The table of radar types");
    arguments.push(file.value_parser(clap::value_parser!(std::path::PathBuf)));
    arguments
}

impl Options {
    pub fn run(&self, matches: &ArgMatches) -> Outcome {
        let (parts, warnings) = SCOPE.study(matches)?.builder.0.conditions()?;
        warnings.texts().iter().for_each(|warning| terminal::tell("note", warning));
        let each = parts.iter().map(|(name, model)| (name, in_words(model), Reach::all(model)));
        if self.json {
            let part = |(name, conditions, types)| json!({"name": name, "conditions": conditions, "types": types});
            terminal::print(json!({"requirements": each.map(part).collect::<Vec<_>>()}))?;
        } else {
            let part = |(name, conditions, types): (&Option<String>, String, Vec<Reach>)| {
                let name = name.as_ref().map(|it| format!("{}: ", inert(it))).unwrap_or_default();
                format!("{name}{conditions}\n\n{}", table(&types))
            };
            terminal::print(each.map(part).collect::<Vec<_>>().join("\n").trim_end())?;
        }
        Ok(super::SUCCESS)
    }
}

fn in_words(model: &Model) -> String {
    let height = model.has_heights().then(|| length(model.target_height(), false));
    let height = height.map(|height| format!("{height} above open water"));
    let all: Vec<_> = model.describe_detection().into_iter().chain(height).collect();
    if all.is_empty() { "with nothing asked but range".to_owned() } else { all.join("; ") }
}

fn table(reaches: &[Reach]) -> Table {
    // Rounded inwards, so that all of the stretch is served.
    let metres =
        |value: Option<f64>, round: fn(f64) -> f64| value.map(|it| length(round(it), false));
    let mut table = Table::default();
    table.words("type", reaches, |it| it.name.clone());
    table.numbers("cost", reaches, |it| number(it.cost));
    table.numbers("mast", reaches, |it| metres(it.mast_height, |it| it).unwrap_or_default());
    table.numbers("serves to", reaches, |it| metres(it.to, f64::floor).unwrap_or("nowhere".into()));
    table.words("limited by", reaches, |it| it.limit.name().to_owned());
    let from = |it: &Reach| metres(it.near_limit.and(it.from), f64::ceil).unwrap_or_default();
    table.numbers("not within", reaches, from);
    table.words("because of", reaches, |it| it.near_limit.map_or("", Limit::name).to_owned());
    table
}
