//! The edit that makes one option of two, as when `GSP` turns out to be a slip for `GPS`.

use std::borrow::Cow;

use super::action::EditAction;
use super::draft::Draft;
use super::edit::Edit;
use crate::model::entries::key::Key;
use crate::model::entries::records::OptionId;
use crate::model::entries::shape::Shape;
use crate::model::entries::value::Value;
use crate::model::names::Namespace;
use crate::model::problem::Problem;
use crate::model::project::Project;

/// Returns the other option that has this code, with which a renamed option would have to merge.
pub fn option_to_merge_with(project: &Project, id: OptionId, code: &str) -> Option<OptionId> {
    let holder = OptionId::try_from(project.names.get(Namespace::Options, code)?).ok()?;
    (holder != id).then_some(holder)
}

/// Makes all that names `old` name `into` instead, and removes `old`. Its name and note go to
/// `into` where that has none. A waiver of `old` is left to lapse, since it was not given for
/// `into`.
pub fn merge_options(project: &Project, old: OptionId, into: OptionId) -> Result<Edit, Problem> {
    let (old_code, new_code) = (project.code(old), project.code(into));
    let mut draft = Draft::new(project);
    draft.rename_in_formulas(project, old.into(), new_code)?;
    for (user, key) in project.uses(old.into()) {
        let value = match (user.kind().shape(key), project.value(user, key)) {
            (Shape::Reference(_), _) => new_code.into(),
            (Shape::References(_), Some(Value::List(mut codes))) => {
                if codes.iter().any(|code| code == new_code) {
                    codes.retain(|code| code != old_code);
                }
                for code in codes.iter_mut().filter(|code| *code == old_code) {
                    *code = Cow::Borrowed(new_code);
                }
                Value::List(codes)
            }
            _ => continue,
        };
        draft.set(user, &[(key, Some(value))])?;
    }
    if project.is_written(into.into()) {
        for key in [Key::Name, Key::Note] {
            if project.value(into.into(), key).is_none() {
                draft.set(into.into(), &[(key, project.value(old.into(), key))])?;
            }
        }
    }
    draft.remove(old.into())?;
    let action = EditAction::MergedOption {
        old: old_code.into(),
        into: new_code.into(),
    };
    Ok(draft.finish(action, into))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::Document;
    use crate::model::{all_items, edits};

    fn project(text: &str) -> Project {
        let text = format!("format = 1\nnotation = 'sap'\n{text}");
        Document::from_text("p.toml", &text)
            .unwrap()
            .project()
            .clone()
    }

    fn option(project: &Project, code: &str) -> OptionId {
        project.names().resolve(code).unwrap()
    }

    #[test]
    fn all_that_named_the_old_option_names_the_other() {
        let before = project(
            "option = [{ id = 'GPS' }, { id = 'GSP', name = 'Tracker' }, { id = 'A' }]
            group = [{ id = 'both', options = ['GSP', 'A', 'GPS'] }, { id = 'one', options = ['GSP', 'A'] }]
            type = [{ id = 'T', options = ['GSP'] }, { id = 'U', excludes = ['GSP'] }]
            selection = [{ id = 'S', statements = ['NOT Gsp'] }]
            rule = [{ id = 'R', kind = 'supplementing', option = 'GSP', stop_code = 'GSP', formula = 'gsp or a.' }]",
        );
        let wanted = project(
            "option = [{ id = 'GPS', name = 'Tracker' }, { id = 'A' }]
            group = [{ id = 'both', options = ['A', 'GPS'] }, { id = 'one', options = ['GPS', 'A'] }]
            type = [{ id = 'T', options = ['GPS'] }, { id = 'U', excludes = ['GPS'] }]
            selection = [{ id = 'S', statements = ['NOT GPS'] }]
            rule = [{ id = 'R', kind = 'supplementing', option = 'GPS', stop_code = 'GPS', formula = 'GPS or a.' }]",
        );
        let edit = merge_options(&before, option(&before, "GSP"), option(&before, "GPS")).unwrap();
        assert_eq!(all_items(&edit.apply_to(&before)), all_items(&wanted));
    }

    #[test]
    fn renaming_follows_the_names_of_sap() {
        let before = project(
            "option = [{ id = 'E=ABS' }, { id = 'E=ESP' }, { id = 'A' }]
            rule = [{ id = 'R', formula = \"e in ('abs', 'esp')\" }]",
        );
        let rename = |old, new: &str| {
            edits::set_keys(
                &before,
                option(&before, old).into(),
                &[(Key::Id, Some(new.into()))],
            )
        };
        let after = rename("E=ABS", "ABS").unwrap().apply_to(&before);
        let (_, rule) = after.rules.iter().next().unwrap();
        assert_eq!(rule.formula.as_ref().unwrap().text, "ABS OR E = 'ESP'");
        assert!(
            rename("A", "e=esp").is_err_and(|problem| problem.message.contains("means `E=ESP`"))
        );
    }
}
