//! A scratch folder in which to run the command.

use std::{
    fs,
    path::PathBuf,
    process::{Command, Stdio},
};

use serde_json::Value;
use tempfile::TempDir;

/// On a strip 4 wide, each is 1 from a bank, and too far from the other to share a radar.
pub const TWO_SHIPS: (&str, &str) = ("ships.csv", "id,x,y\ntug,0,1\nferry,10,3\n");

pub const SAMPLE: &str = "--river river.geojson --targets ships.csv --reference-range 1km";

pub struct Folder(TempDir);

pub struct Run {
    pub status: i32,
    pub out: String,
    pub errors: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn with_sample() -> Self {
        let folder = Self::with(&[]);
        folder.run("example .").ends(0);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_riparian"));
        command.current_dir(&self.0).args(arguments.split_whitespace());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.feed(arguments, "")
    }

    pub fn feed(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        fs::write(self.path(".stdin"), input).unwrap();
        let input = fs::File::open(self.path(".stdin")).unwrap();
        self.command(arguments).stdin(input).output().unwrap().into()
    }

    /// The plan file for these options.
    #[track_caller]
    pub fn plan(&self, options: &str) -> Value {
        self.run(&format!("plan --json {options}")).ends(0).json()
    }
}

impl From<std::process::Output> for Run {
    fn from(output: std::process::Output) -> Self {
        let [out, errors] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        Self { status: output.status.code().unwrap_or(-1), out, errors }
    }
}

impl Run {
    #[track_caller]
    pub fn ends(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}{}", self.out, self.errors);
        self
    }

    #[track_caller]
    pub fn says(self, words: &[&str]) -> Self {
        let text = format!("{}{}", self.out, self.errors);
        for word in words {
            assert!(text.contains(word), "{word:?} is not in: {text}");
        }
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

#[track_caller]
pub fn assert_near(value: &Value, expected: f64) {
    let value = value.as_f64().unwrap();
    assert!((value - expected).abs() <= 1e-7 * expected, "{value} is not {expected}");
}

/// One property of each of a plan's radars.
pub fn each(plan: &Value, property: &str) -> Value {
    let features = plan["features"].as_array().unwrap();
    features.iter().map(|feature| feature["properties"][property].clone()).collect()
}

pub fn geometry(kind: &str, coordinates: &str) -> String {
    format!(r#"{{"type": "{kind}", "coordinates": {coordinates}}}"#)
}

pub fn rectangle([west, south]: [f64; 2], [east, north]: [f64; 2]) -> String {
    let ring = [[west, south], [east, south], [east, north], [west, north], [west, south]];
    geometry("Polygon", &format!("[{ring:?}]"))
}
