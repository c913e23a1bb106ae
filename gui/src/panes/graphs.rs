//! The calls and the flow of control that the run really had.

use egui::{ComboBox, Ui};

use super::Pane;
use super::counts::Counted;
use crate::shared::SharedState;
use crate::widgets::{Graph, GraphView, bar, hint, segmented};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Form {
    #[default]
    Calls,
    Tree,
    Flow,
}

#[derive(Default)]
pub struct Graphs {
    form: Form,
    /// The routine whose flow is drawn, or none for all.
    routine: Option<String>,
    /// The graph, and the routines that ran.
    drawn: Counted<(Form, Option<String>), (Graph, Vec<String>)>,
    view: GraphView,
}

impl Pane for Graphs {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        const ALL: &str = "All routines";
        let (form, routine) = (self.form, self.routine.clone());
        self.drawn.ask(shared, shared.view.scope.level, (form, routine.clone()), move |_, profile| {
            let mut names: Vec<_> = profile.routines().into_iter().map(|routine| routine.name).collect();
            names.sort();
            let drawing = match form {
                Form::Calls => profile.call_graph(),
                Form::Tree => profile.call_tree(),
                Form::Flow => {
                    profile.flow_graph(routine.as_deref().filter(|it| names.iter().any(|name| name == it)))?
                }
            };
            Ok((Graph::new(drawing), names))
        });
        bar(ui, |ui| {
            segmented(
                ui,
                &mut self.form,
                [(Form::Calls, "Call graph"), (Form::Tree, "Call tree"), (Form::Flow, "Flow")],
            );
            let Some((graph, names)) = self.drawn.value() else { return };
            self.view.controls(ui, shared, graph);
            if self.form == Form::Flow {
                let chosen = self.routine.as_deref().filter(|it| names.iter().any(|name| name == it)).unwrap_or(ALL);
                let chooser = ComboBox::from_id_salt("routine").selected_text(chosen).show_ui(ui, |ui| {
                    ui.selectable_value(&mut self.routine, None, ALL);
                    names.iter().for_each(|name| _ = ui.selectable_value(&mut self.routine, Some(name.clone()), name));
                });
                chooser.response.accessible_name("Routine");
            }
            if graph.drawing.left_out > 0 {
                ui.weak(format!("{} left out", graph.drawing.left_out)).on_hover_text("The least costly are not drawn");
            }
        });
        match self.drawn.or_explain(ui, shared) {
            Some((graph, _)) if graph.drawing.shapes.is_empty() => hint(ui, "Nothing has run yet."),
            Some((graph, _)) => self.view.show(ui, shared, graph, |_, _, _| {}),
            None => {}
        }
    }
}
