//! Implements [`Field`] for the fields that hold several values: a variable's values, a material's
//! properties and a selection's statements.

use rust_decimal::Decimal;

use super::field::{Field, WriteResult};
use super::records::{Constraint, Statement};
use super::schema::EntryId;
use super::shape::Shape;
use super::value::{StatementText, Value};
use crate::formula::Scalar;
use crate::model::names::Names;
use crate::model::problem::{Problem, ValuePart};
use crate::model::project::Project;

impl Field for Vec<Scalar> {
    fn shape(&self) -> Shape {
        Shape::Scalars
    }

    fn read<'a>(&'a self, _: &'a Project) -> Option<Value<'a>> {
        Some(Value::Scalars(self.clone()))
    }

    fn write(&mut self, value: Option<Value>, _: &Names) -> WriteResult {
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

    fn write(&mut self, value: Option<Value>, _: &Names) -> WriteResult {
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

    fn write(&mut self, value: Option<Value>, names: &Names) -> WriteResult {
        let texts = match value {
            Some(Value::Statements(texts)) => texts,
            None => Vec::new(),
            Some(_) => return Err(self.shape().mismatch()),
        };
        let mut statements = Vec::new();
        for (index, text) in texts.iter().enumerate() {
            let in_item = |problem: Problem| problem.in_part(ValuePart::Item(index));
            statements.push(match text {
                StatementText::Formula(formula) => match names.parse(formula, false) {
                    Ok(constraint) => Statement::Holds(constraint),
                    Err(problems) => return Err(problems.into_iter().map(in_item).collect()),
                },
                StatementText::Include(code) => match names.resolve(code) {
                    Ok(id) => Statement::Include(id),
                    Err(problem) => return Err(vec![in_item(problem)]),
                },
            });
        }
        *self = statements;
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
            .filter_map(|statement| match statement {
                Statement::Holds(constraint) => Some(constraint),
                Statement::Include(_) => None,
            })
            .collect()
    }

    fn respell(
        &self,
        project: &Project,
        text: &dyn Fn(&Constraint) -> String,
    ) -> Option<Value<'static>> {
        let as_text = |statement: &Statement| match statement {
            Statement::Holds(constraint) => StatementText::Formula(text(constraint)),
            Statement::Include(id) => StatementText::Include(project.code(*id).into()),
        };
        Some(Value::Statements(self.iter().map(as_text).collect()))
    }
}
