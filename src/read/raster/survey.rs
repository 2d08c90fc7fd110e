//! Looks at the tiles under a scene: for fill, for which of them are used, and whether they agree.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rayon::prelude::*;

use super::fill::{self, Fill};
use super::mosaic::{Mosaic, Tile};
use crate::error::{Reason, ReasonKind};
use crate::geometry::Coord;
use crate::read::fault::listed;
use crate::settings::{NO_DATA, TERRAIN};
use crate::text::{count, inert, length, thousands};

/// Of each tile, so many blocks are searched for fill.
const BLOCKS: usize = 12;
/// Fewer places in common say nothing of two rasters.
const FEWEST_SHARED: usize = 5;
/// Posts in one place differ if by more metres than this, and their rasters if one in so many does.
const SAME_POST: f32 = 0.5;
const POSTS_PER_DIFFERENCE: usize = 20;
/// Other grids differ on every slope, so they need a median offset, or distance, of so many metres.
const OFFSET: f32 = 5.0;
const DISTANCE: f32 = 20.0;
/// A raster is finer than another if its cells are less than this share as wide.
const FINER: f64 = 0.7;

/// What the rasters hold at some places.
pub(crate) struct Survey {
    /// For each source, what it gives the scene, in words.
    pub uses: Vec<String>,
    pub notes: Vec<Reason>,
}

/// The post of one tile that is nearest to a place.
#[derive(Clone, Copy)]
struct Post<'a> {
    mosaic: &'a Mosaic,
    tile: &'a Tile,
    index: [usize; 2],
}

/// For each place, the tiles that have data there with their heights. The first counts.
type Stacks<'a> = [Vec<(Post<'a>, f32)>];

/// `names` are those of the sources. Damage is passed over: it is an error once sight meets it.
pub(super) fn survey(mosaics: &[Arc<Mosaic>], names: &[&str], places: &[Coord]) -> Survey {
    let under = |&place: &Coord| -> Vec<Post> {
        let each = mosaics.iter().map(|mosaic| (&**mosaic, mosaic.tiles_under(place)));
        each.flat_map(|(mosaic, tiles)| {
            tiles.into_iter().map(move |(tile, index)| Post { mosaic, tile, index })
        })
        .collect()
    };
    let posts: Vec<Vec<Post>> = places.par_iter().map(under).collect();
    let mut notes = find_fill(&posts);
    let stacks: Vec<Vec<_>> = posts
        .into_par_iter()
        .map(|posts| {
            let read = posts.into_iter();
            read.filter_map(|it| Some((it, it.mosaic.height_in(it.tile, it.index)?))).collect()
        })
        .collect();
    notes.extend(disagreements(&stacks));
    let mut uses = Vec::new();
    for (source, name) in names.iter().enumerate() {
        let tiles = mosaics.iter().flat_map(|mosaic| mosaic.tiles());
        uses.push(use_of(source, tiles.filter(|tile| tile.source == source).count(), &stacks));
        notes.extend(unused(source, name, &stacks));
    }
    Survey { uses, notes }
}

/// Marks the fill of each tile that surely has one. Gives a note of each kind for each source.
fn find_fill(posts: &[Vec<Post>]) -> Vec<Reason> {
    let mut tiles = BTreeMap::<usize, (Post, BTreeSet<[usize; 2]>)>::new();
    for &post in posts.iter().flatten().filter(|it| it.tile.grid.facts.given_no_data.is_none()) {
        let block = [0, 1].map(|axis| post.index[axis] / post.tile.grid.block[axis]);
        tiles.entry(post.tile.serial).or_insert((post, BTreeSet::new())).1.insert(block);
    }
    let search = |(Post { mosaic, tile, .. }, blocks): &(Post, BTreeSet<[usize; 2]>)| {
        let some = blocks.iter().step_by(blocks.len().div_ceil(BLOCKS));
        let read = |&at| Some((mosaic.block(tile, at).ok()?, tile.grid.window(at).size[0]));
        let read: Vec<_> = some.filter_map(read).collect();
        fill::find(&read.iter().map(|(heights, width)| (&heights[..], *width)).collect::<Vec<_>>())
    };
    let tiles: Vec<_> = tiles.into_values().collect();
    let found: Vec<_> = tiles.par_iter().map(search).collect();
    let mut kinds = BTreeMap::<(usize, bool), (&Tile, Fill, usize)>::new();
    for ((post, _), fill) in tiles.iter().zip(found) {
        let Some(fill) = fill else { continue };
        if let Fill::Sure { height, .. } = fill {
            post.tile.fill.get_or_init(|| height);
        }
        let key = (post.tile.source, fill == Fill::Doubtful);
        kinds.entry(key).or_insert((post.tile, fill, 0)).2 += 1;
    }
    let note = |(tile, fill, tiles): (&Tile, Fill, usize)| {
        let others = (tiles > 1).then(|| format!(", like {}", count(tiles - 1, "other tile")));
        let name = inert(&format!("{}{}", tile.name(), others.unwrap_or_default()));
        match fill {
            Fill::Sure { height, gap } => ReasonKind::Assumed.because(format!(
                "{name}: its cells at {} lie {} from all other ground, so they were taken for fill, \
                 with no data; {NO_DATA} none keeps them as heights",
                metres(height),
                metres(gap),
            )),
            Fill::Doubtful => ReasonKind::Doubtful.because(format!(
                "{name}: its cells at 0 m end in cliffs, as fill does, and were read as heights; \
                 {NO_DATA} 0 says that they hold no data, and {NO_DATA} none that they do"
            )),
        }
    };
    kinds.into_values().map(note).collect()
}

/// For each two sources, and within each, the two tiles that disagree at the most places.
fn disagreements(stacks: &Stacks) -> Vec<Reason> {
    let mut pairs = BTreeMap::<[usize; 2], ([Post; 2], Vec<f32>)>::new();
    for (&(used, height), others) in stacks.iter().filter_map(|stack| stack.split_first()) {
        for &(other, its) in others {
            // Small tiles share few places, so those of two sources are taken together.
            let key = match used.tile.source == other.tile.source {
                true => [used.tile.serial, other.tile.serial],
                false => [used, other].map(|post| usize::MAX - post.tile.source),
            };
            pairs.entry(key).or_insert(([used, other], Vec::new())).1.push(height - its);
        }
    }
    let mut pairs: Vec<_> = pairs.into_values().filter(|it| it.1.len() >= FEWEST_SHARED).collect();
    pairs.sort_by_key(|(_, differences)| std::cmp::Reverse(differences.len()));
    let mut notes = BTreeMap::new();
    for ([used, other], differences) in pairs {
        let Some(how) = disagreement(differences, std::ptr::eq(used.mosaic, other.mosaic)) else {
            continue;
        };
        let is_one_source = used.tile.source == other.tile.source;
        let [first, second] = [used, other].map(|it| {
            inert(&if is_one_source { it.tile.name() } else { it.tile.file.to_string() })
        });
        notes.entry([used.tile.source, other.tile.source]).or_insert(ReasonKind::Doubtful.because(
            format!("{first} and {second} overlap and disagree: the first, which is used, {how}"),
        ));
    }
    notes.into_values().collect()
}

fn disagreement(mut differences: Vec<f32>, is_one_grid: bool) -> Option<String> {
    let middle = differences.len() / 2;
    differences.sort_by(f32::total_cmp);
    let offset = differences[middle];
    let is_steady = differences[middle + middle / 2] - differences[middle / 2] < offset.abs() / 2.0;
    differences.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    let unlike = differences.iter().filter(|by| by.abs() > SAME_POST).count();
    let disagrees = match is_one_grid {
        true => unlike * POSTS_PER_DIFFERENCE > differences.len(),
        false => offset.abs() > OFFSET || differences[middle].abs() > DISTANCE,
    };
    disagrees.then(|| match is_steady {
        true => format!(
            "lies about {} {} throughout, as it would on another vertical datum",
            metres(offset.abs()),
            if offset > 0.0 { "higher" } else { "lower" },
        ),
        false => format!("differs by up to {}", metres(differences[differences.len() - 1].abs())),
    })
}

/// `gives 83% of the scene, from 2 of its 12 tiles; heights from 84 m to 145.8 m`.
fn use_of(source: usize, tiles: usize, stacks: &Stacks) -> String {
    let used = || stacks.iter().filter_map(|it| it.first()).filter(|it| it.0.tile.source == source);
    let heights = || used().map(|(_, height)| *height);
    let Some((low, high)) = heights().reduce(f32::min).zip(heights().reduce(f32::max)) else {
        return "gives none of the scene".to_owned();
    };
    let share = match 100 * used().count() / stacks.len() {
        0 => "under 1%".to_owned(),
        share => format!("{share}%"),
    };
    let serials: BTreeSet<usize> = used().map(|(post, _)| post.tile.serial).collect();
    let from = (tiles > 1)
        .then(|| format!(", from {} of its {} tiles", thousands(serials.len()), thousands(tiles)));
    let (from, low, high) = (from.unwrap_or_default(), metres(low), metres(high));
    format!("gives {share} of the scene{from}; heights from {low} to {high}")
}

/// A note if a source, or some of its tiles under the scene, count nowhere.
fn unused(source: usize, name: &str, stacks: &Stacks) -> Option<Reason> {
    let used: BTreeSet<usize> = stacks
        .iter()
        .filter_map(|stack| stack.first().filter(|it| it.0.tile.source == source))
        .map(|(post, _)| post.tile.serial)
        .collect();
    let mut hidden = BTreeMap::<usize, ([Post; 2], usize)>::new();
    for stack in stacks {
        let own = stack.iter().map(|it| it.0).filter(|post| post.tile.source == source);
        for post in own.filter(|post| !used.contains(&post.tile.serial)) {
            hidden.entry(post.tile.serial).or_insert(([post, stack[0].0], 0)).1 += 1;
        }
    }
    hidden.retain(|_, (_, places)| used.is_empty() || *places >= FEWEST_SHARED);
    let Some(&([own, over], _)) = hidden.values().next() else {
        let has_others = stacks.iter().any(|stack| !stack.is_empty());
        return (used.is_empty() && has_others).then(|| {
            let text = "it has data at none of the places that were sampled in the scene";
            ReasonKind::Unused.because(format!("{}: {text}", inert(name)))
        });
    };
    let what = match used.is_empty() {
        true => "it is not used at any place that was sampled".to_owned(),
        false => format!("not used: {}", listed(hidden.values().map(|it| &it.0[0].tile.place))),
    };
    let remedy = match own.mosaic.cell() < FINER * over.mosaic.cell() {
        true => {
            format!(", though it is coarser; give the finer one first, as a {TERRAIN} of its own")
        }
        false => String::new(),
    };
    let text = format!("{name}: {what}, since {} comes first and has data there", over.tile.name());
    Some(ReasonKind::Unused.because(inert(&text) + &remedy))
}

fn metres(height: f32) -> String {
    length((f64::from(height) * 10.0).round() / 10.0, false)
}
