//! The blocks of an OpenStreetMap PBF file, and the elements that are stored in each.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::Read;

use flate2::bufread::ZlibDecoder;
use prost::Message;
use prost::bytes::Bytes;

use super::element::{Element, Kind, Position};
use super::messages::{Blob, BlobHeader, Block, DenseNodes, Group, HeaderBlock};
use super::messages::{Node, Relation, WAY_MEMBER, Way};
use crate::read::fault::{Fault, Outcome, quoted};
use crate::read::names::is_among;

/// The format's own limits.
const HEADER_BYTES: u64 = 64 << 10;
const BLOCK_BYTES: u64 = 32 << 20;

fn corrupt(detail: impl Display) -> Fault {
    Fault::corrupt("OpenStreetMap PBF file", detail)
}

/// The blocks of data, still packed. The file's headers are checked on the way.
pub(super) fn split(mut file: &[u8]) -> Outcome<Vec<&[u8]>> {
    let mut blocks = Vec::new();
    while !file.is_empty() {
        let size = take(&mut file, 4, 4)?.iter().fold(0, |size, byte| size << 8 | u64::from(*byte));
        let header = BlobHeader::decode(take(&mut file, size, HEADER_BYTES)?).map_err(corrupt)?;
        let packed = take(&mut file, header.size, BLOCK_BYTES)?;
        match header.kind.as_str() {
            "OSMData" => blocks.push(packed),
            "OSMHeader" => {
                let header = HeaderBlock::decode(unpack(packed)?).map_err(corrupt)?;
                check_features(&header.required_features)?;
            }
            _ => {}
        }
    }
    Ok(blocks)
}

fn take<'a>(file: &mut &'a [u8], size: u64, most: u64) -> Outcome<&'a [u8]> {
    if size > most {
        return Err(corrupt("a block is larger than the format allows"));
    }
    file.split_off(..size as usize).ok_or_else(|| corrupt("it ends within a block"))
}

fn check_features(required: &[String]) -> Result<(), String> {
    match required.iter().find(|it| !is_among(it, "OsmSchema-V0.6 DenseNodes LocationsOnWays")) {
        None => Ok(()),
        Some(feature) if feature == "HistoricalInformation" => Err(
            "it is a history file; take the latest versions with: osmium time-filter FILE -o now.osm.pbf"
                .to_owned(),
        ),
        Some(feature) => Err(format!("it needs the feature {}, which is unknown", quoted(feature))),
    }
}

pub(super) fn unpack(packed: &[u8]) -> Outcome<Bytes> {
    let blob = Blob::decode(packed).map_err(corrupt)?;
    let Some(zlib) = blob.zlib else {
        let advice =
            "a block is not packed with zlib; repack it with: osmium cat FILE -o new.osm.pbf";
        return blob.raw.ok_or_else(|| Fault::from(advice));
    };
    let mut block = Vec::with_capacity(blob.raw_size.min(BLOCK_BYTES) as usize);
    ZlibDecoder::new(&zlib[..]).take(BLOCK_BYTES + 1).read_to_end(&mut block).map_err(corrupt)?;
    if block.len() as u64 > BLOCK_BYTES {
        return Err(corrupt("a block is larger than the format allows"));
    }
    Ok(Bytes::from(block))
}

/// What the elements of a block share.
struct Shared<'a> {
    block: &'a Block,
    strings: Vec<Cow<'a, str>>,
}

impl Shared<'_> {
    fn string(&self, index: u32) -> &str {
        self.strings.get(index as usize).map_or("", |string| &**string)
    }

    fn check_strings(&self, indices: &[u32]) -> Outcome<()> {
        if indices.iter().any(|index| *index > 0 && *index as usize >= self.strings.len()) {
            return Err(corrupt("an element names a string that its block lacks"));
        }
        Ok(())
    }

    fn position(&self, lon: i64, lat: i64) -> Position {
        let step = self.block.granularity.unwrap_or(100);
        // Dividing gives the very numbers that the same map has as XML.
        let degrees = |steps: i64, offset: i64| {
            steps.saturating_mul(step).saturating_add(offset) as f64 / 1e9
        };
        Position {
            lon: degrees(lon, self.block.lon_offset),
            lat: degrees(lat, self.block.lat_offset),
        }
    }
}

#[derive(Clone, Copy)]
enum Body<'a> {
    Node { lon: i64, lat: i64 },
    Way(&'a Way),
    Relation(&'a Relation),
}

/// An element as it lies in its block. Looking at it allocates nothing.
pub(super) struct Stored<'a> {
    pub id: i64,
    body: Body<'a>,
    /// Keys and values in turn.
    tags: &'a [u32],
    shared: &'a Shared<'a>,
}

impl Stored<'_> {
    pub fn kind(&self) -> Kind {
        match self.body {
            Body::Node { .. } => Kind::Node,
            Body::Way(_) => Kind::Way,
            Body::Relation(_) => Kind::Relation,
        }
    }

    pub fn has_key(&self, is_wanted: impl Fn(&str) -> bool) -> bool {
        self.tags.iter().step_by(2).any(|key| is_wanted(self.shared.string(*key)))
    }

    pub fn element(&self) -> Element {
        let string = |index: u32| self.shared.string(index).to_owned();
        let tags = self.tags.as_chunks::<2>().0.iter().map(|tag| (string(tag[0]), string(tag[1])));
        Element { tags: tags.collect(), ..self.untagged() }
    }

    pub fn untagged(&self) -> Element {
        let mut element = Element { kind: self.kind(), id: self.id, ..Element::default() };
        match self.body {
            Body::Node { lon, lat } => element.center = Some(self.shared.position(lon, lat)),
            Body::Way(way) => {
                element.nodes = sums(&way.node_steps).collect();
                let places = sums(&way.lon_steps).zip(sums(&way.lat_steps));
                element.geometry =
                    places.map(|(lon, lat)| Some(self.shared.position(lon, lat))).collect();
            }
            Body::Relation(relation) => {
                let members = sums(&relation.member_steps).zip(&relation.roles);
                for ((id, role), kind) in members.zip(&relation.member_kinds) {
                    if *kind == WAY_MEMBER {
                        let role = self.shared.string(*role).to_owned();
                        let way = Element { kind: Kind::Way, id, role, ..Element::default() };
                        element.members.push(way);
                    }
                }
            }
        }
        element
    }
}

fn sums(steps: &[i64]) -> impl Iterator<Item = i64> {
    steps.iter().scan(0_i64, |sum, step| {
        *sum = sum.wrapping_add(*step);
        Some(*sum)
    })
}

fn decode_into(message: &mut impl Message, bytes: &[u8]) -> Outcome<()> {
    message.clear();
    message.merge(bytes).map_err(corrupt)
}

/// Shows every element of an unpacked block to `visit`.
pub(super) fn walk(unpacked: Bytes, mut visit: impl FnMut(&Stored)) -> Outcome<()> {
    let block = Block::decode(unpacked).map_err(corrupt)?;
    let strings = block.strings.iter().flat_map(|strings| &strings.all);
    let strings = strings.map(|bytes| String::from_utf8_lossy(bytes)).collect();
    let shared = Shared { block: &block, strings };
    let (mut node, mut way, mut relation) = (Node::default(), Way::default(), Relation::default());
    let mut tags: Vec<u32> = Vec::new();
    for group in &block.groups {
        let group = Group::decode(group.clone()).map_err(corrupt)?;
        if let Some(dense) = &group.dense {
            walk_dense(dense, &shared, &mut visit)?;
        }
        let mut show = |id: i64, body: Body<'_>, keys: &[u32], values: &[u32]| -> Outcome<()> {
            tags.clear();
            tags.extend(keys.iter().zip(values).flat_map(|(key, value)| [*key, *value]));
            shared.check_strings(&tags)?;
            visit(&Stored { id, body, tags: &tags, shared: &shared });
            Ok(())
        };
        for bytes in &group.nodes {
            decode_into(&mut node, bytes)?;
            show(node.id, Body::Node { lon: node.lon, lat: node.lat }, &node.keys, &node.values)?;
        }
        for bytes in &group.ways {
            decode_into(&mut way, bytes)?;
            show(way.id, Body::Way(&way), &way.keys, &way.values)?;
        }
        for bytes in &group.relations {
            decode_into(&mut relation, bytes)?;
            shared.check_strings(&relation.roles)?;
            show(relation.id, Body::Relation(&relation), &relation.keys, &relation.values)?;
        }
    }
    Ok(())
}

fn walk_dense(dense: &DenseNodes, shared: &Shared, visit: &mut impl FnMut(&Stored)) -> Outcome<()> {
    let count = dense.id_steps.len();
    if dense.lon_steps.len() != count || dense.lat_steps.len() != count {
        return Err(corrupt("a block has not one position for each node"));
    }
    shared.check_strings(&dense.tags)?;
    let mut rest = dense.tags.as_slice();
    let places = sums(&dense.lon_steps).zip(sums(&dense.lat_steps));
    for (id, (lon, lat)) in sums(&dense.id_steps).zip(places) {
        // Only a zero in the place of a key ends the node's tags.
        let pairs = rest.iter().step_by(2).take_while(|key| **key != 0).count();
        let (tags, after) = rest.split_at(rest.len().min(2 * pairs));
        rest = after.get(1..).unwrap_or_default();
        visit(&Stored { id, body: Body::Node { lon, lat }, tags, shared });
    }
    Ok(())
}
