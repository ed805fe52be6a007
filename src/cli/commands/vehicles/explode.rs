//! `bomproof explode` turns an order into the parts that it needs, or says why it cannot be built.
//! With `--orders`, it does so for a whole table of orders and adds up their demand.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;

use crate::check::Control;
use crate::cli::args::reporting::ReportingArgs;
use crate::cli::args::{orders, source};
use crate::cli::progress::{StageBars, with_progress};
use crate::cli::status::Status;
use crate::model::{Project, TypeId, known_product, type_of_order};
use crate::queries::orders::{demand, judge_all};
use crate::queries::requests::{OrderRequest, check_order};
use crate::report::json::orders::{ExplosionJson, OrdersJson};
use crate::report::prose::tree;
use crate::report::text::order;

/// Complete an order, check that it can be built, and list its parts
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof explode door.toml --type EU-LH CLOTH BLACK SEAT\n  bomproof explode door.toml --orders orders.csv"
)]
pub struct ExplodeCommand {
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
    /// A table of orders with a column of options, or one for each family or option; or one order on each line
    #[arg(long, value_name = "FILE", conflicts_with = "options")]
    orders: Option<PathBuf>,
    #[command(flatten)]
    reporting: ReportingArgs,
}

impl ExplodeCommand {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let document = source::open(&self.file)?;
        let project = document.project();
        let product_type = match &self.product_type {
            Some(code) => Some(project.names().resolve(code).context("--type")?),
            None => None,
        };
        if let Some(part) = &self.product {
            known_product(project, part).context("--product")?;
        }
        match &self.orders {
            Some(path) => self.print_many_orders(project, path, product_type, &control)?,
            None => self.print_one_order(project, product_type, &control)?,
        }
        Ok(Status::Done)
    }

    /// Explodes the order whose options stand on the command line.
    fn print_one_order(
        &self,
        project: &Project,
        product_type: Option<TypeId>,
        control: &Control,
    ) -> Result<()> {
        let mut options = Vec::new();
        for code in &self.options {
            options.push(project.names_in(project.main_file).resolve_ordered(code)?);
        }
        let request = OrderRequest {
            product_type: match product_type {
                Some(id) => id,
                None => type_of_order(project, &options)?,
            },
            options: &options,
            product: self.product.as_deref(),
        };
        let settings = self.reporting.settings();
        let checked = check_order(project, &request, settings, &StageBars(control), control)?;
        self.reporting.format.print(
            || tree::paras(&order::one_order(project, &checked)),
            || ExplosionJson::new(project, &checked),
        )
    }

    /// Explodes the orders in the file at `path`.
    fn print_many_orders(
        &self,
        project: &Project,
        path: &Path,
        product_type: Option<TypeId>,
        control: &Control,
    ) -> Result<()> {
        let orders = orders::read(&[path.into()], project)?.orders(project, product_type);
        let (product, settings) = (self.product.as_deref(), self.reporting.settings());
        let verdicts = with_progress("Exploding", control, || {
            judge_all(project, &orders, product, settings, control)
        })?;
        let demand = demand(project, &orders, &verdicts);
        self.reporting.format.print(
            || tree::paras(&order::many_orders(project, &orders, &verdicts, &demand)),
            || OrdersJson::new(project, &orders, &verdicts, &demand),
        )
    }
}
