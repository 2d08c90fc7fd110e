//! Tables that come as named values, not as text. Their columns are told as those of text are.

use super::body::{Body, body_for};
use super::columns::{self, Positions};
use super::dialect::Dialect;
use super::split::Row;
use crate::read::attributes::Schema;
use crate::read::collect::Collector;
use crate::read::fault::Outcome;
use crate::read::names::numbered;
use crate::read::number::Mark;

pub(in crate::read) struct Records<'a>(Body<'a>);

fn row(cells: &[String]) -> Row<'_> {
    Row { number: 0, start: 0, end: 0, cells: cells.iter().map(Into::into).collect() }
}

impl<'a> Records<'a> {
    /// `first` holds the cells of the first few records.
    pub fn new(
        names: Vec<String>,
        first: &[Vec<String>],
        collector: &mut Collector<'a>,
    ) -> Outcome<Self> {
        let (request, header) = (collector.request, row(&names));
        let first: Vec<_> = first.iter().map(|cells| row(cells)).collect();
        let by_number = || {
            let [x, y] =
                request.source.columns.as_ref()?.each_ref().map(|it| numbered(it, names.len()));
            Some(Ok(Positions::Pair(columns::chosen_pair([x?, y?], &header, &first))))
        };
        let positions = columns::recognise(&header, &first, request).or_else(by_number);
        let positions = positions.ok_or_else(|| columns::not_found(&header, request))??;
        let (units, doubtful_title) = (Vec::new(), false);
        let dialect = Dialect {
            separator: 0,
            names,
            units,
            positions,
            rows_above: 0,
            start: 0,
            doubtful_title,
        };
        let mut body = body_for(dialect, &first, collector)?;
        body.schema.set_mark(Mark::Point);
        Ok(Self(body))
    }

    pub fn take<'c>(
        &self,
        row: u32,
        cell: &impl Fn(usize) -> &'c str,
        collector: &mut Collector,
    ) -> Result<(), String> {
        if collector.admits(self.schema(), cell) {
            self.0.take(row, cell, collector)
        } else {
            Ok(())
        }
    }

    pub fn schema(&self) -> &Schema {
        &self.0.schema
    }

    pub fn position_columns(&self) -> impl Iterator<Item = usize> {
        self.0.dialect.positions.columns().into_iter().map(|(_, column)| column)
    }

    /// The east and north columns, if they alone give the position.
    pub fn plain_pair(&self) -> Option<[usize; 2]> {
        match &self.0.dialect.positions {
            Positions::Pair(pair) if pair.axes.iter().all(|axis| axis.is_plain()) => {
                Some(pair.axes.each_ref().map(|axis| axis.column))
            }
            _ => None,
        }
    }
}
