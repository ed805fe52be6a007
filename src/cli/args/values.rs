//! Reads the values of single flags, such as types and formulas. An error names the flag.

use anyhow::{Context, Result, anyhow, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::formula::Formula;
use crate::model::{Project, TypeId, TypeSet};
use crate::util::text::listed;

/// Returns a parser that accepts one of the words and gives its value. The help lists the words.
pub fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    let value_of = move |given: String| {
        let choice = choices.iter().find(|(word, _)| *word == given);
        choice.map(|&(_, value)| value).ok_or("unknown word")
    };
    PossibleValuesParser::new(choices.map(|(word, _)| word)).try_map(value_of)
}

/// Returns the type that `--type` names. The flag may be left out if the project has only one.
pub fn one_type(project: &Project, code: Option<&str>) -> Result<TypeId> {
    match (code, project.product_types()) {
        (Some(code), _) => project.names().resolve(code).context("--type"),
        (None, &[only]) => Ok(only),
        (None, all) => {
            let codes = listed(all.iter().map(|&id| project.code(id)), 12);
            bail!("say which type with --type: {codes}")
        }
    }
}

/// Returns the types that a repeatable `--type` names, or `None` if the flag was not given.
pub fn chosen_types(project: &Project, codes: &[String]) -> Result<Option<TypeSet>> {
    if codes.is_empty() {
        return Ok(None);
    }
    let types = codes
        .iter()
        .map(|code| project.names().resolve::<TypeId>(code));
    let types = types.collect::<Result<_, _>>();
    Ok(Some(types.map_err(|problem| anyhow!("--type: {problem}"))?))
}

/// Parses the formula that was given as the value of `flag`.
pub fn formula(project: &Project, flag: &str, text: &str) -> Result<Formula> {
    project
        .parse(text)
        .map_err(|problem| anyhow!("{flag} `{text}`: {problem}"))
}

/// Like [`chosen_types`], but without any code it returns all types.
pub fn chosen_or_all_types(project: &Project, codes: &[String]) -> Result<TypeSet> {
    let all = || project.product_types().iter().copied().collect();
    Ok(chosen_types(project, codes)?.unwrap_or_else(all))
}
