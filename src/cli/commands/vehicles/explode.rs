//! `bomproof explode`

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;
use serde_json::{Value, json};

use crate::check::{Control, Exploder};
use crate::cli::Status;
use crate::cli::args::common::{self, Reporting};
use crate::import::orders;
use crate::model::{OptionId, Project, TypeId, known_product, type_of_order};
use crate::queries::vehicles::{demand, explode_all, fewest_changes};
use crate::report::prose::tree::{self, Line};
use crate::report::prose::{Para, Role};
use crate::report::text::{parts_list, vehicle};

/// An order that is far from valid is not worth waiting longer for.
const MENDING_TIME: Duration = Duration::from_secs(10);

/// Complete an order, check that it can be built, and list its parts
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof explode door.toml --type EU-LH CLOTH BLACK SEAT\n  bomproof explode door.toml --orders orders.csv"
)]
pub struct Explode {
    /// The project file
    file: PathBuf,
    /// The ordered options; a variable's value is written Disp=1835
    #[arg(value_name = "OPTION")]
    options: Vec<String>,
    /// The order's type, unless its options tell
    #[arg(long = "type", value_name = "TYPE")]
    product_type: Option<String>,
    /// Build only this one of the top products, by its part number [default: each of them once]
    #[arg(long, value_name = "PART")]
    product: Option<String>,
    /// A table of orders with the columns order, type, options and count; or one order on each line
    #[arg(long, value_name = "FILE", conflicts_with = "options")]
    orders: Option<PathBuf>,
    #[command(flatten)]
    reporting: Reporting,
}

impl Explode {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let document = common::open(&self.file)?;
        let project = document.project();
        let product_type = self
            .product_type
            .as_deref()
            .map(|code| project.names().resolve(code))
            .transpose()
            .context("--type")?;
        if let Some(part) = &self.product {
            known_product(project, part).context("--product")?;
        }
        let (lines, report) = match &self.orders {
            Some(path) => self.many(project, path, product_type, &control)?,
            None => self.one(project, product_type, &control)?,
        };
        self.reporting.print(&tree::paras(&lines), &report)?;
        Ok(Status::Done)
    }

    fn one(
        &self,
        project: &Project,
        product_type: Option<TypeId>,
        control: &Control,
    ) -> Result<(Vec<Line>, Value)> {
        let options = self
            .options
            .iter()
            .map(|code| project.names().resolve(code))
            .collect::<Result<Vec<OptionId>, _>>()?;
        let product_type = product_type.map_or_else(|| type_of_order(project, &options), Ok)?;
        let exploder = Exploder::new(project, product_type, self.reporting.common.settings().date)
            .for_product(self.product.as_deref());
        let order = exploder.explode(&options);
        let control = control.at_most(MENDING_TIME);
        let changes = match order.violations.is_empty() {
            true => Ok(Vec::new()),
            false => match self
                .reporting
                .vehicles(project, &control)
                .and_then(|vehicles| fewest_changes(&vehicles, &order, &control))
            {
                Ok(changes) => {
                    changes.ok_or("No change helps: the type has no valid vehicle.".into())
                }
                Err(why) => Err(format!("The fewest changes are {why}.")),
            },
        };
        let mut lines = vehicle::explosion(project, &order, &changes);
        if order.violations.is_empty() {
            lines.extend(vehicle::faults(project, &exploder.faults(&order)));
        }
        Ok((
            lines,
            vehicle::explosion_json(project, &order, changes.as_deref().ok()),
        ))
    }

    fn many(
        &self,
        project: &Project,
        path: &Path,
        product_type: Option<TypeId>,
        control: &Control,
    ) -> Result<(Vec<Line>, Value)> {
        let orders = orders::read(path, project, product_type)?;
        let results = explode_all(
            project,
            &orders,
            self.product.as_deref(),
            self.reporting.common.settings().date,
            control,
        )?;
        let (demand, each) = (demand(project, &orders, &results), || {
            orders.iter().zip(&results)
        });
        let lines = each().map(|(order, result)| {
            Line::new(Para::of(Role::Strong, &order.name)).tagged(vehicle::verdict(project, result))
        });
        let lines = [
            tree::section("Orders", lines.collect()),
            parts_list::demand(&demand),
        ]
        .concat();
        // It is large, so it is made only if it is wanted.
        let values = each()
            .filter(|_| self.reporting.format == common::Format::Json)
            .map(|(order, result)| {
                let mut value = vehicle::explosion_json(project, result, None);
                value["order"] = order.name.as_str().into();
                value
            });
        Ok((
            lines,
            json!({ "orders": values.collect::<Value>(), "demand": parts_list::demand_json(&demand) }),
        ))
    }
}
