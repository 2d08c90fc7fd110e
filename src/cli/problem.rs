//! The options that describe a problem.

use std::path::PathBuf;

use clap::{ArgMatches, Args, ValueEnum};
use riparian::{Bank, Builder, Problem};

use super::{Failure, reading::Inputs, values};

const STANDS: &str = "Where radars may stand";
const WATCH: &str = "What to watch";
const COST: &str = "What radars cost";
const SIGHT: &str = "What radars can see";
const FILES: &str = "Reading every input";

#[derive(Clone, Copy, ValueEnum)]
enum Side {
    Upper,
    Lower,
}

#[derive(Args)]
pub struct ProblemOptions {
    /// Anywhere on these lines, or on the shores of these polygons (repeatable)
    #[arg(long, value_name = "FILE", help_heading = STANDS)]
    river: Vec<PathBuf>,
    /// A straight river between y = 0 and y = WIDTH; implies --planar
    #[arg(long, value_name = "WIDTH", value_parser = values::length, help_heading = STANDS)]
    strip: Option<f64>,
    /// Only one bank of the strip
    #[arg(long, help_heading = STANDS)]
    bank: Option<Side>,
    /// Only at these points, which may have id, cost and max_range
    #[arg(long, value_name = "FILE", help_heading = STANDS)]
    sites: Vec<PathBuf>,
    /// Only at sites spaced this far apart along the banks
    #[arg(long, value_name = "LENGTH", value_parser = values::length, help_heading = STANDS)]
    site_spacing: Option<f64>,
    /// At most one radar on each site
    #[arg(long, help_heading = STANDS)]
    one_per_site: bool,
    /// Also on the edges where a polygon was cut across the water
    #[arg(long, help_heading = STANDS)]
    keep_cuts: bool,
    /// Not inside these polygons
    #[arg(long, value_name = "FILE", help_heading = STANDS)]
    exclude: Vec<PathBuf>,
    /// Radars with a range that already stand: free, and counted in coverage
    #[arg(long, value_name = "FILE", help_heading = STANDS)]
    existing: Vec<PathBuf>,

    /// These points, which may have id and k (repeatable; - for standard input)
    #[arg(long, value_name = "FILE", help_heading = WATCH)]
    targets: Vec<PathBuf>,
    /// Every point of these lines or polygons
    #[arg(long, value_name = "FILE", help_heading = WATCH)]
    cover: Vec<PathBuf>,
    /// Every point of the river's water
    #[arg(long, help_heading = WATCH)]
    cover_water: bool,
    /// Radars needed by each target [default: 1]
    #[arg(short, value_parser = values::radars, help_heading = WATCH)]
    k: Option<u32>,
    /// Only the targets in the water or this near to it
    #[arg(long, value_name = "LENGTH", value_parser = values::length, help_heading = WATCH)]
    within: Option<f64>,
    /// Plan for what can be served, and list the rest
    #[arg(long, help_heading = WATCH)]
    allow_uncovered: bool,

    /// Paid for each radar [default: 0]
    #[arg(long, value_name = "COST", help_heading = COST)]
    site_cost: Option<f64>,
    /// A range costs (range / reference range) ^ ALPHA [default: 2]
    #[arg(long, help_heading = COST)]
    alpha: Option<f64>,
    /// The range whose power costs 1 [default: 1]
    #[arg(long, value_name = "LENGTH", value_parser = values::length, help_heading = COST)]
    reference_range: Option<f64>,
    /// The longest range allowed
    #[arg(long, value_name = "LENGTH", value_parser = values::length, help_heading = COST)]
    max_range: Option<f64>,
    /// Only these types of fixed range, in place of the power law (repeatable)
    #[arg(long, value_name = "NAME:RANGE:COST", value_parser = values::radar_type, help_heading = COST)]
    radar: Vec<(String, f64, f64)>,
    /// A table range,cost in place of the power law
    #[arg(long, value_name = "FILE", help_heading = COST)]
    cost_curve: Option<PathBuf>,

    /// Not through these lines or polygons; needs sites
    #[arg(long, value_name = "FILE", help_heading = SIGHT)]
    obstacles: Vec<PathBuf>,
    /// Not across land; needs sites
    #[arg(long, help_heading = SIGHT)]
    banks_block_sight: bool,
    /// The land that a sight line may cross at each end [default: 75m]
    #[arg(long, value_name = "LENGTH", value_parser = values::length, help_heading = SIGHT)]
    sight_allowance: Option<f64>,

    /// Use coordinates as they are, with no CRS
    #[arg(long, help_heading = FILES)]
    planar: bool,
    /// The CRS of the inputs that state none, such as EPSG:28992
    #[arg(long, help_heading = FILES)]
    crs: Option<String>,
    /// Drop and count the rows that have no valid position
    #[arg(long, help_heading = FILES)]
    skip_invalid: bool,

    #[command(flatten)]
    reading: super::reading::ReadingOptions,
}

impl ProblemOptions {
    /// The builder for these options, and the inputs that it has no use for.
    pub fn builder(&self, matches: &ArgMatches) -> Result<(Builder, Inputs), Failure> {
        let mut inputs = self.reading.aim(matches)?;
        let mut builder = Problem::builder()
            .one_per_site(self.one_per_site)
            .keep_cuts(self.keep_cuts)
            .cover_water(self.cover_water)
            .allow_uncovered(self.allow_uncovered)
            .banks_block_sight(self.banks_block_sight)
            .planar(self.planar)
            .skip_invalid(self.skip_invalid);
        builder = inputs.take("river").fold(builder, Builder::river);
        builder = inputs.take("sites").fold(builder, Builder::sites);
        builder = inputs.take("exclude").fold(builder, Builder::exclude);
        builder = inputs.take("existing").fold(builder, Builder::existing);
        builder = inputs.take("targets").fold(builder, Builder::targets);
        builder = inputs.take("cover").fold(builder, Builder::cover);
        builder = inputs.take("obstacles").fold(builder, Builder::obstacles);
        builder = inputs.take("cost_curve").fold(builder, Builder::cost_curve);
        Ok((self.with_values(builder), inputs))
    }

    fn with_values(&self, mut builder: Builder) -> Builder {
        type Setter = fn(Builder, f64) -> Builder;
        let numbers: [(_, Setter); 8] = [
            (self.strip, Builder::strip),
            (self.site_spacing, Builder::site_spacing),
            (self.within, Builder::within),
            (self.site_cost, Builder::site_cost),
            (self.alpha, Builder::alpha),
            (self.reference_range, Builder::reference_range),
            (self.max_range, Builder::max_range),
            (self.sight_allowance, Builder::sight_allowance),
        ];
        for (value, set) in numbers {
            builder = value.into_iter().fold(builder, set);
        }
        for (name, range, cost) in &self.radar {
            builder = builder.radar_type(name, *range, *cost);
        }
        let bank = self.bank.map(|side| match side {
            Side::Upper => Bank::Upper,
            Side::Lower => Bank::Lower,
        });
        builder = bank.into_iter().fold(builder, Builder::bank);
        builder = self.crs.iter().fold(builder, Builder::crs);
        self.k.into_iter().fold(builder, Builder::k)
    }
}
