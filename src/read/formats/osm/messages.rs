//! The protocol buffer messages of OpenStreetMap PBF, with only the fields that are read.
//! Repeated messages are kept as bytes, to be decoded one at a time into the same memory.

use prost::Message;
use prost::bytes::Bytes;

#[derive(Message)]
pub(super) struct BlobHeader {
    #[prost(string, tag = "1")]
    pub kind: String,
    #[prost(uint64, tag = "3")]
    pub size: u64,
}

#[derive(Message)]
pub(super) struct Blob {
    #[prost(bytes = "bytes", optional, tag = "1")]
    pub raw: Option<Bytes>,
    #[prost(uint64, tag = "2")]
    pub raw_size: u64,
    #[prost(bytes = "bytes", optional, tag = "3")]
    pub zlib: Option<Bytes>,
}

#[derive(Message)]
pub(super) struct HeaderBlock {
    #[prost(string, repeated, tag = "4")]
    pub required_features: Vec<String>,
}

#[derive(Message)]
pub(super) struct Block {
    #[prost(message, optional, tag = "1")]
    pub strings: Option<Strings>,
    #[prost(bytes = "bytes", repeated, tag = "2")]
    pub groups: Vec<Bytes>,
    /// In billionths of a degree, as are the offsets.
    #[prost(int64, optional, tag = "17")]
    pub granularity: Option<i64>,
    #[prost(int64, tag = "19")]
    pub lat_offset: i64,
    #[prost(int64, tag = "20")]
    pub lon_offset: i64,
}

#[derive(Message)]
pub(super) struct Strings {
    #[prost(bytes = "bytes", repeated, tag = "1")]
    pub all: Vec<Bytes>,
}

#[derive(Message)]
pub(super) struct Group {
    #[prost(bytes = "bytes", repeated, tag = "1")]
    pub nodes: Vec<Bytes>,
    #[prost(message, optional, tag = "2")]
    pub dense: Option<DenseNodes>,
    #[prost(bytes = "bytes", repeated, tag = "3")]
    pub ways: Vec<Bytes>,
    #[prost(bytes = "bytes", repeated, tag = "4")]
    pub relations: Vec<Bytes>,
}

#[derive(Message)]
pub(super) struct Node {
    #[prost(sint64, tag = "1")]
    pub id: i64,
    #[prost(uint32, repeated, tag = "2")]
    pub keys: Vec<u32>,
    #[prost(uint32, repeated, tag = "3")]
    pub values: Vec<u32>,
    #[prost(sint64, tag = "8")]
    pub lat: i64,
    #[prost(sint64, tag = "9")]
    pub lon: i64,
}

#[derive(Message)]
pub(super) struct DenseNodes {
    #[prost(sint64, repeated, tag = "1")]
    pub id_steps: Vec<i64>,
    #[prost(sint64, repeated, tag = "8")]
    pub lat_steps: Vec<i64>,
    #[prost(sint64, repeated, tag = "9")]
    pub lon_steps: Vec<i64>,
    /// Keys and values in turn, with a zero after those of each node.
    #[prost(uint32, repeated, tag = "10")]
    pub tags: Vec<u32>,
}

#[derive(Message)]
pub(super) struct Way {
    #[prost(int64, tag = "1")]
    pub id: i64,
    #[prost(uint32, repeated, tag = "2")]
    pub keys: Vec<u32>,
    #[prost(uint32, repeated, tag = "3")]
    pub values: Vec<u32>,
    #[prost(sint64, repeated, tag = "8")]
    pub node_steps: Vec<i64>,
    #[prost(sint64, repeated, tag = "9")]
    pub lat_steps: Vec<i64>,
    #[prost(sint64, repeated, tag = "10")]
    pub lon_steps: Vec<i64>,
}

#[derive(Message)]
pub(super) struct Relation {
    #[prost(int64, tag = "1")]
    pub id: i64,
    #[prost(uint32, repeated, tag = "2")]
    pub keys: Vec<u32>,
    #[prost(uint32, repeated, tag = "3")]
    pub values: Vec<u32>,
    #[prost(uint32, repeated, tag = "8")]
    pub roles: Vec<u32>,
    #[prost(sint64, repeated, tag = "9")]
    pub member_steps: Vec<i64>,
    #[prost(uint32, repeated, tag = "10")]
    pub member_kinds: Vec<u32>,
}

pub(super) const WAY_MEMBER: u32 = 1;
