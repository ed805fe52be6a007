//! The popup that shows which combinations of some families can be built.

use ratatui::Frame;
use ratatui::layout::Rect;

use crate::model::{
    EntryKind, Family, InsertAt, Key, Problem, Project, TypeId, TypeSet, Value, edits, table_text,
};
use crate::queries::vehicles::Combinations;
use crate::report::prose::{Para, Role};
use crate::report::text::combinations;
use crate::tui::keys::chord::Chord;
use crate::tui::popups::forms::entries::new_entry;
use crate::tui::popups::popup::{Action, KeyHints, Popup, Reaction};
use crate::tui::widgets::draw;
use crate::util::text::listed;
use crate::workbench::{Task, Workbench};

pub struct CombinationsView {
    columns: Vec<Family>,
    product_type: Option<TypeId>,
    /// Finds the combinations, and puts them into words.
    task: Option<Task<(Combinations, Vec<Para>)>>,
    /// The wrapped lines, with the width that they were wrapped for.
    lines: Option<(u16, Vec<Para>)>,
    top: usize,
}

impl CombinationsView {
    pub fn new(columns: Vec<Family>, product_type: Option<TypeId>) -> Self {
        Self {
            columns,
            product_type,
            task: None,
            lines: None,
            top: 0,
        }
    }

    /// Returns the form for a new rule that allows just what can be built, as a table to start from.
    fn new_rule(&self, found: &Combinations, workbench: &Workbench) -> Result<Action, Problem> {
        if workbench.narrowing() != &Default::default() {
            return Err(Problem::new(
                "a rule needs the combinations of all vehicles; s takes the narrowing off",
            ));
        }
        let project = workbench.project();
        let text = table_text(project, &found.in_any_type, &[]);
        let types = self
            .product_type
            .map(|id| Value::List(vec![project.code(id).into()]));
        let keys = [
            (Key::Allowed, Some(text.as_str().into())),
            (Key::Types, types),
        ];
        let rule = edits::template(project, EntryKind::Rule, None, None).with(&keys, project)?;
        Ok(Action::open(new_entry(project, rule, InsertAt::Last)))
    }

    fn title(&self, project: &Project) -> Para {
        let codes = self.columns.iter().map(|family| project.code(family.entry));
        let title = Para::of(Role::Plain, "Combinations of ").push(Role::Strong, listed(codes, 8));
        match self.product_type {
            Some(id) => title.in_types(project, &TypeSet::only(id)),
            None => title,
        }
    }
}

impl Popup for CombinationsView {
    fn key(&mut self, chord: Chord, workbench: &Workbench) -> Reaction {
        match (chord, self.task.as_ref().and_then(Task::result)) {
            (_, None) => Reaction::NotReady,
            (Chord::Char('a'), Some(Ok((found, _)))) => self
                .new_rule(found, workbench)
                .unwrap_or_else(Action::ShowProblem)
                .into(),
            (Chord::ENTER, _) => Reaction::Close,
            _ => {
                self.top = self.top.saturating_add_signed(chord.vi_step().unwrap_or(0));
                Reaction::Stay
            }
        }
    }

    fn poll(&mut self, workbench: &Workbench) {
        if let Some(task) = &mut self.task {
            if task.poll() {
                self.lines = None;
            }
            return;
        }
        let (columns, product_type) = (self.columns.clone(), self.product_type);
        self.task = workbench.ask(move |analysis, control| {
            let vehicles = &analysis.vehicles;
            let types = product_type.map_or_else(|| vehicles.live_types().clone(), TypeSet::only);
            let found = Combinations::of(vehicles, columns, &types, control)?;
            let paras = combinations::paras(analysis.project(), &found);
            Ok((found, paras))
        });
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, workbench: &Workbench) {
        let inside = draw::pane(
            frame.buffer_mut(),
            body,
            self.title(workbench.project()),
            Para::new(),
            true,
        );
        self.lines.take_if(|(width, _)| *width != inside.width);
        let (_, lines) = self.lines.get_or_insert_with(|| {
            let lines = match self.task.as_ref().and_then(Task::result) {
                None => vec![Para::of(Role::Dim, "Working it out…")],
                Some(Ok((_, paras))) => draw::wrap_all(paras, inside.width),
                Some(Err(why)) => {
                    draw::wrap_all(&[Para::of(Role::Error, why.to_string())], inside.width)
                }
            };
            (inside.width, lines)
        });
        draw::scrolled_lines(frame.buffer_mut(), inside, &mut self.top, lines.clone());
    }

    fn hints(&self) -> KeyHints {
        &[
            ("↑↓", "scroll"),
            ("a", "add them as a rule, to edit as a table"),
        ]
    }
}
