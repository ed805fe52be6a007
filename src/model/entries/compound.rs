//! The fields that hold several values: a variable's values, a selection's statements and a
//! material's properties.

use rust_decimal::Decimal;

use super::field::{Field, Shape, Value, Written, split_list, unquoted};
use super::records::{Constraint, Statement};
use super::schema::EntryId;
use crate::formula::{Scalar, parse_number};
use crate::model::names::Names;
use crate::model::problem::{Problem, ValuePart};
use crate::model::project::Project;

/// A statement as it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StatementText {
    Formula(String),
    Include(String),
}

/// No formula can begin so.
const INCLUDE: &str = "include:";

impl std::fmt::Display for StatementText {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Formula(text) => f.write_str(text.trim().trim_end_matches(';')),
            Self::Include(id) => write!(f, "{INCLUDE} {id}"),
        }
    }
}

pub(in crate::model) fn parse_clauses(typed: &str) -> Vec<StatementText> {
    let clause = |text: &str| {
        text.strip_prefix(INCLUDE)
            .map_or(StatementText::Formula(text.into()), |id| {
                StatementText::Include(id.trim().into())
            })
    };
    split_list(typed, &[';']).map(clause).collect()
}

/// They are numbers if all of them are, and none is quoted or has a leading zero.
pub(in crate::model) fn parse_scalars(typed: &str) -> Vec<Scalar> {
    let number = |item: &str| {
        parse_number(item)
            .filter(|number| number.to_string() == item)
            .map(Scalar::Number)
    };
    let items = || split_list(typed, &[',', ';']);
    items()
        .map(number)
        .collect::<Option<_>>()
        .unwrap_or_else(|| {
            items()
                .map(|item| Scalar::Text(unquoted(item).into()))
                .collect()
        })
}

pub(in crate::model) fn parse_properties(typed: &str) -> Result<Vec<(String, Decimal)>, Problem> {
    let property = |item: &str| {
        let pair = item.rsplit_once('=').and_then(|(name, number)| {
            Some((unquoted(name.trim()).into(), parse_number(number.trim())?))
        });
        pair.ok_or_else(|| {
            Problem::new(format!("`{item}` is no property"))
                .help("write them like weight = 1.4, bore = 92".to_owned())
        })
    };
    split_list(typed, &[',', ';']).map(property).collect()
}

impl Field for Vec<Scalar> {
    fn shape(&self) -> Shape {
        Shape::Scalars
    }

    fn read<'a>(&'a self, _: &'a Project) -> Option<Value<'a>> {
        Some(Value::Scalars(self.clone()))
    }

    fn write(&mut self, value: Option<Value>, _: &Names) -> Written {
        *self = match value {
            Some(Value::Scalars(values)) => values,
            None => Vec::new(),
            Some(_) => return Err(self.shape().mismatch()),
        };
        Ok(())
    }
}

impl Field for Vec<(String, Decimal)> {
    fn shape(&self) -> Shape {
        Shape::Properties
    }

    fn read<'a>(&'a self, _: &'a Project) -> Option<Value<'a>> {
        (!self.is_empty()).then(|| Value::Properties(self.clone()))
    }

    fn write(&mut self, value: Option<Value>, _: &Names) -> Written {
        *self = match value {
            Some(Value::Properties(all)) => all,
            None => Vec::new(),
            Some(_) => return Err(self.shape().mismatch()),
        };
        self.sort();
        match self.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(pair) => Err(vec![Problem::new(format!(
                "the property `{}` is given twice",
                pair[0].0
            ))]),
            None => Ok(()),
        }
    }
}

impl Field for Vec<Statement> {
    fn shape(&self) -> Shape {
        Shape::Statements
    }

    fn read<'a>(&'a self, project: &'a Project) -> Option<Value<'a>> {
        self.respell(project, &|constraint| constraint.text.clone())
    }

    fn write(&mut self, value: Option<Value>, names: &Names) -> Written {
        let clauses = match value {
            Some(Value::Statements(clauses)) => clauses,
            None => Vec::new(),
            Some(_) => return Err(self.shape().mismatch()),
        };
        let statement = |(index, clause): (usize, &StatementText)| {
            let read = match clause {
                StatementText::Formula(text) => names.parse(text, false).map(Statement::Holds),
                StatementText::Include(id) => names
                    .resolve(id)
                    .map(Statement::Include)
                    .map_err(|problem| vec![problem]),
            };
            read.map_err(|all| {
                all.into_iter()
                    .map(|problem| problem.in_part(ValuePart::Item(index)))
                    .collect::<Vec<_>>()
            })
        };
        *self = clauses
            .iter()
            .enumerate()
            .map(statement)
            .collect::<Result<_, _>>()?;
        Ok(())
    }

    fn references(&self) -> Vec<EntryId> {
        let included = |statement: &Statement| match statement {
            Statement::Holds(_) => None,
            Statement::Include(id) => Some(EntryId::from(*id)),
        };
        self.iter().filter_map(included).collect()
    }

    fn constraints(&self) -> Vec<&Constraint> {
        self.iter()
            .filter_map(|statement| {
                if let Statement::Holds(constraint) = statement {
                    Some(constraint)
                } else {
                    None
                }
            })
            .collect()
    }

    fn respell(
        &self,
        project: &Project,
        text: &dyn Fn(&Constraint) -> String,
    ) -> Option<Value<'static>> {
        let clause = |statement: &Statement| match statement {
            Statement::Holds(constraint) => StatementText::Formula(text(constraint)),
            Statement::Include(id) => StatementText::Include(project.code(*id).into()),
        };
        Some(Value::Statements(self.iter().map(clause).collect()))
    }
}
