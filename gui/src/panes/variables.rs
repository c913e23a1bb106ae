//! The variables of the selected frame, and the expressions that the user watches.

use egui::Ui;
use retrace_debugger::{Level, Moment, Result, Scope, Session, Variable};

use super::Pane;
use crate::shared::{Request, SharedState, Subject};
use crate::widgets::{Node, Tree, bar, entered, field, hint};
use crate::worker::Query;

#[derive(Default)]
pub struct Variables {
    tree: Tree,
    search: String,
    expression: String,
    nodes: Query<(u64, Vec<Subject>), Vec<Node>>,
}

impl Pane for Variables {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        bar(ui, |ui| {
            let width = (ui.available_width() - 12.0) / 2.0;
            field(ui, &mut self.search, "Search", width * 0.7);
            if entered(&field(ui, &mut self.expression, "Watch an expression", width * 1.3)) {
                let name = std::mem::take(&mut self.expression).trim().to_owned();
                self.take(&Request::Display(Subject { name, level: shared.view.scope.level }), shared);
            }
        });
        let displays = shared.displays.clone();
        self.nodes
            .ask(&shared.link, (shared.view.revision, displays.clone()), async move |it| nodes(it.session, &displays));
        match self.nodes.value() {
            Some(nodes) if !nodes.is_empty() => self.tree.show(ui, shared, nodes, &self.search),
            _ => hint(ui, self.nodes.error().unwrap_or("There are no variables here.")),
        }
    }

    fn take(&mut self, request: &Request, shared: &mut SharedState) -> bool {
        let Request::Display(subject) = request else { return false };
        if !subject.name.is_empty() && !shared.displays.contains(subject) {
            shared.displays.push(subject.clone());
        }
        true
    }
}

/// All that the pane lists at one instant.
struct Listing {
    displays: Vec<Variable>,
    own: Vec<Variable>,
    globals: Vec<Variable>,
    /// Tells one call from another, whose locals of the same names are other variables.
    call: Option<(String, usize)>,
}

fn listing(moment: &mut Moment, scope: Scope, displays: &[Subject]) -> Result<Listing> {
    let evaluate = |Subject { name, level }: &Subject| {
        let scope = if *level == scope.level { scope } else { Scope::innermost(*level) };
        let mut variable = moment.evaluate(name, scope).unwrap_or_else(|error| {
            let mut missing = Variable::default();
            missing.note = error.to_string();
            missing
        });
        name.clone_into(&mut variable.name);
        variable
    };
    let (displays, own) = (displays.iter().map(evaluate).collect(), moment.variables(scope)?);
    if scope.level == Level::Language {
        return Ok(Listing { displays, own, globals: Vec::new(), call: None });
    }
    let frames = if own.is_empty() { Vec::new() } else { moment.frames(scope.level)? };
    let call = frames.get(scope.frame).map(|frame| (frame.name.clone(), frames.len()));
    Ok(Listing { displays, own, globals: moment.globals(), call })
}

fn nodes(session: &mut Session, displays: &[Subject]) -> Result<Vec<Node>> {
    let scope = session.scope();
    let mut now = listing(session.moment(), scope, displays)?;
    session.order_listing(if scope.level == Level::Language { &mut now.own } else { &mut now.globals })?;
    let before = session.before_last_step(scope.level, |moment| Ok(listing(moment, scope, displays).ok()))?.flatten();
    let subject = |variable: &Variable, parent: Option<&Subject>| {
        let name = match parent.filter(|_| variable.name.starts_with('[')) {
            Some(array) => format!("{}{}", array.name, variable.name),
            None => variable.name.clone(),
        };
        let is_heading = variable.value.is_empty() && variable.cells.is_empty() && !variable.children.is_empty();
        (!variable.internal && !is_heading).then_some(Subject { name, level: scope.level })
    };
    let compare = |now: &[Variable], before: Option<&Vec<Variable>>| {
        Node::compare(now, before.map(Vec::as_slice), None, &subject)
    };
    let mut nodes = compare(&now.displays, before.as_ref().map(|it| &it.displays));
    for (node, subject) in nodes.iter_mut().zip(displays) {
        node.subject = Some(subject.clone());
    }
    let group = |name: &str, children: Vec<Node>| {
        (!children.is_empty()).then(|| Node { name: name.to_owned(), children, starts_open: true, ..Node::default() })
    };
    let mut nodes = Vec::from_iter(group("watched", nodes));
    nodes.extend(compare(&now.own, before.as_ref().filter(|it| it.call == now.call).map(|it| &it.own)));
    let globals = compare(&now.globals, before.as_ref().map(|it| &it.globals));
    if now.own.is_empty() {
        nodes.extend(globals)
    } else {
        nodes.extend(group("globals", globals))
    }
    Ok(nodes)
}
