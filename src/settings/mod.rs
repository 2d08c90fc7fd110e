//! Every option, declared once.
#![allow(dead_code)]

use crate::error::OptionName;

pub(crate) const RIVER: OptionName = OptionName("river");
pub(crate) const STRIP: OptionName = OptionName("strip");
pub(crate) const BANK: OptionName = OptionName("bank");
pub(crate) const SITES: OptionName = OptionName("sites");
pub(crate) const SITE_SPACING: OptionName = OptionName("site_spacing");
pub(crate) const ONE_PER_SITE: OptionName = OptionName("one_per_site");
pub(crate) const KEEP_CUTS: OptionName = OptionName("keep_cuts");
pub(crate) const EXCLUDE: OptionName = OptionName("exclude");
pub(crate) const EXISTING: OptionName = OptionName("existing");
pub(crate) const TARGETS: OptionName = OptionName("targets");
pub(crate) const COVER: OptionName = OptionName("cover");
pub(crate) const COVER_WATER: OptionName = OptionName("cover_water");
pub(crate) const K: OptionName = OptionName("k");
pub(crate) const WITHIN: OptionName = OptionName("within");
pub(crate) const ALLOW_UNCOVERED: OptionName = OptionName("allow_uncovered");
pub(crate) const SITE_COST: OptionName = OptionName("site_cost");
pub(crate) const ALPHA: OptionName = OptionName("alpha");
pub(crate) const REFERENCE_RANGE: OptionName = OptionName("reference_range");
pub(crate) const MAX_RANGE: OptionName = OptionName("max_range");
pub(crate) const RADAR: OptionName = OptionName("radar");
pub(crate) const COST_CURVE: OptionName = OptionName("cost_curve");
pub(crate) const OBSTACLES: OptionName = OptionName("obstacles");
pub(crate) const BANKS_BLOCK_SIGHT: OptionName = OptionName("banks_block_sight");
pub(crate) const SIGHT_ALLOWANCE: OptionName = OptionName("sight_allowance");
pub(crate) const PLANAR: OptionName = OptionName("planar");
pub(crate) const CRS: OptionName = OptionName("crs");
pub(crate) const SKIP_INVALID: OptionName = OptionName("skip_invalid");
pub(crate) const LAYER: OptionName = OptionName("layer");
pub(crate) const COLUMNS: OptionName = OptionName("columns");
pub(crate) const ID_COLUMN: OptionName = OptionName("id_column");
pub(crate) const WHERE: OptionName = OptionName("where");
pub(crate) const ENCODING: OptionName = OptionName("encoding");
pub(crate) const INPUT_CRS: OptionName = OptionName("input_crs");
pub(crate) const METHOD: OptionName = OptionName("method");
pub(crate) const GAP: OptionName = OptionName("gap");
pub(crate) const TIME_LIMIT: OptionName = OptionName("time_limit");
pub(crate) const COLUMN: OptionName = OptionName("column");
pub(crate) const WEIGHT_COLUMN: OptionName = OptionName("weight_column");
