//! The user's choice of a layer or of columns, which a format follows or refuses.

use crate::read::fault::{Fault, Outcome, listed, quoted};
use crate::read::request::Request;
use crate::settings::{COLUMNS, LAYER};

pub(super) fn refuse_layer(request: Request) -> Outcome<()> {
    match request.layer {
        Some(name) => {
            Err(format!("{LAYER} {} does not apply: this format has no layers", quoted(name))
                .into())
        }
        None => Ok(()),
    }
}

pub(super) fn refuse_columns(request: Request) -> Outcome<()> {
    match request.source.columns {
        Some(_) => {
            Err(format!("{COLUMNS} applies to tables, and this file has geometries of its own")
                .into())
        }
        None => Ok(()),
    }
}

/// Picks the layer that the user names, or else the only one that suits the role.
pub(super) fn choose_layer(layers: &[(String, bool)], request: Request) -> Outcome<usize> {
    let all = || listed(layers.iter().map(|(name, _)| name));
    let named = |wanted: &str| {
        let exact = layers.iter().position(|(name, _)| name == wanted);
        exact.or_else(|| {
            layers.iter().position(|(name, _)| name.to_lowercase() == wanted.to_lowercase())
        })
    };
    if let Some(wanted) = request.layer {
        return named(wanted).ok_or_else(|| {
            format!("it has no layer {} for {LAYER}; it has: {}", quoted(wanted), all()).into()
        });
    }
    let suited: Vec<_> = (0..layers.len()).filter(|&index| layers[index].1).collect();
    match suited[..] {
        [index] => Ok(index),
        // Reading the only layer tells best what is wrong with it.
        [] if layers.len() == 1 => Ok(0),
        [] => {
            let needs = request.role.needs();
            Err(Fault::barren(format!("{needs}, and no layer has those; it has: {}", all())))
        }
        _ => named(request.role.layer_name()).filter(|index| suited.contains(index)).ok_or_else(
            || {
                let names = listed(suited.iter().map(|&index| &layers[index].0));
                format!("several of its layers might be meant: {names}; choose one with {LAYER}")
                    .into()
            },
        ),
    }
}
