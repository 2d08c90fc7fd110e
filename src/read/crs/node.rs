//! The tree of a CRS in well-known text.

use super::registry::System;
use crate::read::fault::quoted;
use crate::read::limits;
use crate::read::names::{is_among, key};

const UNITS: &str = "UNIT LENGTHUNIT ANGLEUNIT SCALEUNIT";

/// `KEYWORD["text", 1, CHILD[...]]`.
#[derive(Default)]
pub(super) struct Node<'a> {
    pub keyword: String,
    pub values: Vec<&'a str>,
    children: Vec<Node<'a>>,
}

impl<'a> Node<'a> {
    /// Reads values and children up to a closing bracket, or at the top to the end of the text.
    pub fn parse(keyword: &str, rest: &mut &'a str, depth: usize) -> Result<Self, String> {
        limits::check_depth(depth)?;
        let mut node = Self { keyword: keyword.trim().to_ascii_uppercase(), ..Self::default() };
        while let Some(at) = rest.find(['"', '[', '(', ']', ')', ',']) {
            let (word, mark) = (rest[..at].trim(), rest.as_bytes()[at]);
            *rest = &rest[at + 1..];
            match mark {
                b'"' => {
                    let Some((text, after)) = rest.split_once('"') else { break };
                    node.values.push(text);
                    *rest = after;
                }
                b'[' | b'(' => node.children.push(Self::parse(word, rest, depth + 1)?),
                _ => node.values.extend(Some(word).filter(|word| !word.is_empty())),
            }
            if matches!(mark, b']' | b')') {
                return Ok(node);
            }
        }
        if depth == 0 { Ok(node) } else { Err("its WKT is cut short".to_owned()) }
    }

    pub fn text(&self, index: usize) -> &'a str {
        self.values.get(index).copied().unwrap_or_default()
    }

    pub fn number(&self, index: usize) -> Result<f64, String> {
        let number = self.text(index).parse().ok().filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| format!("its {} {} has no number", self.keyword, quoted(self.text(0))))
    }

    pub fn all(&self, keywords: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| is_among(&child.keyword, keywords))
    }

    pub fn child(&self, keywords: &str) -> Option<&Self> {
        self.all(keywords).next()
    }

    /// The first at any depth.
    pub fn find(&self, keywords: &str) -> Option<&Self> {
        let inside = || self.children.iter().find_map(|child| child.find(keywords));
        if is_among(&self.keyword, keywords) { Some(self) } else { inside() }
    }

    /// Metres or radians in the unit of this node, or of its axes.
    pub fn unit(&self) -> Option<f64> {
        self.child(UNITS).or_else(|| self.child("AXIS")?.child(UNITS))?.number(1).ok()
    }

    /// What the registry has under this node's code.
    pub fn coded(&self) -> Option<System> {
        let id = self.all("AUTHORITY ID").find(|id| is_among(&key(id.text(0)), "epsg esri"))?;
        System::with_code(id.text(1))
    }

    pub fn registered(&self) -> Option<System> {
        self.coded().or_else(|| System::named(self.text(0)))
    }
}
