//! The project file: options as TOML.

use std::{
    fs::File,
    io::{self, Read},
    ops::Range,
    path::{Component, Path, PathBuf},
};

use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

use super::{
    Form, Given, INPUTS, Options, REQUIREMENT, Setting, Source, all, cannot_differ, of_requirements,
};
use crate::error::{Error, Result};

/// In bytes. A larger file is some other kind of file.
const LARGEST_PROJECT: u64 = 16 << 20;

/// Each command writes other files, and one command's must not replace another's.
const OUTPUT_KEYS: [&str; 11] = [
    "output",
    "report",
    "json",
    "all",
    "strict",
    "coverage_table",
    "save_uncovered",
    "save_gaps",
    "save_model",
    "save_project",
    "trace",
];

pub(crate) fn read_project(path: &Path) -> Result<Options> {
    let name = path.display().to_string();
    let text = text_of(path).map_err(|error| Error::input(&name, None, error.to_string()))?;
    let project = Project { name, text: &text, folder: path.parent().unwrap_or(Path::new("")) };
    let table = DeTable::parse(&text).map_err(|error| {
        let span = error.span().unwrap_or_default();
        let line = text.lines().nth(project.line(&span) - 1).unwrap_or_default();
        let hint = match () {
            () if line.contains('\\') => "; write a path with / or in 'single quotes'",
            () if line.contains(['“', '”']) => "; use plain \"quotes\"",
            () if line.contains('=') && !line.contains(['"', '\'']) => "; text needs \"quotes\"",
            () => "",
        };
        project.fault(&span, format!("not valid TOML: {}{hint}", error.message()))
    })?;
    project.options(table.get_ref(), Level::Top)
}

fn text_of(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    if File::open(path)?.take(LARGEST_PROJECT).read_to_end(&mut bytes)? as u64 == LARGEST_PROJECT {
        return Err(io::Error::other("a project file may hold less than 16 MiB"));
    }
    // A byte-order mark, as Windows editors write, overrides the encoding named here.
    match encoding_rs::UTF_8.decode(&bytes) {
        (text, _, false) => Ok(text.into_owned()),
        _ => Err(io::Error::other("a project file must be text; save it as UTF-8")),
    }
}

/// What a table of the file is for.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    Top,
    Requirement,
    Input,
}

struct Project<'a> {
    name: String,
    text: &'a str,
    folder: &'a Path,
}

impl Project<'_> {
    fn options(&self, table: &DeTable, level: Level) -> Result<Options> {
        let (known, own_key) = match level {
            Level::Top => (all(), None),
            Level::Requirement => (all(), Some("name")),
            Level::Input => (Source::SETTINGS.to_vec(), Some("path")),
        };
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        let mut options = Options::default();
        for (key, value) in entries {
            let name: &str = key.get_ref();
            if own_key == Some(name) {
                continue;
            }
            let setting = find_key(name, &known).map_err(|cause| self.fault(&key.span(), cause))?;
            if level == Level::Requirement && !of_requirements().contains(&setting) {
                let place = format!("line {}", self.line(&key.span()));
                return Err(cannot_differ(setting).in_file(&self.name, place));
            }
            let values = match value.get_ref() {
                DeValue::Array(list) if setting.form == Form::Many => &list[..],
                _ => std::slice::from_ref(value),
            };
            for value in values {
                let given = self.given(setting, value)?;
                let named = value.get_ref().get("name").unwrap_or(value);
                let place = format!("line {}", self.line(&named.span()));
                options.add(setting, given).map_err(|error| error.in_file(&self.name, place))?;
            }
        }
        Ok(options)
    }

    fn given(&self, setting: Setting, value: &Spanned<DeValue>) -> Result<Given> {
        let refuse = |wanted: &str| self.fault(&value.span(), format!("{setting} takes {wanted}"));
        if setting == REQUIREMENT {
            let table = value.get_ref().as_table();
            let table = table.ok_or_else(|| refuse("tables, each under `[[requirement]]`"))?;
            let name = table.get("name").and_then(|name| name.get_ref().as_str());
            let own = self.options(table, Level::Requirement)?;
            let name = name.ok_or_else(|| refuse("a `name`, as text in \"quotes\""))?;
            return Ok(Given::Requirement(name.to_owned(), own));
        } else if INPUTS.contains(&setting) {
            let (path, reading) = match value.get_ref() {
                DeValue::Table(table) => (table.get("path"), self.options(table, Level::Input)?),
                _ => (Some(value), Options::default()),
            };
            return match path.and_then(|path| path.get_ref().as_str()) {
                Some("-") => Ok(Given::File("-".into(), reading)),
                Some(path) if path.contains(char::is_control) => Err(refuse(
                    "a path, and a backslash in \"double quotes\" is an escape; write it with / or in 'single quotes'",
                )),
                Some(path) if !path.is_empty() => Ok(Given::File(self.folder.join(path), reading)),
                _ => Err(refuse("a path, or a table with a `path`")),
            };
        }
        Ok(Given::Text(match value.get_ref() {
            DeValue::String(text) => text.to_string(),
            DeValue::Integer(number) => number.to_string(),
            DeValue::Float(number) => number.to_string(),
            DeValue::Boolean(on) => on.to_string(),
            DeValue::Datetime(date) => date.to_string(),
            _ if setting.form == Form::Switch => return Err(refuse("true or false")),
            _ => return Err(refuse(&format!("a number or text, as {}", setting.placeholder))),
        }))
    }

    fn line(&self, span: &Range<usize>) -> usize {
        self.text.bytes().take(span.start).filter(|&byte| byte == b'\n').count() + 1
    }

    fn fault(&self, span: &Range<usize>, cause: String) -> Error {
        Error::setting(cause).in_file(&self.name, format!("line {}", self.line(span)))
    }
}

/// The option with this key, or why there is none.
pub(crate) fn find_key(key: &str, known: &[Setting]) -> std::result::Result<Setting, String> {
    let among = |settings: &[Setting]| settings.iter().copied().find(|known| known.key == key);
    if let Some(setting) = among(known) {
        return Ok(setting);
    }
    let likeness = |known: &&Setting| strsim::jaro_winkler(&key.to_lowercase(), known.key);
    let nearest = known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let nearest = nearest.map_or("", |setting| setting.key);
    Err(if among(Source::SETTINGS).is_some() {
        format!("`{key}` is for one input, so it goes in that input's table, beside its `path`")
    } else if among(&all()).is_some() {
        format!("`{key}` is no option of one input; put it at the top, above any table")
    } else if OUTPUT_KEYS.contains(&key) {
        format!("`{key}` is not a setting: each command's outputs go on its command line")
    } else {
        format!("unknown key `{key}`; the nearest known key is `{nearest}`")
    })
}

/// The text of a project file that is to be saved at `path`.
pub(crate) fn write_project(options: &Options, path: &Path) -> Result<String> {
    let mut settings = all();
    // Every key that follows a table's heading belongs to that table.
    settings.sort_by_key(|&setting| setting == REQUIREMENT);
    let lines = folder_of(path).and_then(|folder| entries(options, &settings, &folder));
    Ok(lines.map_err(|error| Error::output(path, error))?.join("\n") + "\n")
}

/// `key = value`, for each of the settings that is given.
fn entries(options: &Options, settings: &[Setting], folder: &Path) -> io::Result<Vec<String>> {
    let mut entries = Vec::new();
    for &setting in settings {
        let values = options.values(setting).map(|given| written(given, folder));
        match &values.collect::<io::Result<Vec<_>>>()?[..] {
            [] => {}
            tables if setting == REQUIREMENT => entries.extend_from_slice(tables),
            [one] => entries.push(format!("{} = {one}", setting.key)),
            many => entries.push(format!("{} = [{}]", setting.key, many.join(", "))),
        }
    }
    Ok(entries)
}

fn written(given: &Given, folder: &Path) -> io::Result<String> {
    let quoted = |text: &str| toml::Value::from(text).to_string();
    match given {
        Given::Text(text) => {
            let is_number = text.parse::<f64>().is_ok_and(|number| {
                number.abs() < f64::from(i32::MAX) && number.to_string() == *text
            });
            Ok(if is_number || text.parse::<bool>().is_ok() { text.clone() } else { quoted(text) })
        }
        Given::Requirement(name, own) => {
            let heading = format!("\n[[{}]]\nname = {}", REQUIREMENT.key, quoted(name));
            Ok([vec![heading], entries(own, &all(), folder)?].concat().join("\n"))
        }
        Given::File(path, reading) => {
            let path = relative(path, folder)?;
            let unwritable = || io::Error::other(format!("{} is not Unicode", path.display()));
            let path =
                path.to_str().ok_or_else(unwritable)?.replace(std::path::MAIN_SEPARATOR, "/");
            Ok(match entries(reading, Source::SETTINGS, folder)?.join(", ") {
                reading if reading.is_empty() => quoted(&path),
                reading => format!("{{ path = {}, {reading} }}", quoted(&path)),
            })
        }
    }
}

/// The real folder that holds a file, from which `..` leads where it seems to.
fn folder_of(file: &Path) -> io::Result<PathBuf> {
    let file = std::path::absolute(file)?;
    let folder = file.parent().unwrap_or(&file);
    Ok(folder.canonicalize().unwrap_or_else(|_| folder.to_owned()))
}

/// The way to a file from a folder, or its whole path if they share only the root.
fn relative(file: &Path, folder: &Path) -> io::Result<PathBuf> {
    if file.as_os_str() == "-" {
        return Ok(file.to_owned());
    }
    let whole = folder_of(file)?.join(file.file_name().unwrap_or("..".as_ref()));
    let shared = whole.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    if !folder.components().take(shared).any(|part| matches!(part, Component::Normal(_))) {
        return Ok(whole);
    }
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(whole.components().skip(shared)).collect();
    Ok(if way.as_os_str().is_empty() { ".".into() } else { way })
}
