//! One file, or one table that is lent, as a layer.

use super::collect::Collector;
use super::fault::Outcome;
use super::input::Input;
use super::layer::Layer;
use super::request::Request;
use super::{formats, locate};
use crate::settings::lent::Lent;

pub(super) fn read_file(path: &std::path::Path, request: Request) -> Outcome<Layer> {
    let mut collector = Collector::new(request);
    match &request.source.lent {
        Some(Lent::Table(table)) => formats::lent::read(&**table, &mut collector)?,
        _ => formats::read(Input::open(path)?, &mut collector)?,
    }
    if collector.holds_no_radars() {
        collector.warn("it holds no radars");
        return collector.finish();
    }
    collector.check_found()?;
    locate::locate(&mut collector)?;
    collector.close_window();
    collector.finish()
}
