//! Options that say how to read one input: the one named last before them.

use std::path::PathBuf;

use clap::{ArgMatches, Args};
use riparian::Input;

use super::{Failure, values};

const HEADING: &str = "Reading the input named just before";

const INPUT_OPTIONS: [&str; 9] = [
    "plan",
    "river",
    "sites",
    "exclude",
    "existing",
    "targets",
    "cover",
    "obstacles",
    "cost_curve",
];

#[derive(Args)]
pub struct ReadingOptions {
    /// Its layer, sheet or object
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    layer: Vec<String>,
    /// Its x and y columns, by name or by number from 1
    #[arg(long, value_name = "X,Y", value_parser = values::columns, help_heading = HEADING)]
    columns: Vec<(String, String)>,
    /// The column that holds its ids
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    id_column: Vec<String>,
    /// Only its features with this value (repeatable)
    #[arg(long, value_name = "ATTRIBUTE=VALUE", value_parser = values::filter, help_heading = HEADING)]
    r#where: Vec<(String, String)>,
    /// Its text encoding, such as windows-1251
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    encoding: Vec<String>,
    /// Its CRS, in place of --crs
    #[arg(long, value_name = "CRS", help_heading = HEADING)]
    input_crs: Vec<String>,
}

/// The inputs, in the order of the command line.
pub struct Inputs(Vec<Named>);

struct Named {
    option: &'static str,
    /// Its index among the arguments.
    place: usize,
    input: Input,
}

impl ReadingOptions {
    /// Every input of the command line, each with the options that follow it.
    pub fn aim(&self, matches: &ArgMatches) -> Result<Inputs, Failure> {
        let mut inputs = Inputs::new(matches);
        inputs.apply(matches, "layer", &self.layer, Input::layer)?;
        inputs.apply(matches, "columns", &self.columns, |input, (x, y)| input.columns(x, y))?;
        inputs.apply(matches, "id_column", &self.id_column, Input::id_column)?;
        inputs.apply(matches, "where", &self.r#where, |input, (key, value)| {
            input.filter(key, value)
        })?;
        inputs.apply(matches, "encoding", &self.encoding, Input::encoding)?;
        inputs.apply(matches, "input_crs", &self.input_crs, Input::crs)?;
        Ok(inputs)
    }
}

pub fn uses_standard_input(matches: &ArgMatches) -> bool {
    let paths =
        INPUT_OPTIONS.iter().filter_map(|option| matches.try_get_many::<PathBuf>(option).ok()?);
    paths.flatten().any(|path| path.as_os_str() == "-")
}

impl Inputs {
    fn new(matches: &ArgMatches) -> Self {
        let mut named = Vec::new();
        for option in INPUT_OPTIONS {
            let Ok(Some(paths)) = matches.try_get_many::<PathBuf>(option) else { continue };
            let places = matches.indices_of(option).into_iter().flatten();
            named.extend(paths.zip(places).map(|(path, place)| Named {
                option,
                place,
                input: path.into(),
            }));
        }
        named.sort_by_key(|named| named.place);
        Self(named)
    }

    fn apply<'a, T>(
        &mut self,
        matches: &ArgMatches,
        option: &str,
        values: &'a [T],
        set: impl Fn(Input, &'a T) -> Input,
    ) -> Result<(), Failure> {
        let flag = option.replace('_', "-");
        let mut previous = None;
        for (value, place) in values.iter().zip(matches.indices_of(option).into_iter().flatten()) {
            let Some(named) = self.0.iter_mut().rfind(|named| named.place < place) else {
                return Err(Failure::Usage(format!(
                    "--{flag} applies to the input named just before it, so put it after that file"
                )));
            };
            if previous.replace(named.place) == Some(named.place) && option != "where" {
                return Err(Failure::Usage(format!(
                    "--{flag} is given twice for one input; put each after the file that it is for"
                )));
            }
            named.input = set(std::mem::take(&mut named.input), value);
        }
        Ok(())
    }

    /// Removes and returns the inputs of one option.
    pub fn take(&mut self, option: &str) -> impl Iterator<Item = Input> {
        self.0.extract_if(.., move |named| named.option == option).map(|named| named.input)
    }
}
