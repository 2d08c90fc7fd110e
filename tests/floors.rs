//! Imports run one way, as docs/architecture.md draws them. Test code may import anything.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

/// From the bottom up. A module imports only from floors below its own.
const FLOORS: [&[&str]; 11] = [
    &["text"],
    &["error"],
    &["geometry", "settings"],
    &["scene", "read"],
    &["plan"],
    &["solve", "verify", "load"],
    &["study"],
    &["write", "report"],
    &["problem"],
    &["serve"],
    &["cli", "python"],
];

type Module = Vec<String>;

/// Each module with its code, less comments and tests.
fn modules(folder: &Path, parent: &Module, found: &mut BTreeMap<Module, String>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let mut module = parent.clone();
        module.extend((name != "mod").then(|| name.to_owned()));
        if ["tests", "samples", "lib", "main"].contains(&name) {
            continue;
        } else if path.is_dir() {
            modules(&path, &module, found);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.lines().take_while(|line| !line.starts_with("mod tests {"));
            let code = code.filter(|line| !line.trim_start().starts_with("//"));
            found.insert(module, code.collect::<Vec<_>>().join("\n"));
        }
    }
}

/// Every path of two parts or more, with the braces of `use` multiplied out.
fn paths(code: &str) -> Vec<Module> {
    let code = code.replace("::<", " ").replace("pub(in crate::", "pub(in ");
    let code = ["::", "{", "}"]
        .iter()
        .fold(code.to_owned(), |code, mark| code.replace(mark, &format!(" {mark} ")));
    let is_word = |letter: char| letter.is_alphanumeric() || "_:{}*".contains(letter);
    let words: Vec<&str> =
        code.split(|letter| !is_word(letter)).filter(|it| !it.is_empty()).collect();
    let (mut found, mut open, mut path) = (Vec::new(), Vec::<Module>::new(), Module::new());
    for (index, &word) in words.iter().enumerate() {
        let goes_on = index > 0 && words[index - 1] == "::";
        match word {
            "::" => {}
            "{" => open.push(if goes_on { path.clone() } else { Module::new() }),
            "}" => drop(open.pop()),
            _ => {
                if !goes_on {
                    path = open.last().cloned().unwrap_or_default();
                }
                path.push(word.to_owned());
                if words.get(index + 1) != Some(&"::") && path.len() > 1 {
                    found.push(path.clone());
                }
            }
        }
    }
    found
}

/// Who imports whom. The crate's root is the empty module.
fn imports() -> BTreeSet<(Module, Module)> {
    let mut all = BTreeMap::new();
    modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Module::new(), &mut all);
    let mut imports = BTreeSet::new();
    for (module, code) in &all {
        for path in paths(code) {
            let mut target = module.clone();
            for part in &path {
                let child = [&target[..], std::slice::from_ref(part)].concat();
                match part.as_str() {
                    "crate" => target.clear(),
                    "super" => drop(target.pop()),
                    "self" => {}
                    _ if all.contains_key(&child) => target = child,
                    _ => break,
                }
            }
            imports.extend((target != *module).then(|| (module.clone(), target)));
        }
    }
    imports
}

#[test]
fn each_module_imports_only_from_floors_below() {
    let floor = |name: &str| {
        let floor = FLOORS.iter().position(|floor| floor.contains(&name));
        floor.unwrap_or_else(|| panic!("{name} is on no floor"))
    };
    let imports = imports();
    assert!(imports.iter().any(|(from, to)| from[0] == "verify" && to == &["plan"]));
    let upward = imports.iter().filter(|(from, to)| {
        // The root re-exports the public face.
        let to = to.first().map_or("problem", String::as_str);
        from[0] != to && floor(to) >= floor(&from[0])
    });
    let upward: Vec<_> = upward.collect();
    assert!(upward.is_empty(), "{upward:?}");
}

#[test]
fn the_checker_imports_nothing_of_the_solver() {
    let imports = imports();
    let mut reached = BTreeSet::from(["verify"]);
    for _ in FLOORS {
        let next = imports.iter().filter(|(from, _)| reached.contains(&*from[0]));
        let next: Vec<_> = next.map(|(_, to)| to.first().map_or("solve", String::as_str)).collect();
        reached.extend(next);
    }
    assert!(reached.contains("scene") && !reached.contains("solve"), "{reached:?}");
}

/// What is left of a graph when all that lies on no loop is taken away.
fn loops(mut edges: BTreeSet<(String, String)>) -> BTreeSet<(String, String)> {
    loop {
        let before = edges.clone();
        edges.retain(|(from, to)| {
            before.iter().any(|edge| edge.0 == *to) && before.iter().any(|edge| edge.1 == *from)
        });
        if edges.len() == before.len() {
            return edges;
        }
    }
}

#[test]
fn these_folders_have_no_loop_at_any_level() {
    let imports = imports();
    for folder in ["solve", "study", "read", "load", "python"] {
        // Under the deepest module that holds both ends, each end is that module or a child of it.
        let mut edges = BTreeSet::new();
        for (from, to) in imports.iter().filter(|(from, _)| from[0] == folder) {
            let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
            let node = |path: &Module| {
                let child = path.get(shared).map_or("mod.rs", String::as_str);
                format!("{}/{child}", path[..shared].join("/"))
            };
            edges.extend((shared > 0).then(|| (node(from), node(to))));
        }
        assert!(edges.len() > 5);
        let loops = loops(edges);
        assert!(loops.is_empty(), "these imports form loops: {loops:#?}");
    }
}

/// Imports inside a function, and those for types alone, count too.
#[test]
fn the_python_package_has_no_loop() {
    let mut edges = BTreeSet::new();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("python/riparian");
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.extension().is_some_and(|extension| extension == "py") {
            let module = path.file_stem().unwrap().to_str().unwrap();
            for line in fs::read_to_string(&path).unwrap().lines() {
                let Some(rest) = line.trim_start().strip_prefix("from .") else { continue };
                let (from, names) = rest.split_once(" import ").unwrap();
                let imported = if from.is_empty() { names } else { from };
                edges.extend(imported.split(", ").map(|to| (module.to_owned(), to.to_owned())));
            }
        }
    }
    assert!(edges.len() > 30);
    let loops = loops(edges);
    assert!(loops.is_empty(), "these imports form loops: {loops:#?}");
}

#[test]
fn no_two_types_of_the_search_share_a_name() {
    let (mut all, mut homes) = (BTreeMap::new(), BTreeMap::new());
    modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/solve"), &Module::new(), &mut all);
    for (module, code) in &all {
        let is_word = |letter: char| letter.is_alphanumeric();
        let words: Vec<&str> = code.split(|it| !is_word(it)).filter(|it| !it.is_empty()).collect();
        for pair in words.windows(2).filter(|pair| ["struct", "enum", "trait"].contains(&pair[0])) {
            let other = homes.insert(pair[1], module);
            assert_eq!(other, None, "{} is also in {module:?}", pair[1]);
        }
    }
    assert!(homes.contains_key("Tree"));
}
