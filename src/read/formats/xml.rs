//! Walks through XML for the KML, GPX and OpenStreetMap readers. No declared entity is expanded.

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::geometry::Coord;
use crate::read::fault::{Fault, Outcome, quoted};
use crate::read::limits;
use crate::read::number::{self, Mark};

pub(in crate::read) struct Element<'a>(BytesStart<'a>);

impl Element<'_> {
    /// Without its namespace prefix.
    pub fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    pub fn attribute(&self, name: &str) -> Option<String> {
        let attribute = self.0.try_get_attribute(name).ok()??;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0);
        Some(value.unwrap_or_else(|_| attribute.value.clone()).into_owned())
    }

    /// The position in the attributes `lon` and `lat`.
    pub fn position(&self) -> Result<Coord, String> {
        let degrees = |name: &str, axis| {
            let text =
                self.attribute(name).ok_or_else(|| format!("<{}> has no {name}", self.name()))?;
            number::coordinate(text.trim(), axis, Mark::Point, true)
                .map_err(|why| format!("{name} {} {why}", quoted(&text)))
        };
        Ok([degrees("lon", 0)?, degrees("lat", 1)?])
    }
}

/// The name of the element that lies `levels` above the end of a path, or nothing.
pub(super) fn ancestor<'a>(path: &'a [Element], levels: usize) -> &'a str {
    path.iter().rev().nth(levels).map_or("", Element::name)
}

pub(super) fn root_name(head: &str) -> Outcome<String> {
    let mut reader = Reader::from_str(head);
    loop {
        match reader.read_event().map_err(|error| Fault::corrupt("XML", error))? {
            Event::Start(start) | Event::Empty(start) => {
                return Ok(Element(start).name().to_owned());
            }
            Event::Eof => return Err(Fault::corrupt("XML", "it has no element")),
            _ => {}
        }
    }
}

/// Calls `visit` as each element ends, with the elements above it, itself and its text.
pub(in crate::read) fn walk(
    document: &str,
    mut visit: impl FnMut(&[Element], &Element, &str) -> Outcome<()>,
) -> Outcome<()> {
    let mut reader = Reader::from_str(document);
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().allow_dangling_amp = true;
    let (mut path, mut text) = (Vec::new(), String::new());
    let mut run = || loop {
        match reader
            .read_event()
            .map_err(|error| Fault::corrupt("XML", quoted(&error.to_string())))?
        {
            Event::Start(start) => {
                path.push(Element(start));
                limits::check_depth(path.len())?;
                text.clear();
            }
            Event::End(_) => {
                path.pop().map_or(Ok(()), |element| visit(&path, &element, text.trim()))?;
                text.clear();
            }
            Event::Text(part) => text.push_str(&part),
            Event::CData(part) => text.push_str(&part),
            Event::GeneralRef(reference) => text.push_str(&resolved(&reference)),
            Event::Eof if path.is_empty() => return Ok(()),
            Event::Eof => {
                return Err(Fault::corrupt(
                    "XML",
                    format!("<{}> is never closed", ancestor(&path, 0)),
                ));
            }
            _ => {}
        }
    };
    run().map_err(|fault: Fault| {
        let read = document.bytes().take(reader.buffer_position() as usize);
        let line = 1 + read.filter(|&byte| byte == b'\n').count();
        if fault.place.is_some() { fault } else { Fault::at("line", line, fault.cause) }
    })
}

fn resolved(reference: &BytesRef) -> String {
    let character = reference.resolve_char_ref().ok().flatten().map(String::from);
    let predefined = || resolve_predefined_entity(reference).map(String::from);
    character.or_else(predefined).unwrap_or_else(|| format!("&{};", &**reference))
}
