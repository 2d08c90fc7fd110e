//! The declarations of the options, from which the page makes its form.

use serde_json::{Value, json};

use crate::settings::{
    Form, Given, Group, INPUTS, Options, REQUIREMENT, Scope, Setting, Source, all, of_requirements,
};

pub(super) fn declarations() -> Value {
    let varying = of_requirements();
    let declaration = |setting: Setting| {
        let place = match setting.group {
            _ if INPUTS.contains(&setting) => "input",
            _ if setting == REQUIREMENT => "requirement",
            Group::OneInput => "reading",
            _ if Scope::PLAN.uses(setting) => "study",
            _ => "question",
        };
        json!({
            "key": setting.key,
            "place": place,
            "group": setting.group.heading(),
            "help": setting.help.trim(),
            "isSwitch": setting.form == Form::Switch,
            "repeats": setting.form == Form::Many,
            "varies": varying.contains(&setting),
            "placeholder": setting.placeholder,
            "choices": setting.choices,
            "default": setting.default,
            "expected": expected(setting),
        })
    };
    all().into_iter().chain(Source::SETTINGS.iter().copied()).map(declaration).collect()
}

/// What the option's own parser asks for, units included: `a length such as 800m`.
fn expected(setting: Setting) -> Option<String> {
    let refusal = Options::default().add(setting, Given::Text("?".to_owned())).err()?;
    Some(refusal.to_string().split_once("expected ")?.1.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_length_names_its_units() {
        let words = expected(crate::settings::MAX_RANGE).unwrap();
        assert!(words.starts_with("a length") && words.contains("km"), "{words}");
    }
}
